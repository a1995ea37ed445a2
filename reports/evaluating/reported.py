"""Results in their own digits, for a table that also holds links and tags."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from comparisons.access import CurrentResult
from comparisons.intake.content import ReportedResult
from estimators.rounding import MISSING
from reports.document import Column, Table, plain


@dataclass(frozen=True)
class ReportedRow:
    current: CurrentResult
    numbers: list[tuple[str, str]]


def aligned(rows: list[list[str]]) -> list[list[tuple[str, str]]]:
    """Each number with the unseen text that lines its column up on the decimal sign."""
    if not rows:
        return []
    table = Table.of("", "", [Column.numbers("")] * len(rows[0]), rows)
    return [
        [(plain(cell.text), pad) for cell, pad in zip(row, pads, strict=True)]
        for row, pads in zip(table.rows, table.padding(), strict=True)
    ]


def numbers_of(result: ReportedResult) -> list[str]:
    """The value, u, U, k and the degrees of freedom."""
    stated = (
        f"< {result.value}" if result.less_than else result.value,
        result.standard_uncertainty,
        result.expanded_uncertainty,
        result.coverage_factor,
        result.dof.replace("inf", "∞"),
    )
    return [number.replace("-", "−") or MISSING for number in stated]


def reported_rows(results: Iterable[CurrentResult]) -> list[ReportedRow]:
    """In rising order, with the information values last."""
    ordered = sorted(results, key=lambda each: (each.information, Decimal(each.reported.value)))
    numbers = aligned([numbers_of(each.reported) for each in ordered])
    return [ReportedRow(*row) for row in zip(ordered, numbers, strict=True)]
