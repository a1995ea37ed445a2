"""Yohai's MM-estimate of location, on the residuals (x − μ)/u."""

import math

import numpy as np

from estimators.arrays import Floats
from estimators.method import Fit, Method, Run
from estimators.options import COVARIANCE
from estimators.sample import Sample

S_TUNING = 1.548
M_TUNING = 4.685
MOST_STARTS = 60
MOST_ITERATIONS = 400


def fit(sample: Sample, run: Run) -> Fit:
    x, u, m = sample.x, sample.u, sample.size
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
    return Fit(value, _standard_error((x - value) / u, u, scale), weights / weights.sum())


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
)
