"""Every pair of results: the consistency map and the bilateral degrees of equivalence."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import special

from estimators.arrays import Floats, Indices
from estimators.errors import EvaluationError
from estimators.sample import Sample

USUALLY_UP_TO = 70
AT_MOST = 500


def paired_results(sample: Sample, options: Mapping[str, Any]) -> Indices | None:
    """The results to compare, in rising order, or None if pairs are not wanted."""
    order = np.argsort(sample.all_x, kind="stable")
    order = order[[_comparable(sample, index) for index in order]]
    _check_names(sample, order, options["correlations"] or ())
    if options["bilateral"] == "yes" and order.size > AT_MOST:
        raise EvaluationError(f"Pairs can be compared for at most {AT_MOST} results.")
    wanted = options["bilateral"] or ("yes" if order.size <= USUALLY_UP_TO else "no")
    return order if wanted == "yes" and order.size > 1 else None


def _comparable(sample: Sample, index: int) -> bool:
    result = sample.results[index]
    return result.standard_uncertainty is not None and not result.less_than


def _check_names(sample: Sample, order: Indices, correlations: Sequence[Sequence[Any]]) -> None:
    names = {sample.results[index].laboratory for index in order}
    for first, second, _ in correlations:
        if first == second or not {first, second} <= names:
            raise EvaluationError(
                f"The correlation of “{first}” and “{second}” must name two different "
                "laboratories that have a value and an uncertainty here."
            )


def compare_pairs(
    sample: Sample,
    order: Indices,
    rows: Sequence[Mapping[str, Any]],
    tau: float | None,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Square tables whose entry [i][j] is about result i minus result j."""
    names = [sample.results[index].laboratory for index in order]
    x, u = sample.all_x[order], sample.all_u[order]
    d = np.subtract.outer(x, x)
    independent = np.add.outer(u**2, u**2)
    np.fill_diagonal(independent, np.nan)
    # The spread between bottles is not the laboratory's own, so it is not correlated.
    own = np.array([sample.results[index].standard_uncertainty for index in order]) / sample.scale
    covariances = _correlation_matrix(names, options["correlations"] or ()) * np.outer(own, own)
    stated = np.maximum(independent - 2 * covariances, 0)
    counted = [options["doe"] == "recognising" or rows[index]["starred"] for index in order]
    dark = np.where(counted, (tau or 0.0) ** 2, 0)

    def expanded(variances: Floats) -> Floats:
        return 2 * sample.scale * np.sqrt(variances)

    return {
        "laboratories": names,
        "doe": d * sample.scale,
        "doe_expanded": expanded(stated + np.add.outer(dark, dark)),
        "doe_expanded_ignoring_dark": expanded(stated),
        "doe_expanded_recognising_dark": None if tau is None else expanded(stated + 2 * tau**2),
        "consistency_p": _holm(2 * special.ndtr(-abs(d) / np.sqrt(independent))),
    }


def _correlation_matrix(names: list[str], correlations: Sequence[Sequence[Any]]) -> Floats:
    matrix = np.zeros((len(names), len(names)))
    for first, second, r in correlations:
        i, j = names.index(first), names.index(second)
        matrix[i, j] = matrix[j, i] = r
    return matrix


def _holm(p: Floats) -> Floats:
    """Holm's adjustment of a symmetric table of p-values, each pair counted once."""
    rows, columns = np.triu_indices_from(p, 1)
    order = np.argsort(p[rows, columns])
    rows, columns = rows[order], columns[order]
    stepped = np.maximum.accumulate(p[rows, columns] * np.arange(order.size, 0, -1))
    adjusted = np.full_like(p, np.nan)
    adjusted[rows, columns] = adjusted[columns, rows] = np.minimum(stepped, 1)
    return adjusted
