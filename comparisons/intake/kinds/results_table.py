"""A table of many laboratories' results."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import TYPE_CHECKING

from comparisons.intake import limits
from comparisons.intake.content import ReportedResult
from comparisons.intake.faults import Answers, Fault, quoted
from comparisons.intake.files import Source
from comparisons.intake.kinds.sense import check_sense, with_units_from_above
from comparisons.intake.notation.names import name_key
from comparisons.intake.notation.numbers import unit_in
from comparisons.intake.notation.units import looks_like_unit
from comparisons.intake.tables import layout
from comparisons.intake.tables.columns.matching import ask_for_column, offered
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Column, Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import Row
from comparisons.intake.tables.rows.inclusion import which_count
from comparisons.intake.values import pattern_fields as patterns
from comparisons.intake.values.nominations import STUDY, Slot, named_slot
from comparisons.intake.values.one_result import (
    CIRCUMSTANCE_COLUMNS,
    METHOD_COLUMNS,
    result_in,
    to_result,
)
from comparisons.intake.values.result_details import skip_unreported
from comparisons.intake.values.value_and_uncertainty import (
    COMPONENT,
    UNCERTAINTY_COLUMNS,
    UNSTATED,
    VARIANCE,
)

if TYPE_CHECKING:
    from estimators import Result

RESULT_COLUMNS = (
    replace(layout.LABORATORY, required=True),
    layout.VALUE,
    *UNCERTAINTY_COLUMNS,
    *layout.SELECTING,
    Column("linking", "Linking laboratory", "link(ing)?(lab|laboratory)?"),
    layout.MEASURAND,
    layout.UNIT,
)
DETAIL_COLUMNS = (*CIRCUMSTANCE_COLUMNS, *METHOD_COLUMNS)


@dataclass(frozen=True)
class LaboratoryResult:
    laboratory: str
    result: ReportedResult
    included: bool = True
    linking: bool = False
    pattern: str = patterns.ONE_VALUE
    of_a_pattern: dict[str, str] = field(default_factory=dict)  # further keywords of `Result`

    def to_result(self) -> "Result":
        return to_result(self.result, self.laboratory, self.included, **self.of_a_pattern)


def layout_for(pattern: str, *more: Column) -> Layout:
    """The pattern's own columns come first, so that "u(y)" is not taken for the u of the value."""
    return Layout((*patterns.COLUMNS[pattern], *RESULT_COLUMNS, *more), of_laboratories=True)


def read_results(
    source: Source,
    *,
    unit: str = "",
    uncertainty_required: bool = True,
    whole_comparison: bool = False,
    most: int = limits.ROWS,
    answers: Answers | None = None,
    pattern: str = patterns.ONE_VALUE,
) -> Reading[LaboratoryResult]:
    """The results for one measurand, in `unit` or else in the first unit that the table states.

    A `whole_comparison` may have several measurands, pilot results and information values, and
    its methods and dates are read too. Any other `pattern` has further columns, and lets a
    laboratory have several results.
    """
    findings = Findings(answers)
    table = layout_for(pattern, *((STUDY, *DETAIL_COLUMNS) if whole_comparison else ()))
    rows = read_table(source, replace(table, unit=unit, most=most), findings)
    prepare(rows, uncertainty_required)
    if pattern == patterns.CIRCULATION:
        ask_about_shared(rows[0])
    groups = _by_measurand([row for row in rows if not skip_unreported(row)])
    if not groups:
        findings.add(Fault("No row of the table has a value."))
    if len(groups) > 1 and not whole_comparison:
        groups = _one_measurand(groups, findings)
    limits.check_results(max(map(len, groups.values()), default=0), most)
    results = []
    for measurand, group in groups.items():
        group = with_units_from_above(group, unit)
        own = _read_group(group, measurand, unit or _first_unit(group), uncertainty_required)
        alike = pattern == patterns.ONE_VALUE
        if not findings.faults:
            check_sense(group, [row.result for row in own], alike=alike)
        if alike:
            results += _told_apart(group, own, as_information=whole_comparison)
        else:
            results += _in_a_pattern(group, own, pattern)
    findings.faults.sort(key=lambda fault: fault.row or math.inf)
    return findings.reading(results)


def prepare(rows: list[Row], uncertainty_required: bool) -> None:
    """Settle what holds for the uncertainties of a whole table, or of a block of its columns."""
    for setting in dict.fromkeys(row.setting for row in rows):
        words = {heading.words for heading in setting.headings.values()}
        decision_tree = {"laboratory", "result", "uncertainty", "degreesoffreedom"}
        if words - {"include"} == decision_tree and UNSTATED in setting.headings:
            setting.findings.note("Read as a NIST Decision Tree file, with standard uncertainties.")
            setting.headings[UNSTATED] = replace(
                setting.headings[UNSTATED], words="standarduncertainty"
            )
    has_column = any(name.endswith((UNSTATED, VARIANCE)) for row in rows for name in row.cells)
    in_values = any(sign in row.cells["value"] for row in rows for sign in "(±+<≤")
    table = rows[0].setting.table
    if uncertainty_required and table and not has_column and not in_values:
        free = [index for index in rows[0].setting.unread if table.holds_numbers(index)]
        free = [index for index in free if not table.answer("column", index)]
        advice = "Give a column the heading “u” or “U (k=2)”" + (", or choose it." if free else ".")
        ask_for_column(
            table, UNSTATED, f"No column was recognised as the uncertainty. {advice}", free
        )
        table.findings.check()


def ask_about_shared(row: Row) -> None:
    """A further uncertainty, such as that of type B, may be the one that results have in common."""
    table, columns = row.setting.table, row.setting.columns
    if not table or "shared" in columns:
        return
    parts = [index for name, index in columns.items() if name.startswith(COMPONENT)]
    for index in (*parts, *row.setting.unread):
        hinted = index in parts or re.search("^u|unc|sys|shar|corr", table.headings[index].words)
        if hinted and table.holds_numbers(index) and not table.answer("column", index):
            message = "This may be the part of u that all of a laboratory’s results share."
            choices = offered(table, "shared", *[COMPONENT] * (index in parts))
            table.ask_of_column(index, "column", message, choices)
    table.findings.check()


def _in_a_pattern(
    rows: list[Row], results: list[LaboratoryResult], pattern: str
) -> list[LaboratoryResult]:
    """A name is spelt as in its first row, since the engine joins rows by their names."""
    spelt: dict[tuple[str, str], str] = {}
    found = []
    for row, each in zip(rows, results, strict=True):
        own = patterns.pattern_fields(row, pattern, each.result.value, each.result.unit)
        if artefact := own.get("artefact"):
            own["artefact"] = spelt.setdefault(("artefact", name_key(artefact)), artefact)
        name = spelt.setdefault(("laboratory", name_key(each.laboratory)), each.laboratory)
        found.append(replace(each, laboratory=name, pattern=pattern, of_a_pattern=own))
    times = [each.of_a_pattern["time"] for each in found if "time" in each.of_a_pattern]
    if len({bool(re.match(r"\d{4}-", time)) for time in times}) > 1:
        rows[0].fault("when", "Some times are dates, and others are not. Give all in one way.")
    return found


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
        findings.note(f"Only the results for {quoted(next(iter(chosen)))} were read.")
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
    usual = Slot(measurand)
    for row, included in zip(rows, which_count(rows), strict=True):
        row.require("laboratory", "the laboratory's name")
        laboratory = row.name("laboratory")
        slot = (row.has("study") and named_slot(row, measurand)) or usual
        result = result_in(
            row,
            measurand,
            unit,
            uncertainty_required=uncertainty_required and not slot.information,
            study=slot.study,
            information=bool(slot.information),
        )
        results.append(LaboratoryResult(laboratory, result, included, bool(row.flag("linking"))))
    return results


def _told_apart(
    rows: list[Row], results: list[LaboratoryResult], *, as_information: bool
) -> list[LaboratoryResult]:
    """A laboratory has one result. An excluded one beside it is an earlier or a second one."""
    main: dict[tuple[str, str], int] = {}
    for index, each in sorted(enumerate(results), key=lambda pair: not pair[1].included):
        if each.laboratory and not each.result.information:
            main.setdefault((name_key(each.laboratory), each.result.study), index)
    told, counts = [], Counter[str]()
    for index, (row, each) in enumerate(zip(rows, results, strict=True)):
        first = main.get((name_key(each.laboratory), each.result.study), index)
        name = quoted(each.laboratory) if first != index else ""
        if first == index or each.result.information:
            told.append(each)
        elif each.included:
            advice = "Exclude one of the two, or give it another name."
            if not as_information:
                advice += " Repeats on a travelling standard need the method for a circulation."
            row.fault("laboratory", f"{name} is in {rows[first].where} already. {advice}")
        elif as_information:
            row.findings.note(
                f"The excluded result of {name} in {row.where} is an information value."
            )
            told.append(replace(each, result=replace(each.result, information=True)))
        else:
            counts[key := name_key(each.laboratory)] += 1
            renamed = f"{each.laboratory} (excluded{f' {counts[key]}' if counts[key] > 1 else ''})"
            row.findings.note(
                f"The second result of {name}, in {row.where}, is called {quoted(renamed)}."
            )
            told.append(replace(each, laboratory=renamed, linking=False))
    return told
