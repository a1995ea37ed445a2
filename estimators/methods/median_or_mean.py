"""The reference value of one impurity."""

import math
from dataclasses import replace

import numpy as np

from estimators.method import Fit, Method, Run
from estimators.methods import mean
from estimators.methods.median import muller_uncertainty
from estimators.options import Option
from estimators.sample import Sample

MEDIAN_FROM = 5
MEAN_FROM = 3


def fit(sample: Sample, run: Run) -> Fit:
    x, declined = sample.x, run.options["decline"]
    estimator = None
    if not declined and x.size >= MEAN_FROM:
        estimator = "median" if x.size >= MEDIAN_FROM else "mean"
    details = {
        "estimator": estimator,
        "values": x.size,
        "relative_sd": _relative_sd(sample),
        "declined": declined,
    }
    if estimator is None:
        why = "The coordinator gives" if declined else "Fewer than three values give"
        warning = f"{why} no reference value."
        return Fit(math.nan, math.nan, sections={"details": details}, warnings=(warning,))
    if estimator == "median":
        fitted = Fit(float(np.median(x)), muller_uncertainty(x))
    else:
        fitted = mean.fit(sample, run)
    floor = run.options["relative_floor"] * abs(float(sample.restore(fitted.value))) / sample.scale
    return replace(
        fitted,
        weights=0.0,
        compatibility_uncertainty=max(fitted.uncertainty, floor),
        sections={"details": details},
    )


def _relative_sd(sample: Sample) -> float | None:
    level = abs(float(sample.restore(sample.x.mean()))) if sample.size > 1 else 0
    return float(sample.x.std(ddof=1)) * sample.scale / level if level else None


METHOD = Method(
    "median-or-mean",
    "Median or mean of an impurity",
    "The reference value is the median of five or more values, or the mean of three or four. Fewer "
    "give none, and “less than” limits never count. To judge compatibility, its uncertainty is "
    "raised to a stated share of the value.",
    fit,
    (
        Option(
            "relative_floor",
            "Least relative uncertainty for compatibility",
            "A fraction of the reference value: 0.3 is 30 %.",
            "number",
            default=0.3,
            minimum=0,
            maximum=1,
        ),
        Option(
            "decline",
            "Give no reference value",
            "For example when the values are too far apart for one to be meaningful.",
            "boolean",
            default=False,
        ),
    ),
    minimum_results=0,
    needs_uncertainties=False,
)
