"""The figures of published comparisons. README.md in this folder credits them."""

import csv
from pathlib import Path
from typing import Any

from estimators import Result
from estimators.result import OF_A_PATTERN

FOLDER = Path(__file__).parent


def read_rows(name: str | Path) -> list[dict[str, str]]:
    """The rows of a file such as "k96/participants.csv", with the digits as printed."""
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_results(name: str | Path) -> list[Result]:
    """The results in a file such as "k160/pd.csv"."""
    return [_result(row) for row in read_rows(name)]


def _result(row: dict[str, str]) -> Result:
    def number(column: str) -> float | None:
        return float(row[column]) if row.get(column) else None

    u, expanded = number("standard_uncertainty"), number("expanded_uncertainty")
    if u is None and expanded is not None:
        u = expanded / float(row["coverage_factor"])
    of_a_pattern: dict[str, Any] = {name: row[name] for name in OF_A_PATTERN if row.get(name)}
    return Result(
        row["laboratory"],
        float(row["value"].removeprefix("<")),
        u,
        dof=number("dof"),
        expanded_uncertainty=expanded,
        included=row.get("include") != "no",
        less_than=row["value"].startswith("<"),
        **of_a_pattern,
    )
