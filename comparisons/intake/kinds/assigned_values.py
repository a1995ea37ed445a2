"""The coordinator's table of the samples' reference values, or of the responses to standards."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from comparisons.intake.faults import Answers, Fault, quoted
from comparisons.intake.files import Source
from comparisons.intake.kinds.bottles import BATCH
from comparisons.intake.kinds.material_studies import by_measurand
from comparisons.intake.kinds.results_table import prepare
from comparisons.intake.kinds.sense import with_units_from_above
from comparisons.intake.tables import layout
from comparisons.intake.tables.columns.matching import ask_for_column
from comparisons.intake.tables.findings import Findings, Reading
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.reading import read_table
from comparisons.intake.tables.row import Row
from comparisons.intake.values import pattern_fields as patterns
from comparisons.intake.values.result_details import skip_unreported
from comparisons.intake.values.value_and_uncertainty import (
    UNCERTAINTY_COLUMNS,
    UNSTATED,
    K,
    read_measurement,
)


@dataclass(frozen=True)
class ListedValue:
    """Of a sample, or else of an institute's standard."""

    measurand: str
    value: str
    uncertainty: str  # standard
    sample: str = ""
    institute: str = ""  # beside a sample, it is checked against the allocation
    unit: str = ""  # of a response. A reference value is in the measurand's.
    row: int | None = None


_INSTITUTE = replace(layout.LABORATORY, label="Institute")
_SAMPLE = replace(
    layout.BOTTLE,
    label="Sample",
    required=True,
    headings=f"{layout.BOTTLE.headings}|{layout.BOTTLE.loose}",
    loose="(gas)?mixture(no|number|id)?|(serial)?(no|number)|serial",
)
_SUBJECTS = {
    patterns.OWN_REFERENCE: (_SAMPLE, BATCH, _INSTITUTE),
    patterns.REFERENCE_FUNCTION: (replace(_INSTITUTE, required=True),),
}


def _layout(pattern: str) -> Layout:
    """A heading such as "Value" or "u" will do, but gives way to the pattern's own."""
    level, spread = patterns.COLUMNS[pattern]
    loose = layout.VALUE.headings
    if pattern == patterns.OWN_REFERENCE:
        loose += f"|{layout.VALUE.loose}"
    own = replace(spread, required=False), replace(level, field="value", loose=loose)
    others = (*UNCERTAINTY_COLUMNS, layout.MEASURAND, layout.UNIT)
    return Layout((*own, *_SUBJECTS[pattern], *others))


def read_assigned_values(
    source: Source, pattern: str, units: Mapping[str, str], answers: Answers | None = None
) -> Reading[ListedValue]:
    """`units` has the comparison's measurands."""
    findings, of_samples = Findings(answers), pattern == patterns.OWN_REFERENCE
    wanted = set(units.values()) if of_samples else set()
    table = replace(
        _layout(pattern), unit=wanted.pop() if len(wanted) == 1 else "", measurands=tuple(units)
    )
    rows = read_table(source, table, findings)
    spread = patterns.COLUMNS[pattern][1].field
    if spread not in rows[0].cells:
        _ask_whose_uncertainty(rows[0], spread)
    prepare(rows, uncertainty_required=spread not in rows[0].cells)
    values = []
    given = [row for row in rows if not skip_unreported(row)]
    for name, own in by_measurand(given, table, "", findings).items():
        unit = units[name] if of_samples else ""
        for row in with_units_from_above(own, unit):
            row.require(
                *(("bottle", "the sample") if of_samples else ("laboratory", "the institute"))
            )
            sample = "-".join(filter(None, [row.name("batch"), row.name("bottle")]))
            value, u, its_unit = _figures(row, spread, unit)
            values.append(
                ListedValue(
                    name, value, u, sample, row.name("laboratory"), its_unit, row.row_number
                )
            )
    if not values and not findings.faults:
        findings.add(Fault("No row of the table has a value."))
    return findings.reading(values)


def _ask_whose_uncertainty(row: Row, spread: str) -> None:
    """Beside a column of the institutes' own results, a plain "u" may be theirs."""
    table, columns = row.setting.table, row.setting.columns
    if table and any(layout.VALUE.rank(table.headings[index]) for index in row.setting.unread):
        stated = [index for name, index in columns.items() if name.endswith(UNSTATED)]
        free = [*stated, *filter(table.holds_numbers, row.setting.unread)]
        message = "The table has two kinds of value. Say which uncertainty belongs to "
        ask_for_column(table, spread, f"{message}{table.column(columns['value'])}.", free)
        table.findings.check()


def _figures(row: Row, spread: str, unit: str) -> tuple[str, str, str]:
    """The value, its standard uncertainty, and their unit."""
    typed = row.unit("value") or ("" if unit else patterns.unit_of_response(row, "value"))
    unit = unit or typed
    if spread in row.cells:
        row.require(spread, "the uncertainty")
        value = row.number("value", unit)
        theirs = any(name.endswith(UNSTATED) for name in row.cells)  # k then belongs to that one
        k = "" if theirs else row.number(K, positive=True)
        return value, patterns.standard_of(row, spread, value, unit, typed, k), unit
    found = read_measurement(row, unit)
    if found.less_than:
        row.fault("value", f"{quoted(row.cells['value'])} must be a value, and not a limit.")
    u = found.standard_uncertainty
    if not u and found.expanded_uncertainty and found.coverage_factor:
        u = patterns.over_k(found.expanded_uncertainty, found.coverage_factor)
    return found.value, u, found.unit
