"""Every pair of results: the consistency map and the bilateral degrees of equivalence."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Floats, Indices
from estimators.covariances import are_stated, covariance_matrix
from estimators.errors import EvaluationError
from estimators.method import Fit, Method, Pattern
from estimators.sample import Sample

USUALLY_UP_TO = 70
AT_MOST = 500


def paired_results(sample: Sample, method: Method, options: Mapping[str, Any]) -> Indices | None:
    """The results to compare, or None if pairs are not wanted. Of one value, in rising order."""
    order = np.arange(len(sample.results))
    if method.pattern == Pattern.ONE_VALUE:
        order = np.argsort(sample.all_x, kind="stable")
    order = order[[_comparable(sample, index) for index in order.tolist()]]
    if are_stated(options):
        covariance_matrix(sample, options)  # refuses a wrong name before a slow fit
    if options["bilateral"] == "yes" and order.size > AT_MOST:
        raise EvaluationError(f"Pairs can be compared for at most {AT_MOST} results.")
    wanted = options["bilateral"] or ("yes" if order.size <= USUALLY_UP_TO else "no")
    return order if wanted == "yes" and order.size > 1 else None


def _comparable(sample: Sample, index: int) -> bool:
    result = sample.results[index]
    return result.standard_uncertainty is not None and not result.less_than


def compare_pairs(
    sample: Sample,
    method: Method,
    fit: Fit,
    order: Indices,
    rows: Sequence[Mapping[str, Any]],
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Square tables whose entry [i][j] is about result i minus result j.

    Where each has its own reference value, they are about the DoE of i minus that of j.
    """
    x, tau = sample.all_x, fit.tau
    if fit.references and fit.doe_covariance:
        x, covariance = x - fit.references.values, fit.doe_covariance()
    else:
        covariance = covariance_matrix(sample, options)
    x, covariance = x[order], covariance[np.ix_(order, order)]
    d = np.subtract.outer(x, x)
    independent = np.add.outer(covariance.diagonal(), covariance.diagonal())
    np.fill_diagonal(independent, np.nan)
    stated = np.maximum(independent - 2 * covariance, 0)
    if method.uses_covariances:
        # A fit can leave a pair no freedom. Rounding is then all that is left of it.
        tied = stated <= 1e-12 * np.minimum.outer(sample.all_u[order], sample.all_u[order]) ** 2
        tested = np.where(tied, np.inf, stated)
        if fit.doe_covariance:
            d, stated = np.where(tied, 0, (d, stated))
    else:
        tested = independent
    counted = [options["doe"] == "recognising" or rows[index]["starred"] for index in order]
    dark = np.where(counted, (tau or 0.0) ** 2, 0)

    def expanded(variances: Floats) -> Floats:
        return 2 * sample.scale * np.sqrt(variances)

    return {
        "laboratories": [sample.labels[index] for index in order],
        "doe": d * sample.scale,
        "doe_expanded": expanded(stated + np.add.outer(dark, dark)),
        "doe_expanded_ignoring_dark": expanded(stated),
        "doe_expanded_recognising_dark": None if tau is None else expanded(stated + 2 * tau**2),
        "consistency_p": _holm(2 * special.ndtr(-abs(d) / np.sqrt(tested))),
    }


def _holm(p: Floats) -> Floats:
    """Holm's adjustment of a symmetric table of p-values, each pair counted once."""
    rows, columns = np.triu_indices_from(p, 1)
    order = np.argsort(p[rows, columns])
    rows, columns = rows[order], columns[order]
    stepped = np.maximum.accumulate(p[rows, columns] * np.arange(order.size, 0, -1))
    adjusted = np.full_like(p, np.nan)
    adjusted[rows, columns] = adjusted[columns, rows] = np.minimum(stepped, 1)
    return adjusted
