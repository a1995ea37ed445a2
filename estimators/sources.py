"""Results from whatever `evaluate` is given: `Result`s, a table of columns, or a file.

Columns that are named and filled like the fields of `Result` are taken as they are. Any other
table needs judgement about headings, units and coverage factors. That is left to the one reader
that the command and the site use, which is installed as an entry point.
"""

import csv
import io
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from estimators.columns import Columns, columns_of, has_columns
from estimators.errors import EvaluationError
from estimators.result import Result

_FIELDS = [field.name for field in fields(Result)]
_NUMBERS = ("value", "standard_uncertainty", "dof", "expanded_uncertainty")


@dataclass(frozen=True)
class Source:
    results: Iterable[Result]
    unit: str = ""
    notes: tuple[str, ...] = ()  # on how the table was read


def read(given: Any, unit: str, answers: Mapping[str, Any], needs_uncertainties: bool) -> Source:
    table: Path | str
    if isinstance(given, str | os.PathLike):
        table = Path(os.fsdecode(given))
    elif not has_columns(given):
        return Source(given, unit)
    elif _are_fields(columns := columns_of(given)) and not answers:
        return _from_fields(columns, unit)
    else:
        table = _as_text(columns)
    settled = {key: str(answer) for key, answer in answers.items()}
    return _reader()(table, unit=unit, answers=settled, uncertainty_required=needs_uncertainties)


def _are_fields(columns: Columns) -> bool:
    """Not if a U would need a k, or a blank could mean either included or excluded."""
    if not set(_FIELDS[:3]) <= columns.keys() <= set(_FIELDS):
        return False
    numbers = (cell for name in _NUMBERS for cell in columns.get(name, ()) if cell is not None)
    flags = [*columns.get("included", ()), *(each or 0 for each in columns.get("less_than", ()))]
    pairs = zip(columns["standard_uncertainty"], columns.get(_NUMBERS[-1], ()), strict=False)
    return (
        all(type(cell) in (int, float) for cell in numbers)
        and all(cell in (True, False) for cell in flags)
        and not any(u is None and expanded is not None for u, expanded in pairs)
    )


def _from_fields(columns: Columns, unit: str) -> Source:
    results, notes = [], []
    for cells in zip(*columns.values(), strict=True):
        row = dict(zip(columns, cells, strict=True))
        row["laboratory"] = name = _text(row["laboratory"])
        if row["value"] is not None:
            results.append(Result(**row))
        elif name:
            notes.append(f"{name} reports no value and was left out.")
    return Source(results, unit, tuple(notes))


def _as_text(columns: Columns) -> str:
    """Beside text with decimal commas, a number such as 1.234 must not pass for 1234."""
    texts = (cell for column in columns.values() for cell in column if isinstance(cell, str))
    guarded = any(re.search(r"\d,\d", text) for text in texts)
    rows = ([_text(cell, guarded) for cell in row] for row in zip(*columns.values(), strict=True))
    file = io.StringIO()
    csv.writer(file, delimiter="\t").writerows([list(columns), *rows])
    return file.getvalue()


def _text(cell: Any, guarded: bool = False) -> str:
    if isinstance(cell, float):
        digits = repr(cell).removesuffix(".0")
        return f"{digits}0" if guarded and re.search(r"\.\d{3}$", digits) else digits
    return "" if cell is None else str(cell)


def _reader() -> Callable[..., Source]:
    from importlib.metadata import entry_points  # slow to import

    for found in entry_points(group="estimators.readers", name="table"):
        reader: Callable[..., Source] = found.load()
        return reader
    raise EvaluationError(
        "Reading this table needs KeyComp to be installed. Without it, give a table of numbers "
        f"with no blank under “included”, and with these columns or the first three: "
        f"{', '.join(_FIELDS)}."
    )
