"""The weighted mean in which no uncertainty counts as smaller than a cut-off."""

import numpy as np

from estimators.method import Fit, Method, Run
from estimators.options import COVARIANCE
from estimators.sample import Sample
from estimators.statistics import weight_shares


def fit(sample: Sample, run: Run) -> Fit:
    u = sample.u
    cut_off = float(u[u <= np.median(u) * (1 + 1e-12)].mean())
    shares = weight_shares(np.maximum(u, cut_off))
    return Fit(
        float(shares @ sample.x),
        float(np.linalg.norm(shares * u)),
        shares,
        sections={"details": {"cut_off": cut_off * sample.scale}},
    )


METHOD = Method(
    "cut-off-weighted-mean",
    "Weighted mean with a cut-off",
    "Each included result counts with the weight 1/u², but no u counts as smaller than the mean of "
    "those up to the median. The uncertainty of the reference value follows from the stated "
    "uncertainties. It is usual in photometry.",
    fit,
    (COVARIANCE,),
    weighs_by_uncertainty=True,
)
