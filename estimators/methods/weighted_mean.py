"""The mean with weights 1/u² (Graybill and Deal)."""

import math

from estimators.arrays import Floats
from estimators.method import Fit, Method, Run
from estimators.options import COVARIANCE, Option
from estimators.sample import Sample
from estimators.statistics import chi_squared

DISPERSION_CORRECTED = Option(
    "dispersion_corrected",
    "Correct for excess dispersion",
    "Multiplies the uncertainty by the Birge ratio, if that is above 1.",
    "boolean",
    default=False,
)


def weighted_fit(x: Floats, variances: Floats, *, inflate: bool = False) -> Fit:
    precision = float((1 / variances).sum())
    weights = 1 / (variances * precision)
    inflation = max(1, chi_squared(x, variances) / (x.size - 1)) if inflate else 1
    uncertainty = math.sqrt(inflation / precision)
    return Fit(float(weights @ x), uncertainty, weights, from_spread=inflation > 1)


def fit(sample: Sample, run: Run) -> Fit:
    return weighted_fit(sample.x, sample.u**2, inflate=run.options["dispersion_corrected"])


METHOD = Method(
    "weighted-mean",
    "Weighted mean",
    "Each included result counts with the weight 1/u². This suits results that agree within "
    "their stated uncertainties.",
    fit,
    (DISPERSION_CORRECTED, COVARIANCE),
    weighs_by_uncertainty=True,
)
