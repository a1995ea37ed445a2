"""Results in their own digits, as they were reported or typed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from comparisons.access import CurrentResult
from comparisons.intake import LaboratoryResult, pretty_unit
from comparisons.intake.content import ReportedResult
from estimators.rounding import MISSING
from reports.document import Column, Table, plain, symbols

_OF_A_PATTERN: dict[str, Callable[[str], Column]] = {
    "artefact": lambda unit: Column.words("Artefact"),
    "time": lambda unit: Column.words("Date, or time in years"),
    "shared_uncertainty": partial(Column.numbers, symbols("Shared *u*")),
    "response": lambda unit: Column.numbers(symbols("Response, *y*")),
    "response_uncertainty": lambda unit: Column.numbers(symbols("*u*(*y*)")),
    "reference_value": partial(Column.numbers, symbols("*x*_{ref}")),
    "reference_uncertainty": partial(Column.numbers, symbols("*u*(*x*_{ref})")),
}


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
    """In rising order, with the information values last. A circulation's go by artefact and day."""

    def place(each: CurrentResult) -> tuple[bool, str, str, Decimal]:
        result = each.reported
        day = result.artefact and result.measured_from
        return each.information, result.artefact, day, Decimal(result.value)

    ordered = sorted(results, key=place)
    numbers = aligned([numbers_of(each.reported) for each in ordered])
    return [ReportedRow(*row) for row in zip(ordered, numbers, strict=True)]


def _included(row: LaboratoryResult) -> str:
    if row.result.less_than:
        return "no: a limit"
    return "yes" if row.included else "no"


def given_table(rows: Sequence[LaboratoryResult]) -> Table:
    """A table that was given to the calculator, in its own order."""
    unit = pretty_unit(rows[0].result.unit)
    further = {
        name: heading
        for name, heading in _OF_A_PATTERN.items()
        if any(name in row.of_a_pattern for row in rows)
    }
    return Table.of(
        "results",
        "Results as given",
        [
            Column.words("Laboratory"),
            *(Column.numbers(symbols(symbol), unit) for symbol in ("*x*", "*u*", "*U*")),
            Column.numbers(symbols("*k*")),
            Column.numbers(symbols("*ν*")),
            *(heading(unit) for heading in further.values()),
            Column.words("Included"),
        ],
        (
            [
                row.laboratory,
                *numbers_of(row.result),
                *(row.of_a_pattern.get(name, "") for name in further),
                _included(row),
            ]
            for row in rows
        ),
    )
