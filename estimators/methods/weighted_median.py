"""The weighted median, with a bootstrap for its uncertainty."""

import math
from collections.abc import Iterator

import numpy as np

from estimators.arrays import Floats
from estimators.method import Fit, Method, OwnDoes, Run
from estimators.methods import bootstrap
from estimators.options import DRAWS
from estimators.rounding import within
from estimators.sample import Sample
from estimators.statistics import half_width, weight_shares

RESAMPLED_FROM = 15  # distinct values


def weighted_medians(x: Floats, weights: Floats) -> Floats:
    """For each row, the μ that minimises Σ weight × |x − μ|; the midpoint if many do."""
    order = np.argsort(x, axis=1)
    x = np.take_along_axis(x, order, axis=1)
    below = np.cumsum(np.take_along_axis(weights, order, axis=1), axis=1)
    half, rows = below[:, -1:] / 2, np.arange(len(x))
    low = np.argmax(below >= half * (1 - 1e-12), axis=1)
    high = np.argmax(below > half * (1 + 1e-12), axis=1)
    return (x[rows, low] + x[rows, high]) / 2


def fit(sample: Sample, run: Run) -> Fit:
    value = float(weighted_medians(sample.x[np.newaxis], sample.u[np.newaxis] ** -2)[0])
    count, rng = bootstrap.replicate_count(sample, run), run.generator()
    replicate = _resample if np.unique(sample.x).size >= RESAMPLED_FROM else _redraw
    errors = np.empty(count)
    for batch in bootstrap.batches(sample, run, count):
        errors[batch] = replicate(sample, rng, batch.stop - batch.start) - value
    uncertainty, reach = float(half_width(errors, 0.6827)), float(half_width(errors))
    if run.brief:
        return Fit(value, uncertainty)
    gaussian = rng.standard_normal(count)
    return Fit(
        value,
        uncertainty,
        interval=(value - reach, value + reach),
        bootstrap_uncertainty=uncertainty,
        does=OwnDoes(np.array([half_width(u * gaussian - errors) for u in sample.all_u])),
        sections=bootstrap.sections(count),
        warnings=tuple(_governed(sample, value)),
    )


def _governed(sample: Sample, value: float) -> Iterator[str]:
    shares = weight_shares(sample.u)
    heaviest, share = int(shares.argmax()), float(shares.max())
    is_the_value = sample.x[heaviest] == value and share > 2 * np.sort(shares)[-2]
    half = within(0.5, share) and (sample.size > 2 or not within(share, 0.5))
    if half or (is_the_value and share > 1 / 3):
        yield (
            f"The result of {sample.laboratories[heaviest]} has {100 * share:.0f} % of the weight, "
            "and so governs the weighted median and its uncertainty. The other results have "
            "little or no say in either."
        )


def _resample(sample: Sample, rng: np.random.Generator, count: int) -> Floats:
    picks = rng.integers(sample.size, size=(count, sample.size))
    return weighted_medians(sample.x[picks], (sample.u**-2)[picks])


def _redraw(sample: Sample, rng: np.random.Generator, count: int) -> Floats:
    variances = bootstrap.redrawn_variances(sample, rng, count)
    laplace = rng.laplace(scale=math.sqrt(0.5), size=variances.shape)
    return weighted_medians(sample.x + laplace * np.sqrt(variances), 1 / variances)


METHOD = Method(
    "weighted-median",
    "Weighted median",
    "The reference value has half of the total weight on each side, where each included result "
    "has the weight 1/u². The uncertainties come from simulating the comparison many times "
    "(a bootstrap).",
    fit,
    (DRAWS,),
    simulates=True,
    weighs_by_uncertainty=True,
)
