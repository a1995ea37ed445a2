"""The cells of a data frame, or of a mapping of columns. No library of frames is imported."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, Protocol

import numpy as np

from estimators.errors import EvaluationError

Columns = dict[str, list[Any]]
"""By heading, all of one length, with None for each blank."""


class Frame(Protocol):
    """As pandas and polars have it."""

    @property
    def columns(self) -> Iterable[Any]: ...

    def __getitem__(self, heading: Any, /) -> Any: ...


def has_columns(table: object) -> bool:
    return isinstance(table, Mapping) or hasattr(table, "columns") or bool(_field_names(table))


def columns_of(table: Any) -> Columns:
    """In a mapping, a single value such as `"k": 2` holds for every row."""
    if _has_labels(table):
        table = table.rename_axis([name or "" for name in table.index.names]).reset_index()
    keys = _field_names(table) or list(table if isinstance(table, Mapping) else table.columns)
    headings = [_heading(key, table[key]) for key in keys]
    if twice := [heading for heading, count in Counter(headings).items() if count > 1]:
        raise EvaluationError(f"The table has more than one column “{twice[0]}”.")
    given = dict(zip(headings, (table[key] for key in keys), strict=True))
    _check_labels(given)
    cells = {heading: _cells(column) for heading, column in given.items() if _is_column(column)}
    lengths = {len(column) for column in cells.values()}
    if len(lengths) > 1:
        counts = ", ".join(f"“{heading}” has {len(column)}" for heading, column in cells.items())
        raise EvaluationError(f"The columns differ in length: {counts}.")
    length = max(lengths, default=0)
    return {name: cells[name] if name in cells else [_cell(given[name])] * length for name in given}


def _field_names(table: object) -> tuple[str, ...]:
    return (table.dtype.names or ()) if isinstance(table, np.ndarray) else ()


def _heading(key: object, column: object) -> str:
    """With the unit that a column may carry beside its cells, as in astropy."""
    heading = " ".join(map(str, key)) if isinstance(key, tuple) else str(key)
    unit = getattr(column, "unit", None)
    return heading if unit is None else f"{heading} ({unit})"


def _has_labels(table: Any) -> bool:
    """Whether the index of a pandas frame says more than the position of a row."""
    if not hasattr(table, "reset_index"):
        return False
    return any(table.index.names) or table.index.dtype.kind not in "iu"


def _check_labels(given: Mapping[str, Any]) -> None:
    """Cells are paired by position, so columns whose rows have labels must have them alike."""
    labels = [(name, list(each.keys())) for name, each in given.items() if hasattr(each, "keys")]
    for name, own in labels[1:]:
        if own != labels[0][1]:
            raise EvaluationError(
                f"The columns “{labels[0][0]}” and “{name}” label their rows differently. "
                "Put them into one data frame first."
            )


def _is_column(given: object) -> bool:
    if isinstance(given, set | frozenset):
        raise EvaluationError("A column cannot be a set, which has no order.")
    is_single = isinstance(given, str | bytes) or getattr(given, "ndim", 1) == 0
    return isinstance(given, Iterable) and not is_single


def _cells(column: Any) -> list[Any]:
    return [_cell(each) for each in (column.values() if isinstance(column, Mapping) else column)]


def _cell(given: Any) -> Any:
    if given is np.ma.masked:
        return None
    if isinstance(given, np.generic):
        given = given.item()
    if isinstance(given, bytes):
        given = given.decode(errors="replace")
    if isinstance(given, str):
        return given.strip() or None
    if _is_column(given):
        raise EvaluationError(f"A cell holds several things, not one: {given!r:.60}.")
    try:
        return given if given == given else None  # NaN is not itself
    except TypeError:  # and pandas.NA does not know
        return None
