"""Results in the digits in which they were reported."""

from collections.abc import Iterable
from statistics import stdev

from comparisons.intake import standard_uncertainty
from comparisons.intake.content import ReportedResult
from comparisons.intake.notation.dates import middle_of
from estimators.rounding import format_uncertainty
from reports.compose.facts import Participant, Result, figures_only
from reports.compose.sections.part import digits, period, table, value_of
from reports.document import Cell, Column, Note, Table, symbols
from reports.exhibits.figures.results import Shown
from reports.exhibits.terms import GENERAL, Terms

Results = Iterable[tuple[Participant, Result]]


def reported_table(
    key: str, caption: str, results: Results, unit: str | None = None, terms: Terms = GENERAL
) -> Table:
    """With a common `unit`, in order. Without, each row names its quantity and unit."""
    if unit is not None:
        results = sorted(results, key=lambda pair: _place(pair[1].reported))
    marks: dict[str, str] = {}
    rows: list[list[str | Cell]] = []
    for participant, result in results:
        reported = result.reported
        notes = _notes(participant, result, terms)
        own = [marks.setdefault(note, _mark(len(marks))) for note in notes]
        rows.append(
            [
                Cell.of(participant.label_of(result), *own),
                reported.measurand if unit is None else "",
                result.sample,
                reported.artefact,
                date_of(reported),
                value_of(reported),
                digits(reported.standard_uncertainty),
                digits(reported.expanded_uncertainty),
                digits(reported.shared_uncertainty),
                reported.unit if unit is None else "",
                reported.coverage_factor,
                digits(reported.dof),
                reported.replicate_count or str(len(reported.replicates) or ""),
                _standard_deviation(reported),
                "" if reported.artefact else _measured(reported),
            ]
        )
    columns: list[str | Column] = [
        "Institute",
        "Quantity",
        "Sample",
        "Artefact",
        "Date",
        *(Column.numbers(symbols(f"*{symbol}*"), unit or "") for symbol in "xuU"),
        Column.numbers(symbols("Shared *u*"), unit or ""),
        "Unit",
        Column.numbers(symbols("*k*")),
        Column.numbers(symbols("*ν*")),
        Column.numbers("Replicates"),
        Column.numbers("SD of replicates", unit or ""),
        "Measured",
    ]
    return table(key, caption, columns, rows, (Note.of(mark, note) for note, mark in marks.items()))


def _place(result: ReportedResult) -> tuple[str, str, float]:
    """Rising. Those of a circulation go by artefact and time."""
    return result.artefact, date_of(result), float(result.value)


def date_of(result: ReportedResult) -> str:
    """The day for which a circulation's result counts."""
    return middle_of(result.measured_from, result.measured_to) if result.artefact else ""


def _standard_deviation(result: ReportedResult) -> str:
    values = [float(each.value) for each in result.replicates]
    return format_uncertainty(stdev(values)) if len(values) > 1 else ""


def _measured(result: ReportedResult) -> str:
    """The period that was stated, or else that of the replicates."""
    dates = sorted(each.date for each in result.replicates if each.date)
    if result.measured_from or result.measured_to or not dates:
        return period(result.measured_from, result.measured_to)
    return period(dates[0], dates[-1])


def _mark(number: int) -> str:
    return chr(ord("a") + number % 26) * (1 + number // 26)


def _notes(participant: Participant, result: Result, terms: Terms) -> list[str]:
    notes = []
    if result.exclusion:
        notes.append(f"Excluded from the {terms.reference}: {result.exclusion}")
    if result.after_disclosure:
        notes.append("Reported after the results were disclosed.")
    what = terms.reference if result.sample else "response"
    if result.not_blind:
        notes.append(f"This institute supplied {what}s, and may have known them when it reported.")
    if result.sample_named:
        notes.append("The coordinator stated after reporting closed which sample was measured.")
    if result.assigned_late:
        notes.append(f"The coordinator entered or corrected its {what} after reporting closed.")
    if any(each.after == figures_only(result.reported) for each in participant.corrections):
        notes.append("Corrected after reporting closed.")
    return notes


def points(results: Results) -> list[Shown]:
    return [
        Shown(
            participant.label_of(result),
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
