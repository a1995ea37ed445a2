"""Where the posterior lies, so that no peak can fall outside the grid or between its nodes.

Every τ that could matter is tried with each μ at which a peak could stand: at a result, at the
prior's centre, or at a weighted mean.
"""

import math
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats
from estimators.integration.axis import Axis, Scale
from estimators.integration.mixtures import Shapes
from estimators.integration.model import Model, OutOfReach
from estimators.integration.sigmas import Sigmas
from estimators.integration.skew import FURTHEST_EFFECT

NEGLIGIBLE = 1e-7  # of the posterior, or of the variance of μ
_MOST_RESULTS_TRIED = 24
_MOST_CENTRES = 12
_MISSED_SHARE = 1e-4


@dataclass(frozen=True)
class Survey:
    tau: Axis
    mu: Axis
    reaches: Floats  # each result's largest residual that matters
    points: tuple[Floats, Floats, Floats]  # the τ, μ and importance of each that matters

    def sigmas(self, model: Model, depth: float) -> list[Sigmas]:
        tau, mu, importance = self.points
        return [
            sigmas.trimmed(x - mu, tau, importance, depth)
            for x, sigmas in zip(model.sample.x, model.sigmas(self.reaches, depth), strict=True)
        ]


def survey(model: Model) -> Survey:
    taus = _every_tau(model)
    places, widths = _possible_peaks(model, taus.values[:, None])
    log_shares = _log_heights(model, taus.values, places) + np.log(widths * taus.weights[:, None])
    shares = np.exp(log_shares - log_shares.max())
    if not np.isfinite(shares).all():
        raise OutOfReach
    # Several places can stand on one peak, so a τ counts by its highest.
    of_tau = shares.max(axis=1)
    shares /= of_tau.sum()
    of_tau /= of_tau.sum()
    top = np.unravel_index(shares.argmax(), shares.shape)
    squares = (places - places[top]) ** 2 + widths**2
    variance = of_tau @ np.take_along_axis(squares, shares.argmax(axis=1)[:, None], 1)[:, 0]
    importance = shares * (1 + squares / variance)
    matter = importance > NEGLIGIBLE
    rows = np.flatnonzero(matter.any(axis=1))
    at_tau = taus.values[np.nonzero(matter)[0]]
    places, widths, importance = places[matter], widths[matter], importance[matter]
    # As for Student's t, since few results leave μ with long tails.
    dof = model.sample.size + 3
    margins = widths * np.sqrt(dof * ((importance / NEGLIGIBLE) ** (2 / (dof + 1)) - 1))
    tau_step, mu_step = model.first_steps
    scale = _resolving(places, widths, importance, mu_step)
    mu = Axis.spanning(scale, (places - margins).min(), (places + margins).max(), mu_step)
    spread = math.sqrt(of_tau @ (taus.positions - of_tau @ taus.positions) ** 2)
    step = min(max(0.55 * spread, 0.45 / math.sqrt(model.sample.size)), tau_step)
    ends = np.array([places.min(), places.max()])
    reaches = abs(np.subtract.outer(model.sample.x, ends)).max(axis=1) + model.sample.u
    tau = taus.between(rows[0] - 1, rows[-1] + 1, step)
    furthest = (reaches / np.maximum(tau.values[0], model.sample.u)).max()
    if model.is_skew and furthest > FURTHEST_EFFECT:
        raise OutOfReach
    return Survey(tau, mu, reaches, (at_tau, places, importance / importance.sum()))


def _every_tau(model: Model) -> Axis:
    sample, priors = model.sample, model.priors
    # Below the least u, and below its prior's median, τ changes the density little.
    least = min(sample.u.min(), priors.tau_median)
    largest = max(float(np.ptp(sample.x)), sample.u.max(), abs(priors.mu_centre), priors.tau_median)
    # Log τ is known no better than to 1/√(2n), so no peak can hide between such steps.
    step = min(0.5, 2.5 / math.sqrt(sample.size))
    return Axis.spanning(Scale((0,), (0.7 * least,)), 0, 20 * largest, step, from_zero=True)


def _possible_peaks(model: Model, tau: Floats) -> tuple[Floats, Floats]:
    """For each τ, the places, and the width that a peak would have at each."""
    x, u, priors = model.sample.x, model.sample.u, model.priors
    tried = x
    if x.size > _MOST_RESULTS_TRIED:
        evenly = np.linspace(0, x.size - 1, _MOST_RESULTS_TRIED - 6).round().astype(int)
        tried = x[np.union1d(evenly, np.argsort(u)[:6])]
    # The prior acts as one more result.
    x = np.append(x, priors.mu_centre)
    variances = np.hstack([u**2 + tau**2, np.full_like(tau, priors.mu_scale**2)])

    def weights(places: Floats) -> Floats:
        """As for Student's t, so that a distant result counts little."""
        return 1 / (variances[:, None] + (places[..., None] - x) ** 2 / 9)

    mean = ((x / variances).sum(axis=1) / (1 / variances).sum(axis=1))[:, None]
    robust = np.hstack([mean, np.zeros_like(mean)])  # zero is the median
    for _ in range(3):
        each = weights(robust)
        robust = (each @ x) / each.sum(axis=-1)
    fixed = np.broadcast_to(np.append(tried, priors.mu_centre), (tau.size, tried.size + 1))
    places = np.hstack([mean, robust, fixed])
    return places, weights(places).sum(axis=-1) ** -0.5


def _log_heights(model: Model, tau: Floats, places: Floats) -> Floats:
    x = model.sample.x
    reaches = np.maximum(x - places.min(), places.max() - x)
    shapes = None
    if axes := model.shape_axes(fineness=0.5):
        shapes = Shapes(axes[0], axes[1], spacing=0.2)
    log, _ = model.log_posterior(tau, places, model.sigmas(reaches, depth=4), reaches, shapes)
    if not axes:
        return log
    return (log + np.log(np.outer(axes[0].weights, axes[1].weights))).max(axis=(2, 3))


def _resolving(places: Floats, widths: Floats, importance: Floats, step: float) -> Scale:
    """Centred on the highest peak, and on any other that would otherwise be too narrow to see."""
    top = importance.argmax()
    scale = Scale((places[top],), (2 * widths[top],))
    for _ in range(_MOST_CENTRES):
        steps_a_width = widths * scale.slope(places) / step
        # What a Gaussian peak loses or gains by the trapezoid rule on every second node.
        missed = importance * np.exp(-((np.pi * steps_a_width) ** 2) / 2)
        # A little too coarse is cheaper to mend by a smaller step.
        narrow = np.flatnonzero((missed > _MISSED_SHARE) & (steps_a_width < 0.45))
        if not narrow.size:
            return scale
        worst = narrow[steps_a_width[narrow].argmin()]
        scale = scale.with_centre(places[worst], 2 * widths[worst])
    raise OutOfReach
