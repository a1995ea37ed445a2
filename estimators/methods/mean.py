"""The arithmetic mean."""

import math

from estimators.method import Fit, Method, Run
from estimators.options import COVARIANCE
from estimators.sample import Sample
from estimators.statistics import student_interval


def fit(sample: Sample, run: Run) -> Fit:
    x, m = sample.x, sample.size
    value, uncertainty = float(x.mean()), float(x.std(ddof=1)) / math.sqrt(m)
    return Fit(value, uncertainty, 1 / m, student_interval(value, uncertainty, m - 1))


METHOD = Method(
    "mean",
    "Arithmetic mean",
    "The reference value is the plain average of the included results. Its uncertainty comes "
    "from their spread; the stated uncertainties play no part in it.",
    fit,
    (COVARIANCE,),
    needs_uncertainties=False,
)
