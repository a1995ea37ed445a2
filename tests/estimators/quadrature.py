"""The posteriors by brute force, on fixed grids. It shares no code with the estimators."""

from dataclasses import dataclass

import numpy as np
from scipy import interpolate, optimize, special, stats


@dataclass
class Posterior:
    value: float
    standard_uncertainty: float
    tau: float
    mass: np.ndarray  # over μ and τ
    errors: np.ndarray
    taus: np.ndarray
    sigma_of_last: tuple  # the last result's values of σ, and their shares given μ and τ

    def expanded_of_last(self, with_tau):
        sigma, shares = self.sigma_of_last
        mass, errors = self.mass[..., None] * shares, self.errors[:, 0]
        if not with_tau:  # the error alone can be narrower than the steps of μ
            nodes = np.arange(errors.size)
            finer = np.linspace(0, nodes[-1], 30 * nodes[-1] + 1)
            mass = interpolate.CubicSpline(nodes, mass.sum(axis=1, keepdims=True))(finer) / 30
            errors = interpolate.CubicSpline(nodes, errors)(finer)
        sd = np.hypot(sigma, self.taus[:, None] if with_tau else 0)
        matter = abs(mass) > 1e-10
        mass, errors, sd = (
            each[matter] for each in np.broadcast_arrays(mass, errors[:, None, None], sd)
        )

        def outside(width):
            return (
                mass * (special.ndtr((errors - width) / sd) + special.ndtr((-errors - width) / sd))
            ).sum()

        return optimize.brentq(lambda width: outside(width) - 0.05, 0, 1e5, rtol=1e-5)


def posterior(results, effects, points=(161, 81, 80)):
    x = np.array([result.value for result in results])
    u = np.array([result.standard_uncertainty for result in results])
    span = np.ptp(x) + u.max()
    reach = np.arcsinh(30 * span / u.min())
    steps = np.linspace(-reach, reach, points[0])[:, None]
    centre = x[u.argmin()] if u.min() < np.median(u) / 10 else np.median(x)
    mu = centre + u.min() * np.sinh(steps)
    tau = np.geomspace(u.max() / 30_000, 100 * span, points[1])
    log_density = np.log(np.cosh(steps)) + _log_prior(x, mu, tau)
    for result in results:
        sigma, log_weight = _sigma_nodes(result, np.median(u), span, points[2])
        terms = effects((result.value - mu)[..., None], sigma, tau[:, None]) + log_weight
        log_density += special.logsumexp(terms, axis=-1)
    return _summary(special.softmax(log_density), mu, tau, (sigma, special.softmax(terms, axis=-1)))


def skew_posterior(results):
    """For a few results with infinite ν, and values and uncertainties of about 1."""
    x = np.array([result.value for result in results])
    steps = np.linspace(-4.5, 4.5, 61)[:, None]
    mu, tau = np.median(x) + 2 * np.sinh(steps), np.geomspace(2e-4, 200, 70)
    edges = np.sinh(np.linspace(-6, 6, 1201)) / 2
    effect = (edges[1:] + edges[:-1])[:, None] / 2
    above, weights = special.roots_laguerre(12)
    turns = np.linspace(-3.6, 3.6, 25)
    alpha, nu = (each.ravel() for each in np.meshgrid(np.sinh(turns), 3 + 2 * above))
    shapes = np.outer(weights * np.exp(above), np.cosh(turns)).ravel()
    shapes *= stats.norm.pdf(alpha, 0, 4) * stats.gamma.pdf(nu, 3, scale=4)
    mean = alpha * np.sqrt(nu / np.pi / (1 + alpha**2)) / special.poch((nu - 1) / 2, 0.5)
    sd = np.sqrt(nu / (nu - 2) - mean**2)
    z = mean + sd * effect
    density = (
        2
        * sd
        * stats.t.pdf(z, nu)
        * stats.t.cdf(alpha * z * np.sqrt((nu + 1) / (nu + z**2)), nu + 1)
    )
    for result in results:
        u = result.standard_uncertainty
        below = special.ndtr((tau[:, None] * edges - (result.value - mu)[..., None]) / u)
        shapes = shapes * (np.diff(below) / tau[:, None] @ density)
    mass = shapes.sum(axis=-1) * np.exp(_log_prior(x, mu, tau)) * np.cosh(steps)
    return _summary(mass / mass.sum(), mu, tau, (np.array([u]), 1))


def _log_prior(x, mu, tau):
    of_mu = stats.t.logpdf(mu, 3, x.mean(), x.std(ddof=1) / np.sqrt(3))
    of_tau = stats.halfcauchy.logpdf(tau, scale=stats.median_abs_deviation(x, scale="normal"))
    return of_mu + of_tau + np.log(tau)


def _summary(mass, mu, tau, sigma_of_last):
    value = (mass * mu).sum()
    below = interpolate.CubicSpline(np.log(tau), mass.sum(axis=0)).antiderivative()
    median = np.exp(below.solve(below(np.log(tau[-1])) / 2, extrapolate=False)[0])
    u = np.sqrt((mass * (mu - value) ** 2).sum())
    return Posterior(value, u, median, mass, mu - value, tau, sigma_of_last)


def _sigma_nodes(result, prior_median, span, count):
    u, dof = result.standard_uncertainty, result.dof
    if dof is None:
        return np.array([u]), 0
    sigma = np.geomspace(u / 8, 30 * span, count)
    of_u = stats.gamma.logpdf(u**2, dof / 2, scale=2 * sigma**2 / dof)
    return sigma, of_u + stats.halfcauchy.logpdf(sigma, scale=prior_median) + np.log(sigma)


def gauss(residual, sigma, tau):
    return stats.norm.logpdf(residual, scale=np.hypot(sigma, tau))


def laplace(residual, sigma, tau):
    b = tau / np.sqrt(2)
    sides = [
        sign * residual / b + special.log_ndtr(-sign * residual / sigma - sigma / b)
        for sign in (-1, 1)
    ]
    return np.logaddexp(*sides) + (sigma / b) ** 2 / 2 - np.log(2 * b)
