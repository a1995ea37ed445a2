"""Results in the digits in which they were reported."""

from collections.abc import Iterable

from comparisons.intake import standard_uncertainty
from reports.compose.facts import Participant, Result, figures_only
from reports.compose.sections.part import digits, table, value_of
from reports.document import Cell, Column, Note, Table, symbols
from reports.exhibits.figures.results import Shown

Results = Iterable[tuple[Participant, Result]]


def reported_table(key: str, caption: str, results: Results, unit: str | None = None) -> Table:
    """Without a common `unit`, each row names its own quantity and unit."""
    marks: dict[str, str] = {}
    rows: list[list[str | Cell]] = []
    for participant, result in results:
        reported = result.reported
        own = [marks.setdefault(note, _mark(len(marks))) for note in _notes(participant, result)]
        rows.append(
            [
                Cell.of(participant.acronym, *own),
                reported.measurand if unit is None else "",
                value_of(reported),
                digits(reported.standard_uncertainty),
                digits(reported.expanded_uncertainty),
                reported.unit if unit is None else "",
                reported.coverage_factor,
                digits(reported.dof),
                reported.replicate_count or str(len(reported.replicates) or ""),
            ]
        )
    columns: list[str | Column] = [
        "Institute",
        "Quantity",
        *(Column.numbers(symbols(f"*{symbol}*"), unit or "") for symbol in "xuU"),
        "Unit",
        Column.numbers(symbols("*k*")),
        Column.numbers(symbols("*ν*")),
        Column.numbers("Replicates"),
    ]
    return table(key, caption, columns, rows, (Note.of(mark, note) for note, mark in marks.items()))


def _mark(number: int) -> str:
    return chr(ord("a") + number % 26) * (1 + number // 26)


def _notes(participant: Participant, result: Result) -> list[str]:
    notes = []
    if result.exclusion:
        notes.append(f"Excluded from the reference value: {result.exclusion}")
    if result.after_disclosure:
        notes.append("Reported after the results were disclosed.")
    if any(each.after == figures_only(result.reported) for each in participant.corrections):
        notes.append("Corrected after reporting closed.")
    return notes


def points(results: Results) -> list[Shown]:
    return [
        Shown(
            participant.acronym,
            float(result.reported.value),
            standard_uncertainty(result.reported),
            _shape(result),
        )
        for participant, result in results
    ]


def _shape(result: Result) -> str:
    if result.reported.less_than:
        return "limit"
    if result.kind == "nominated":
        return "excluded" if result.exclusion else "included"
    return result.kind
