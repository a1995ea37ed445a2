"""The Gauss and Laplace posteriors by brute force on a grid. It shares no code with the sampler."""

from dataclasses import dataclass

import numpy as np
from scipy import special, stats


@dataclass
class Posterior:
    value: float
    standard_uncertainty: float
    tau: float


def posterior(results, effects, points=(161, 81, 80)):
    x = np.array([result.value for result in results])
    u = np.array([result.standard_uncertainty for result in results])
    span = np.ptp(x) + u.max()
    reach = np.arcsinh(30 * span / u.min())
    steps = np.linspace(-reach, reach, points[0])[:, None]
    mu = np.median(x) + u.min() * np.sinh(steps)
    tau = np.geomspace(u.min() / 1000, 100 * span, points[1])
    log_density = (
        np.log(np.cosh(steps) * tau)
        + stats.t.logpdf(mu, 3, x.mean(), x.std(ddof=1) / np.sqrt(3))
        + stats.halfcauchy.logpdf(tau, scale=stats.median_abs_deviation(x, scale="normal"))
    )
    for result in results:
        sigma, log_weight = _sigma_nodes(result, np.median(u), span, points[2])
        terms = effects((result.value - mu)[..., None], sigma, tau[:, None]) + log_weight
        log_density += special.logsumexp(terms, axis=-1)
    mass = special.softmax(log_density)
    value = (mass * mu).sum()
    below = np.cumsum(mass.sum(axis=0)) - mass.sum(axis=0) / 2
    median = np.exp(np.interp(0.5, below, np.log(tau)))
    return Posterior(value, np.sqrt((mass * (mu - value) ** 2).sum()), median)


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
