"""Algorithm A of ISO 13528: Huber's robust mean and standard deviation."""

import math

import numpy as np

from estimators.method import Fit, Method, Run
from estimators.options import COVARIANCE
from estimators.sample import Sample
from estimators.statistics import MAD_TO_SD, mad

MOST_ITERATIONS = 5000


def fit(sample: Sample, run: Run) -> Fit:
    x, m = sample.x, sample.size
    first_spread = MAD_TO_SD * mad(x) or float(x.std(ddof=1))
    value, spread = float(np.median(x)), first_spread
    for _ in range(MOST_ITERATIONS):
        clipped = np.clip(x, value - 1.5 * spread, value + 1.5 * spread)
        before = value, spread
        value, spread = float(clipped.mean()), 1.1334 * float(clipped.std(ddof=1))
        if spread < 1e-9 * first_spread:  # most values are equal, and the rest are clipped away
            return Fit(float(np.median(x)), 0.0, 1 / m)
        if math.dist(before, (value, spread)) <= 1e-11 * spread:
            break
    return Fit(value, 1.25 * spread / math.sqrt(m), 1 / m, from_spread=True)


METHOD = Method(
    "algorithm-a",
    "Algorithm A",
    "A robust mean as in ISO 13528. Results further than 1.5 robust standard deviations from the "
    "centre are pulled in to that distance, until nothing changes. The stated uncertainties play "
    "no part in it.",
    fit,
    (COVARIANCE,),
    needs_uncertainties=False,
)
