"""One result: from a row or a form's fields, back to those fields, and on to the estimators."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from comparisons.intake.content import ReportedResult, Visit
from comparisons.intake.faults import Answers, InputError, quoted
from comparisons.intake.tables import layout
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column
from comparisons.intake.tables.row import Row, form_row
from comparisons.intake.values import result_details
from comparisons.intake.values.value_and_uncertainty import read_measurement
from comparisons.intake.values.visit_fields import visit_in, with_visit

if TYPE_CHECKING:
    from estimators import Result

METHOD_COLUMNS = (
    layout.TECHNIQUE,
    Column("calibration", "Calibration", "calibration(method|approach)?"),
    Column("calibrant", "Calibrant", "calibrants?"),
    Column("traceability", "Traceability", "(sourceof|calibrant)?traceability"),
    Column("quality_control", "Quality control", "qualitycontrol|qc"),
    Column("sample_preparation", "Sample preparation", "(sample)?preparation"),
)
CIRCUMSTANCE_COLUMNS = (
    Column(
        "replicate_count",
        "Number of replicates",
        "(numberof|noof)?replicates(count|n)?|replicatecount|n",
        "number",
        unitless=True,
    ),
    layout.SAMPLE_MASS,
    replace(layout.BOTTLE, field="bottles", label="Bottles", loose=""),
    Column(
        "measured_from",
        "Measured from",
        "measuredfrom|startdate",
        "date",
        loose=layout.DATE.headings,
    ),
    Column("measured_to", "Measured to", "measured(to|until)|enddate", "date"),
)

BOXES = ("replicates", "budget", "impurities")
_DETAILS = tuple(column.field for column in (*CIRCUMSTANCE_COLUMNS, *METHOD_COLUMNS))
_FIGURES = ("value", "standard_uncertainty", "expanded_uncertainty", "coverage_factor", "dof")


def result_in(
    row: Row, measurand: str, unit: str, *, uncertainty_required: bool = True, **kind: Any
) -> ReportedResult:
    """`kind` holds `study` and `information`."""
    figures = read_measurement(row, unit, uncertainty_required=uncertainty_required)
    if row.given.keys().isdisjoint(_DETAILS):
        return ReportedResult(measurand, **figures._asdict(), **kind)
    first, last = row.period("measured_from")
    last = row.day("measured_to") or last
    if first and last and last < first:
        row.fault("measured_to", "The last day of measurement is before the first.")
    return ReportedResult(
        measurand=measurand,
        replicate_count=_count(row),
        sample_mass=row.number("sample_mass", "g", positive=True),
        bottles=row.name("bottles"),
        measured_from=first,
        measured_to=last,
        **(figures._asdict() | method_in(row) | kind),
    )


def method_in(row: Row) -> dict[str, Any]:
    return {column.field: row.text(column.field) for column in METHOD_COLUMNS}


def _count(row: Row) -> str:
    count = row.number("replicate_count", positive=True)
    if count and (Decimal(count) > 10**6 or Decimal(count) % 1):
        row.fault("replicate_count", f"{quoted(count)} is not a number of replicates.")
        return ""
    return count and str(int(Decimal(count)))


def read_result(
    typed: Mapping[str, str],
    *,
    measurand: str,
    unit: str,
    study: str = "key",
    information: bool = False,
    answers: Mapping[str, Answers] | None = None,
    visits: Sequence[Visit] = (),
) -> Reading[ReportedResult]:
    """The fields of a form, named as in `ReportedResult`. The tables are pasted text, and
    `answers` has the user's answers about each. With `visits`, it must be of one of them."""
    findings = Findings()
    row = _as_row(typed, findings)
    row.require("value", "the value")
    result = result_in(
        row,
        measurand,
        unit,
        uncertainty_required=not information,
        study=study,
        information=information,
    )
    artefact, number = row.name("artefact"), row.name("visit")
    if visits and (artefact or number or not information) and (visit := visit_in(row, visits)):
        artefact, number = visit.artefact, str(visit.number)
    if artefact or number or row.has("shared"):
        result = with_visit(row, result, artefact, number)
        findings.faults = [
            replace(fault, field="shared_uncertainty") if fault.field == "shared" else fault
            for fault in findings.faults
        ]
    tables: dict[str, Any] = {}
    for name in BOXES:
        try:
            table = _pasted(name, typed, result, findings, (answers or {}).get(name, {}))
        except InputError as error:
            findings.faults += [replace(fault, field=name) for fault in error.faults]
            continue
        tables[name] = table.rows
        for note in table.notes:
            findings.note(f"{name.capitalize()}: {note}")
    return findings.reading([replace(result, **tables)])


def read_box(name: str, typed: Mapping[str, str], *, unit: str, answers: Answers) -> Reading[Any]:
    """One table of a form as `read_result` reads it, whatever is wrong with the other fields."""
    findings = Findings()
    result = result_in(_as_row(typed, findings), "", unit, uncertainty_required=False)
    return _pasted(name, typed, result, findings, answers)


def _as_row(typed: Mapping[str, str], findings: Findings) -> Row:
    cells = {"standard_uncertainty": ""} | dict(typed)
    cells["shared"] = cells.pop("shared_uncertainty", "")  # as its column is called in a table
    return form_row(cells, (*_FIGURES, "shared", "sample_mass"), findings)


def _pasted(
    name: str, typed: Mapping[str, str], result: ReportedResult, form: Findings, answers: Answers
) -> Reading[Any]:
    text = typed.get(name, "")
    if form.decimal_comma and "." not in text:  # the fields above a box settle 1,878 in it
        answers = {"decimal": "comma", **answers}
    if name == "replicates":
        return result_details.read_replicates(text, unit=result.unit, answers=answers)
    if name == "budget":
        return result_details.read_budget(
            text, unit=result.unit, value=result.value, answers=answers
        )
    return result_details.read_impurities(text, answers=answers)


def typed_fields(result: ReportedResult) -> dict[str, str]:
    """What `read_result` reads as this result."""
    names = (*_FIGURES, "unit", *_DETAILS, "artefact", "visit", "shared_uncertainty")
    return {name: getattr(result, name) for name in names} | {
        "value": f"< {result.value}" if result.less_than else result.value,
        "replicates": result_details.as_text(result.replicates),
        "budget": result_details.as_text(result.budget),
        "impurities": result_details.as_text(result.impurities),
    }


def standard_uncertainty(result: ReportedResult) -> float | None:
    return result.u


def to_result(
    reported: ReportedResult, laboratory: str, included: bool = True, **of_a_pattern: Any
) -> "Result":
    from estimators import Result  # loads SciPy, which reading a file does not need

    stated = {"dof": reported.dof, "expanded_uncertainty": reported.expanded_uncertainty}
    optional: dict[str, Any] = {name: float(number) for name, number in stated.items() if number}
    return Result(
        laboratory,
        float(reported.value),
        standard_uncertainty(reported),
        included=included,
        less_than=reported.less_than,
        **optional,
        **of_a_pattern,
    )
