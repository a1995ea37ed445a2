"""Each laboratory's sample has a reference value of its own, as a gravimetric gas mixture has."""

import numpy as np

from estimators.errors import EvaluationError
from estimators.least_squares.comparison import checked_covariance
from estimators.method import Fit, Method, Pattern, References, Run
from estimators.names import named
from estimators.sample import WIDEST_RATIO, Sample


def fit(sample: Sample, run: Run) -> Fit:
    lacking = {*sample.lacking("reference_value"), *sample.lacking("reference_uncertainty")}
    if lacking:
        raise EvaluationError(
            "The method own-reference needs a reference value and its standard uncertainty for "
            f"each result. One or both are missing for {named(lacking)}."
        )
    with np.errstate(over="ignore"):
        values = (sample.column("reference_value") - sample.centre) / sample.scale
        u = sample.column("reference_uncertainty") / sample.scale
    if far := list(np.compress(np.maximum(abs(values), u) > WIDEST_RATIO, sample.labels)):
        raise EvaluationError(f"For {named(far)}, check the unit of the reference value.")
    of_does = checked_covariance(sample, run.options) + np.diag(u**2)
    return Fit(
        np.nan,
        np.nan,
        references=References(values, u**2, np.zeros(u.size)),
        doe_covariance=lambda: of_does,
    )


METHOD = Method(
    "own-reference",
    "A reference value for each sample",
    "Each laboratory measured a sample of its own, and is compared with the reference value that "
    "was given to that sample. U(d) treats that value as independent of every result.",
    fit,
    minimum_results=0,
    needs_uncertainties=False,
    uses_covariances=True,
    pattern=Pattern.OWN_REFERENCE,
)
