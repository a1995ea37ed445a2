"""The covariance matrix of all results, from what is stated about their correlations."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from estimators.arrays import Floats, Indices
from estimators.errors import EvaluationError
from estimators.names import named
from estimators.sample import Sample

Stated = Sequence[Sequence[Any]]
CORRELATING = ("correlations", "shared_sources")  # the options
_ROUNDING = 1 + 1e-9


def covariance_matrix(sample: Sample, options: Mapping[str, Any]) -> Floats:
    """On the scale of the sample. A missing uncertainty counts as zero."""
    # The spread between bottles is not the laboratory's own, so it is not correlated.
    own = np.array([result.standard_uncertainty or 0 for result in sample.results]) / sample.scale
    rows, matrix = _rows_by_name(sample), np.zeros((own.size, own.size))
    for first, second, r in options["correlations"] or ():
        i, j = rows.get(first), rows.get(second)
        if i is None or j is None or np.intersect1d(i, j).size:
            raise EvaluationError(
                f"The correlation of “{first}” and “{second}” must name two different "
                "laboratories that have a value and an uncertainty here."
            )
        matrix[np.ix_(i, j)] = r * np.outer(own[i], own[j])
        matrix[np.ix_(j, i)] = matrix[np.ix_(i, j)].T
    sources = _contributions(sample, rows, options.get("shared_sources") or ())
    if too_large := list(np.compress((sources**2).sum(axis=1) > own**2 * _ROUNDING, sample.labels)):
        raise EvaluationError(
            f"The shared sources give {named(too_large)} more than the whole standard uncertainty."
        )
    if sources.size:
        matrix += sources @ sources.T
    for within, shared in _shared_by_a_laboratory(sample, sources):
        # It takes in the sources that the laboratory shares with others.
        matrix[np.ix_(within, within)] += np.outer(shared, shared) - (
            sources[within] @ sources[within].T
        )
    np.fill_diagonal(matrix, np.nan_to_num(sample.all_u) ** 2)
    return matrix


def are_stated(options: Mapping[str, Any]) -> bool:
    return any(map(options.get, CORRELATING))


def without_laboratories(option: str, stated: Stated, gone: set[str]) -> list[list[Any]]:
    """The rows of one of `CORRELATING` that still hold. A source needs two laboratories."""
    if option == "correlations":
        return [list(row) for row in stated if gone.isdisjoint(row[:2])]
    left = [list(row) for row in stated if row[1] not in gone]
    lost = Counter(source for source, name, _ in stated if name in gone)
    sharing = Counter(source for source, _, _ in left)
    return [row for row in left if sharing[row[0]] > 1 or not lost[row[0]]]


def check_stated_once(correlations: Stated) -> None:
    seen: dict[frozenset[str], float] = {}
    for first, second, r in correlations:
        if seen.setdefault(frozenset((first, second)), r) != r:
            raise EvaluationError(f"{first} and {second} are given two different correlations.")


def _rows_by_name(sample: Sample) -> dict[str, Indices]:
    """A laboratory's name stands for all its results, and a label for one."""
    rows: dict[str, list[int]] = defaultdict(list)
    for index, (result, label) in enumerate(zip(sample.results, sample.labels, strict=True)):
        if result.standard_uncertainty and not result.less_than:
            for name in {result.laboratory, label}:
                rows[name].append(index)
    return {name: np.array(indices) for name, indices in rows.items()}


def _contributions(sample: Sample, rows: Mapping[str, Indices], stated: Stated) -> Floats:
    """A row for each result, and a column for each source."""
    sources = list(dict.fromkeys(source for source, _, _ in stated))
    table = np.full((len(sample.results), len(sources)), np.nan)
    for source, name, contribution in stated:
        if name not in rows:
            raise EvaluationError(
                f"The shared source “{source}” names “{name}”, which has no value with an "
                "uncertainty here. Write the source first, and then the laboratory."
            )
        place = rows[name], sources.index(source)
        if not np.isnan(table[place]).all():
            raise EvaluationError(f"The shared source “{source}” names {name} twice.")
        table[place] = sample.scaled(contribution, "shared_sources")
    for source, column in zip(sources, table.T, strict=True):
        if len(users := list(np.compress(~np.isnan(column), sample.labels))) < 2:
            raise EvaluationError(
                f"Only {users[0]} has the shared source “{source}”. Name it in the same way for "
                "each laboratory that shares it."
            )
    return np.nan_to_num(table)


def _shared_by_a_laboratory(sample: Sample, sources: Floats) -> Iterator[tuple[list[int], Floats]]:
    rows: dict[str, list[int]] = defaultdict(list)
    for index, result in enumerate(sample.results):
        if result.shared_uncertainty is not None and result.standard_uncertainty:
            rows[result.laboratory].append(index)
    for name, within in rows.items():
        if len(within) > 1:
            stated = [sample.results[index].shared_uncertainty for index in within]
            shared = np.array(stated) / sample.scale
            if np.any((sources[within] ** 2).sum(axis=1) > shared**2 * _ROUNDING):
                raise EvaluationError(
                    f"The shared uncertainty of {name} must take in its shared sources, which "
                    "are common to all its results too, but it is smaller."
                )
            yield within, shared
