"""The weighted mean of the largest subset that passes the χ² test."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Flags
from estimators.errors import EvaluationError
from estimators.method import Fit, Method, Run
from estimators.methods.subset_search import SIGNIFICANCE, best_subset, rival_subsets
from estimators.methods.weighted_mean import DISPERSION_CORRECTED, weighted_fit
from estimators.options import COVARIANCE
from estimators.sample import Sample
from estimators.statistics import chi_squared

MOST_TIES_NAMED = 10


def fit(sample: Sample, run: Run) -> Fit:
    x, u = sample.x, sample.u
    subset = best_subset(x, u)
    if subset.sum() < 2:
        if run.brief:
            return Fit(np.nan, np.nan)
        raise EvaluationError(
            "No two results agree within their uncertainties, so there is no consistent subset. "
            "Choose a method with a dark uncertainty."
        )
    fitted = weighted_fit(x[subset], u[subset] ** 2, inflate=run.options["dispersion_corrected"])
    if run.brief:
        return fitted
    weights = np.zeros(sample.size)
    weights[subset] = fitted.weights
    ties = rival_subsets(x, u, subset, MOST_TIES_NAMED + 1)
    details = {
        "size": subset.sum(),
        "chi_squared": chi_squared(x[subset], u[subset] ** 2),
        "chi_squared_95": special.chdtri(subset.sum() - 1, SIGNIFICANCE),
        "ties": [_describe(sample, tie) for tie in ties[:MOST_TIES_NAMED]],
        "more_ties": len(ties) > MOST_TIES_NAMED,
    }
    return replace(
        fitted,
        weights=weights,
        in_subset=subset,
        sections={"details": details},
        warnings=(_tie_warning(details["ties"]),) if ties else (),
    )


def _describe(sample: Sample, subset: Flags) -> dict[str, Any]:
    return {
        "left_out": np.compress(~subset, sample.laboratories).tolist(),
        "chi_squared": chi_squared(sample.x[subset], sample.u[subset] ** 2),
    }


def _tie_warning(ties: list[dict[str, Any]]) -> str:
    warning = "More than one subset of this size is consistent; the one with the least χ² is used."
    if len(ties[0]["left_out"]) > 10:
        return warning
    others = "; or ".join(", ".join(tie["left_out"]) for tie in ties[:3])
    return f"{warning} The next best would leave out {others}."


METHOD = Method(
    "largest-consistent-subset",
    "Largest consistent subset",
    "The reference value is the weighted mean of the largest group of included results that agree "
    "within their uncertainties (χ² test at 5 %). The other results have no share in it.",
    fit,
    (DISPERSION_CORRECTED, COVARIANCE),
    weighs_by_uncertainty=True,
)
