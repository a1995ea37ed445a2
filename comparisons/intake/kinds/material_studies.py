"""The measurements of a homogeneity or stability study."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

from comparisons.intake.faults import Answers, Fault, quoted
from comparisons.intake.files import Source
from comparisons.intake.tables import layout
from comparisons.intake.tables.columns.matching import ask_for_column
from comparisons.intake.tables.findings import Findings, Reading, key_for
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import Row
from comparisons.intake.tables.table import SKIP
from comparisons.intake.values.result_details import skip_unreported, value_fields


@dataclass(frozen=True)
class StudyMeasurement:
    value: str
    bottle: str = ""
    date: str = ""
    days: str = ""  # since the stability study began


_COMMON = (layout.VALUES, layout.DATE, layout.UNIT, layout.MEASURAND, *layout.SELECTING)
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
    return _of_one(read_studies(source, "homogeneity", {measurand: unit}, measurand, answers))


def read_stability(
    source: Source, *, unit: str = "", measurand: str = "", answers: Answers | None = None
) -> Reading[StudyMeasurement]:
    """Each row needs a time or a date. Dates are counted in days from the earliest."""
    return _of_one(read_studies(source, "stability", {measurand: unit}, measurand, answers))


def _of_one(reading: Reading[tuple[str, StudyMeasurement]]) -> Reading[StudyMeasurement]:
    rows = tuple(measurement for _, measurement in reading.rows)
    return Reading(rows, reading.notes, reading.columns, reading.code_page)


def read_studies(
    source: Source,
    kind: str,
    units: Mapping[str, str],
    only: str = "",
    answers: Answers | None = None,
) -> Reading[tuple[str, StudyMeasurement]]:
    """Each measurement with its measurand, which is one of those in `units`."""
    findings = Findings(answers)
    wanted = {units[only]} if only else set(units.values())
    table = replace(
        STABILITY if kind == "stability" else HOMOGENEITY,
        unit=wanted.pop() if len(wanted) == 1 else "",
        measurands=tuple(filter(None, units)),
    )
    rows = read_table(source, table, findings)
    rows = [row for row in rows if value_fields(row) or not skip_unreported(row)]
    measurements = []
    for name, own in by_measurand(rows, table, only, findings).items():
        read = _over_time if kind == "stability" else _of_bottles
        measurements += [(name, each) for each in read(own, units[name])]
    if not measurements and not findings.faults:
        findings.add(Fault(f"No row has a value{only and f' for {only}'}."))
    return findings.reading(measurements)


def by_measurand(
    rows: list[Row], table: Layout, only: str, findings: Findings
) -> dict[str, list[Row]]:
    written: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        written[row.name("measurand")].append(row)
    if not table.measurands:
        return {"": _whichever(written, findings)}
    known = {name: table.measurand_named(name) for name in written}
    groups: dict[str, list[Row]] = defaultdict(list)
    for name, own in written.items():
        if not name and (only or len(table.measurands) == 1):
            known[name] = only or table.measurands[0]
        elif not known[name] and only not in set(known.values()) - {""}:
            known[name] = _ask_which(own[0], name, (only,) if only else table.measurands)
        if known[name] and only in ("", known[name]):
            groups[known[name]] += own
    if only and sum(map(len, groups.values())) < len(rows):
        findings.note(f"Only the values for {only} were read.")
    return groups


def _whichever(written: dict[str, list[Row]], findings: Findings) -> list[Row]:
    if len(written) < 2:
        return next(iter(written.values()), [])
    choices = tuple((name, name) for name in list(written)[:200] if name)
    message = "The table has several measurands. Choose one."
    name = findings.ask(Fault(message, key="measurand", choices=choices))
    return written[name] if name else []


def _ask_which(row: Row, name: str, measurands: tuple[str, ...]) -> str:
    choices = tuple(
        (each, f"{quoted(name) if name else 'These values'}: {each}") for each in measurands
    )
    if not name:
        message = "The table does not say which measurand its values are of. Say which."
        return row.findings.ask(Fault(message, key="measurand", choices=choices))
    lacking = f"not for {measurands[0]}" if len(measurands) == 1 else "which is not a measurand"
    message = f"The table has values for {quoted(name)}, {lacking}."
    choices += ((SKIP, f"Leave {quoted(name)} out"),)
    question = Fault(
        f"{message} Say what is meant.", key=key_for("measurand", name), choices=choices
    )
    answer = row.findings.ask(question)
    return answer if answer in measurands else ""


def _of_bottles(rows: list[Row], unit: str) -> list[StudyMeasurement]:
    for row in rows:
        row.require("bottle", "the bottle's number")
    return [each for row in rows for each in _measurements(row, unit)]


def _over_time(rows: list[Row], unit: str) -> list[StudyMeasurement]:
    if not rows:
        return []
    findings, timed = rows[0].findings, "time" in rows[0].cells
    if not timed and "date" not in rows[0].cells and (table := rows[0].setting.table):
        free = [index for index in rows[0].setting.unread if not table.answer("column", index)]
        field = "time" if any(map(table.holds_numbers, free)) else "date"
        free = [index for index in free if table.holds_numbers(index) == (field == "time")]
        ask_for_column(table, field, "No column was recognised as “Date” or “Time”.", free)
        findings.check()
    measurements = []
    for row in rows:
        row.require(*(("time", "the time") if timed else ("date", "the date")))
        measurements += _measurements(row, unit, _days(row) if timed else "")
    if timed or findings.faults:
        return measurements
    start = date.fromisoformat(min(measurement.date for measurement in measurements))
    return [replace(m, days=str((date.fromisoformat(m.date) - start).days)) for m in measurements]


def _measurements(row: Row, unit: str, days: str = "") -> list[StudyMeasurement]:
    bottle, day = row.name("bottle"), row.day("date")
    return [StudyMeasurement(row.number(n, unit), bottle, day, days) for n in value_fields(row)]


def _days(row: Row) -> str:
    heading, found = row.heading("time"), row.quantity("time")
    if found is None:
        return ""
    named = (heading.words.removesuffix("s"), row.findings.answers.get("time-unit", ""))
    unit = found.unit or heading.unit or next((u for u in named if u in dict(_TIME_UNITS)), "")
    if not unit:
        row.fault("time", "Say in which unit the time is given.", "time-unit", _TIME_UNITS)
    return row.converted("time", found.value, "day" if unit in ("d", "days") else unit, "day")
