"""A table of many laboratories' results."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import TYPE_CHECKING

from comparisons.intake import limits
from comparisons.intake.content import ReportedResult
from comparisons.intake.faults import Answers, Fault, quoted
from comparisons.intake.files import Source
from comparisons.intake.notation.names import name_key
from comparisons.intake.notation.numbers import unit_in
from comparisons.intake.notation.units import looks_like_unit
from comparisons.intake.tables import layout
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import NO, TICKS, Findings, Reading, Row
from comparisons.intake.values.nominations import STUDY, Slot, named_slot
from comparisons.intake.values.one_result import (
    CIRCUMSTANCE_COLUMNS,
    METHOD_COLUMNS,
    result_in,
    to_result,
)
from comparisons.intake.values.result_details import skip_unreported
from comparisons.intake.values.value_and_uncertainty import STANDARD, UNCERTAINTY_COLUMNS, UNSTATED

if TYPE_CHECKING:
    from estimators import Result

RESULT_COLUMNS = (
    replace(layout.LABORATORY, required=True),
    layout.VALUE,
    *UNCERTAINTY_COLUMNS,
    Column("include", "Included", "(included?|used?)(in(the)?kcrv)?|inkcrv"),
    Column("exclude", "Excluded", "excluded?(from(the)?kcrv)?"),
    Column("linking", "Linking laboratory", "link(ing)?(lab|laboratory)?"),
    layout.MEASURAND,
    layout.UNIT,
)
DETAIL_COLUMNS = (*CIRCUMSTANCE_COLUMNS, *METHOD_COLUMNS)

_BLANK_CHOICES = (
    ("included", "An empty cell means included"),
    ("excluded", "An empty cell means excluded"),
)


@dataclass(frozen=True)
class LaboratoryResult:
    laboratory: str
    result: ReportedResult
    included: bool = True
    linking: bool = False

    def to_result(self) -> "Result":
        return to_result(self.result, self.laboratory, self.included)


def read_results(
    source: Source,
    *,
    unit: str = "",
    uncertainty_required: bool = True,
    whole_comparison: bool = False,
    most: int = limits.ROWS,
    answers: Answers | None = None,
) -> Reading[LaboratoryResult]:
    """The results for one measurand, in `unit` or else in the first unit that the table states.

    A `whole_comparison` may have several measurands, pilot results and information values, and
    its methods and dates are read too.
    """
    findings = Findings(answers)
    table = Layout(
        RESULT_COLUMNS + ((STUDY, *DETAIL_COLUMNS) if whole_comparison else ()),
        unit=unit,
        most=most,
    )
    rows = read_table(source, table, findings)
    prepare(rows, uncertainty_required)
    groups = _by_measurand([row for row in rows if not skip_unreported(row)])
    if not groups:
        findings.add(Fault("No row of the table has a value."))
    if len(groups) > 1 and not whole_comparison:
        groups = _one_measurand(groups, findings)
    limits.check_results(max(map(len, groups.values()), default=0), most)
    results = []
    for measurand, group in groups.items():
        results += _read_group(group, measurand, unit or _first_unit(group), uncertainty_required)
    return findings.reading(results)


def prepare(rows: list[Row], uncertainty_required: bool) -> None:
    """Settle what holds for the uncertainties of a whole table."""
    setting = rows[0].setting
    words = {heading.words for heading in setting.headings.values()}
    decision_tree = {"laboratory", "result", "uncertainty", "degreesoffreedom"}
    if words - {"include"} == decision_tree and UNSTATED in setting.headings:
        setting.findings.note("Read as a NIST Decision Tree file, with standard uncertainties.")
        setting.headings[STANDARD] = setting.headings.pop(UNSTATED)
        setting.places[STANDARD] = setting.places.pop(UNSTATED)
        rows[:] = [
            row.with_cells({STANDARD if n == UNSTATED else n: c for n, c in row.cells.items()})
            for row in rows
        ]
    has_column = any(name.endswith(UNSTATED) for name in setting.headings)
    in_values = any(sign in row.cells["value"] for row in rows for sign in "(±+<≤")
    if uncertainty_required and not has_column and not in_values:
        message = "No column was recognised as the uncertainty. Head one “u”, or “U (k=2)”."
        setting.findings.add(Fault(message, field=STANDARD))
        setting.findings.check()


def _by_measurand(rows: list[Row]) -> dict[str, list[Row]]:
    names: dict[str, str] = {}
    groups: dict[str, list[Row]] = {}
    if not any(row.has("measurand") for row in rows):
        return {"": rows} if rows else {}
    for row in rows:
        name = row.name("measurand")
        if not name:
            row.fault("measurand", "Give the measurand.")
            continue
        groups.setdefault(names.setdefault(name_key(name), name), []).append(row)
    return groups


def _one_measurand(groups: dict[str, list[Row]], findings: Findings) -> dict[str, list[Row]]:
    wanted = name_key(findings.answers.get("measurand", ""))
    chosen = {name: rows for name, rows in groups.items() if name_key(name) == wanted}
    if chosen:
        findings.note(f"Only the rows for {quoted(next(iter(chosen)))} were read.")
    else:
        choices = tuple((name, name) for name in list(groups)[:200])
        message = "The table has several measurands. Choose one."
        findings.add(Fault(message, key="measurand", choices=choices))
    return chosen


def _first_unit(rows: list[Row]) -> str:
    """A unit after only some of the values is more likely a slip of the finger, as in 2O3."""
    if stated := next(filter(None, (row.unit("value") for row in rows)), ""):
        return stated
    units = [unit_in(row.cells["value"]) for row in rows]
    if all(units):
        return units[0]
    for row in compress(rows, units):
        if looks_like_unit(unit_in(row.cells["value"])):  # or the cell's own fault will say so
            row.fault(
                "value", f"{quoted(row.cells['value'])} has a unit, but other values have none."
            )
    return ""


def _read_group(
    rows: list[Row], measurand: str, unit: str, uncertainty_required: bool
) -> list[LaboratoryResult]:
    results = []
    seen: dict[tuple[str, Slot], int | None] = {}
    usual = Slot(measurand)
    blank_means = _meaning_of_blank(rows)
    for row in rows:
        row.require("laboratory", "the laboratory's name")
        laboratory = row.name("laboratory")
        slot = (row.has("study") and named_slot(row, measurand)) or usual
        key = (name_key(laboratory), slot)
        if laboratory and key in seen and not slot.information:
            row.fault("laboratory", f"{quoted(laboratory)} is in row {seen[key]} already.")
        seen.setdefault(key, row.row_number)
        result = result_in(
            row,
            measurand,
            unit,
            uncertainty_required=uncertainty_required and not slot.information,
            study=slot.study,
            information=bool(slot.information),
        )
        include = row.flag("include")
        included = (blank_means if include is None else include) and not row.flag("exclude")
        results.append(LaboratoryResult(laboratory, result, included, bool(row.flag("linking"))))
    return results


def _meaning_of_blank(rows: list[Row]) -> bool:
    """Beside ticks an empty cell says no, and beside a "no" it says yes."""
    blank = next((row for row in rows if not row.has("include")), None)
    marks = {name_key(mark) for mark in {row.given.get("include", "") for row in rows} if mark}
    if blank is None or not marks:
        return True
    meaning = "included" if marks & NO else "excluded" if marks <= TICKS else ""
    meaning = meaning or blank.findings.answers.get("empty-include", "")
    if meaning in dict(_BLANK_CHOICES):
        blank.findings.note(f"Results with an empty cell for “Included” are {meaning}.")
    else:
        message = "The cell is empty. Say whether that means included or excluded."
        blank.fault("include", message, "empty-include", _BLANK_CHOICES)
    return meaning != "excluded"
