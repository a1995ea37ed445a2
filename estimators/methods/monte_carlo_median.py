"""Cox's procedure B: the median of results that are drawn again within their uncertainties."""

import numpy as np

from estimators.arrays import Floats
from estimators.method import Z_95, Fit, Method, OwnDoes, Run
from estimators.methods import bootstrap
from estimators.options import DRAWS, check_draws
from estimators.sample import Sample

_NEARLY_ALWAYS = 0.9


def fit(sample: Sample, run: Run) -> Fit:
    check_draws(run.options["draws"], sample.size)
    count = run.options["draws"] or int(np.clip(2_000_000 // sample.size, 5000, 200_000))
    count += count % 2
    rng, errors, medians = run.generator(), np.empty((sample.size, count)), np.empty(count)
    for batch in bootstrap.batches(sample, run, count):
        # In mirrored pairs, so that a result which is always the median has d = 0 exactly.
        half = rng.standard_normal(((batch.stop - batch.start) // 2, sample.size)) * sample.u
        drawn = np.vstack([half, -half])
        errors[:, batch], medians[batch] = drawn.T, np.median(sample.x + drawn, axis=1)
    value, uncertainty = float(medians.mean()), float(medians.std(ddof=1))
    if run.brief:
        return Fit(value, uncertainty)
    own, independent = dict(zip(sample.included, errors, strict=True)), rng.standard_normal(count)
    expanded = [
        _half_width(own.get(index, u * independent) - medians)
        for index, u in enumerate(sample.all_u)
    ]
    always = np.mean(sample.x[:, None] + errors == medians, axis=1) > _NEARLY_ALWAYS
    for index in sample.included[always]:  # its interval can be a single point
        spread = Z_95 * np.std(own[index] - medians)
        expanded[index] = max(expanded[index], spread, 1e-7 * sample.all_u[index])
    low, high = np.quantile(medians, (0.025, 0.975)).tolist()
    return Fit(
        value,
        uncertainty,
        interval=(low, high),
        does=OwnDoes(np.array(expanded)),
        sections=bootstrap.sections(count, "monte-carlo"),
        warnings=tuple(
            f"The result of {name} is the median of over 90 % of the draws. It governs the "
            "reference value, so its own d and U(d) are nearly zero, and say little."
            for name in np.compress(always, sample.laboratories)
        ),
    )


def _half_width(draws: Floats) -> float:
    """Of the shortest interval that holds 95 % of them."""
    ordered, count = np.sort(draws), round(0.95 * draws.size)
    return float(np.min(ordered[count:] - ordered[:-count])) / 2


METHOD = Method(
    "monte-carlo-median",
    "Median by Monte Carlo",
    "Each included result is drawn many times from a Gaussian distribution with its value and "
    "uncertainty. The reference value and its uncertainty are the mean and the standard deviation "
    "of the medians of those draws.",
    fit,
    (DRAWS,),
    simulates=True,
)
