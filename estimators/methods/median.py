"""The median."""

import math

import numpy as np

from estimators.arrays import Floats
from estimators.method import Fit, Method, Run
from estimators.options import COVARIANCE, Option
from estimators.sample import Sample
from estimators.statistics import MAD_TO_SD, mad


def muller_uncertainty(x: Floats) -> float:
    return 1.858 * mad(x) / math.sqrt(x.size - 1)


def fit(sample: Sample, run: Run) -> Fit:
    x, m = sample.x, sample.size
    if run.options["uncertainty"] == "muller":
        uncertainty = muller_uncertainty(x)
    else:
        uncertainty = math.sqrt(math.pi / (2 * m)) * MAD_TO_SD * mad(x)
    return Fit(float(np.median(x)), uncertainty, 1 / m, from_spread=True)


METHOD = Method(
    "median",
    "Median",
    "The reference value is the median of the included results: the central value, or the mean of "
    "the two central ones if their number is even. A few distant results hardly move it. Its "
    "uncertainty comes from the median absolute deviation (MAD).",
    fit,
    (
        Option(
            "uncertainty",
            "Uncertainty of the median",
            "Both formulas use the median absolute deviation (MAD) of the m results.",
            "choice",
            default="made",
            choices=(("made", "√(π/2m) × 1.4826 MAD"), ("muller", "Müller: 1.858 MAD/√(m − 1)")),
        ),
        COVARIANCE,
    ),
    needs_uncertainties=False,
)
