"""The measurements of a homogeneity or stability study."""

from dataclasses import dataclass, replace
from datetime import date

from comparisons.intake.faults import Answers, Fault
from comparisons.intake.files import Source
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables import layout
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import Findings, Reading, Row
from comparisons.intake.values.result_details import skip_unreported


@dataclass(frozen=True)
class StudyMeasurement:
    value: str
    bottle: str = ""
    date: str = ""
    days: str = ""  # since the stability study began


_VALUES = replace(
    layout.VALUE,
    headings=rf"{layout.VALUE.headings}|(value|result|replicate|rep|run|measurement|x)\d+",
    repeats=True,
)
_COMMON = (_VALUES, layout.DATE, layout.UNIT, layout.MEASURAND)
HOMOGENEITY = Layout((replace(layout.BOTTLE, required=True), *_COMMON))
STABILITY = Layout(
    (
        Column("time", "Time", "(storage|elapsed)?time|t|days?|weeks?|months?|years?", "number"),
        layout.BOTTLE,
        *_COMMON,
    )
)
_TIME_UNITS = (("day", "Days"), ("week", "Weeks"), ("month", "Months"), ("year", "Years"))


def read_homogeneity(
    source: Source, *, unit: str = "", measurand: str = "", answers: Answers | None = None
) -> Reading[StudyMeasurement]:
    """A row for each measurement, or a row for each bottle with its replicates side by side."""
    findings = Findings(answers)
    measurements = []
    for row in _rows(source, replace(HOMOGENEITY, unit=unit), measurand, findings):
        row.require("bottle", "the bottle's number")
        measurements += _measurements(row, unit)
    return findings.reading(measurements)


def read_stability(
    source: Source, *, unit: str = "", measurand: str = "", answers: Answers | None = None
) -> Reading[StudyMeasurement]:
    """Each row needs a time or a date. Dates are counted in days from the earliest."""
    findings = Findings(answers)
    rows = _rows(source, replace(STABILITY, unit=unit), measurand, findings)
    if not {"time", "date"} & set(rows[0].cells):
        findings.add(Fault("No column was recognised as “Date” or “Time”.", field="date"))
        findings.check()
    timed = "time" in rows[0].cells
    measurements = []
    for row in rows:
        row.require(*(("time", "the time") if timed else ("date", "the date")))
        measurements += _measurements(row, unit, _days(row) if timed else "")
    findings.check()
    if not timed:
        start = date.fromisoformat(min(measurement.date for measurement in measurements))
        measurements = [
            replace(m, days=str((date.fromisoformat(m.date) - start).days)) for m in measurements
        ]
    return findings.reading(measurements)


def _rows(source: Source, table: Layout, measurand: str, findings: Findings) -> list[Row]:
    rows = read_table(source, table, findings)
    own = [row for row in rows if name_key(row.name("measurand")) in ("", name_key(measurand))]
    if measurand and len(own) < len(rows):
        findings.note(f"Only the rows for {measurand} were read.")
        rows = own
    rows = [row for row in rows if _value_fields(row) or not skip_unreported(row)]
    if not rows:
        findings.add(Fault(f"No row has a value{measurand and f' for {measurand}'}."))
        findings.check()
    return rows


def _value_fields(row: Row) -> list[str]:
    return [name for name in row.cells if name.startswith("value") and row.has(name)]


def _measurements(row: Row, unit: str, days: str = "") -> list[StudyMeasurement]:
    bottle, day = row.name("bottle"), row.day("date")
    return [StudyMeasurement(row.number(n, unit), bottle, day, days) for n in _value_fields(row)]


def _days(row: Row) -> str:
    heading, found = row.heading("time"), row.quantity("time")
    if found is None:
        return ""
    named = (heading.words.removesuffix("s"), row.findings.answers.get("time-unit", ""))
    unit = found.unit or heading.unit or next((u for u in named if u in dict(_TIME_UNITS)), "")
    if not unit:
        row.fault("time", "Say in which unit the time is given.", "time-unit", _TIME_UNITS)
    return row.converted("time", found.value, "day" if unit in ("d", "days") else unit, "day")
