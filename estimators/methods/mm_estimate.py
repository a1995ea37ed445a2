"""Yohai's MM-estimate of location, on the residuals (x − μ)/u."""

import math
from dataclasses import replace

import numpy as np

from estimators.arrays import Floats
from estimators.method import Fit, Method, Run
from estimators.names import named
from estimators.options import COVARIANCE
from estimators.rounding import format_uncertainty
from estimators.sample import Sample
from estimators.statistics import weight_shares

S_TUNING = 1.548
M_TUNING = 4.685
MOST_STARTS = 60
MOST_ITERATIONS = 400
REJECTED_BELOW = 0.1  # of the weight that a result at the centre keeps
GOVERNING_SHARE = 0.4  # of Σ1/u²


def fit(sample: Sample, run: Run) -> Fit:
    fitted = _estimate(sample.x, sample.u)
    if run.brief or not fitted.uncertainty:
        return fitted
    closeness = fitted.weights * sample.u**2
    rejected = closeness < REJECTED_BELOW * closeness.max()
    if weight_shares(sample.u)[rejected].sum() < GOVERNING_SHARE or (~rejected).sum() < 2:
        return fitted
    other = _estimate(sample.x[~rejected], sample.u[~rejected]).uncertainty
    with_them, without = (format_uncertainty(u * sample.scale) for u in (fitted.uncertainty, other))
    names = np.compress(rejected, sample.laboratories)
    warning = (
        f"The MM-estimate rejects what {named(names)} reported, but the formula for its "
        "uncertainty still counts the stated uncertainty of a rejected result, which here governs "
        f"it. The standard uncertainty of the reference value is {with_them} by that formula, and "
        f"{without} from the other results alone."
    )
    return replace(fitted, uncertainty_without_rejected=other, warnings=(warning,))


def _estimate(x: Floats, u: Floats) -> Fit:
    m = x.size
    distinct, counts = np.unique(x, return_counts=True)
    if 2 * counts.max() > m:  # the scale is zero
        value = float(distinct[counts.argmax()])
        return Fit(value, 0.0, (x == value) / counts.max())
    if m == 2:  # the scale is least wherever one residual is zero, so it singles out no value
        value = float(np.average(x, weights=u**-2))
        scale = math.hypot(*((x - value) / u))
    else:
        value, scale = _s_estimate(x, u)
    for _ in range(MOST_ITERATIONS):
        weights = _closeness((x - value) / u, M_TUNING * scale) ** 2 / u**2
        before, value = value, value + weights @ (x - value) / weights.sum()
        if abs(value - before) <= 1e-11 * scale / math.sqrt(weights.sum()):
            break
    uncertainty = _standard_error((x - value) / u, u, scale)
    return Fit(value, uncertainty, weights / weights.sum(), from_spread=True)


def _closeness(residuals: Floats, reach: Floats | float) -> Floats:
    """1 − (r/reach)² within reach, and 0 beyond. Tukey's bisquare is built from its powers."""
    return np.maximum(0, 1 - (residuals / reach) ** 2)


def _s_estimate(x: Floats, u: Floats) -> tuple[float, float]:
    """The location with the least robust scale, from starts spread over the ordered values."""
    values = x[np.linspace(0, x.size - 1, min(x.size, MOST_STARTS)).round().astype(int), np.newaxis]
    scales = np.median(abs(x - values) / u, axis=1, keepdims=True) / 0.6745
    for iteration in range(MOST_ITERATIONS):
        closeness = _closeness((x - values) / u, S_TUNING * scales)
        weights = closeness * closeness
        loss = (1 - weights * closeness).sum(axis=1, keepdims=True) / (0.5 * (x.size - 1))
        weights /= u**2
        total = weights.sum(axis=1, keepdims=True) + 1e-300
        steps = (weights * (x - values)).sum(axis=1, keepdims=True) / total
        before, values, scales = values, values + steps, scales * np.sqrt(loss)
        moved = abs(values - before) * np.sqrt(total) / scales
        if np.all(abs(loss - 1) + moved < 1e-10):
            break
        if iteration == 20:  # only the most promising are worth finishing
            best = np.argsort(scales[:, 0])[:5]
            values, scales = values[best], scales[best]
    return float(values[scales.argmin(), 0]), float(scales.min())


def _standard_error(residuals: Floats, u: Floats, scale: float) -> float:
    """Huber's asymptotic formula, with his correction for few results."""
    m, closeness = u.size, _closeness(residuals, M_TUNING * scale)
    influence, slopes = residuals * closeness**2, closeness * (5 * closeness - 4)
    correction = 1 + slopes.var(ddof=1) / (m * slopes.mean() ** 2)
    spread = math.sqrt(influence @ influence / (m - 1)) * correction / abs(slopes.mean())
    return float(spread / math.sqrt((u**-2).sum()))


METHOD = Method(
    "mm-estimate",
    "MM-estimate",
    "A robust weighted mean. A result loses weight as its distance from the centre grows, measured "
    "in its own uncertainty, and a very distant one has no weight at all.",
    fit,
    (COVARIANCE,),
    weighs_by_uncertainty=True,
)
