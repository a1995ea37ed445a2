"""Pommé and Keightley's mean, whose weights lie between equal ones and Mandel-Paule ones."""

import math

from estimators.method import Fit, Method, Run
from estimators.methods.random_effects import mandel_paule_tau
from estimators.options import COVARIANCE
from estimators.sample import Sample


def fit(sample: Sample, run: Run) -> Fit:
    x, m, excess = sample.x, sample.size, mandel_paule_tau(sample.x, sample.u)
    variances, power = sample.u**2 + excess**2, 2 - 3 / m
    typical = max(x.var(ddof=1), m / (1 / variances).sum())
    weights = (typical / variances) ** (power / 2) / typical
    shares = weights / weights.sum()
    details = {
        "power": power,
        "excess_sd": excess * sample.scale,
        "characteristic_uncertainty": math.sqrt(typical) * sample.scale,
    }
    return Fit(float(shares @ x), weights.sum() ** -0.5, shares, sections={"details": details})


METHOD = Method(
    "power-moderated-mean",
    "Power-moderated mean",
    "A Mandel-Paule mean whose weights are moderated: the fewer the results, the less their stated "
    "uncertainties are trusted. The spread that those do not explain enlarges the uncertainty of "
    "the reference value, but is not added to a result's own. It is usual for radionuclides.",
    fit,
    (COVARIANCE,),
    weighs_by_uncertainty=True,
)
