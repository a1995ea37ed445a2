"""The linear opinion pool: an equal mixture of the results' distributions."""

import math

import numpy as np
from scipy import special

from estimators.method import Fit, Method, Run
from estimators.options import COVARIANCE
from estimators.sample import Sample
from estimators.statistics import root


def fit(sample: Sample, run: Run) -> Fit:
    x, u = sample.x, sample.u
    # Student's t with standard deviation u; it has none up to 2 degrees of freedom.
    dof = np.where(sample.dof > 2, sample.dof, np.inf)
    scales = u * np.sqrt(1 - 2 / dof)

    def quantile(p: float) -> float:
        def excess(value: float) -> float:
            return special.stdtr(dof, (value - x) / scales).mean() - p

        reach = 3 * u.max() + np.ptp(x)
        return root(excess, x.min() - reach, x.max() + reach)

    interval = None if run.brief else (quantile(0.025), quantile(0.975))
    return Fit(float(x.mean()), math.sqrt(x.var() + np.mean(u**2)), 1 / sample.size, interval)


METHOD = Method(
    "linear-pool",
    "Linear pool",
    "The distributions of the included results are mixed in equal parts. The reference value and "
    "its uncertainty are the mean and standard deviation of the mixture. The uncertainty does not "
    "shrink as more results are added.",
    fit,
    (COVARIANCE,),
)
