"""Whether the results of one measurand, as read, make sense together.

Where another reading of the table would explain what is odd, that is a question. Otherwise it is
a note.
"""

import math
from statistics import fmean, median

from comparisons.intake.content import ReportedResult
from comparisons.intake.faults import Fault, quoted, shortlist
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import ask_about_mark, half_last_place, has_doubtful_mark
from comparisons.intake.notation.units import same_unit
from comparisons.intake.tables.columns.heading_questions import (
    as_it_stands,
    as_relative,
    ask_about_heading,
    in_smaller_units,
)
from comparisons.intake.tables.columns.matching import ask_for_column
from comparisons.intake.tables.row import Row
from comparisons.intake.tables.rows.data_rows import ask_if_computed
from comparisons.intake.tables.table import Table
from comparisons.intake.values.one_result import standard_uncertainty

_FAR = 100  # times the other values
_EMPTY_UNIT = (
    ("above", "An empty cell has the unit above it"),
    ("usual", "An empty cell has the table's unit"),
)


def with_units_from_above(rows: list[Row], expected: str) -> list[Row]:
    """A merged cell that was saved as text leaves the cells below it empty."""
    stated = [row.given["unit"] for row in rows if row.has("unit")]
    if len(stated) in (0, len(rows)):
        return rows
    filled, above = [], ""
    for row in rows:
        above = row.given.get("unit", above)
        usual = row.heading("value").unit or expected or stated[0]
        if above and not row.has("unit") and not same_unit(above, usual):
            message = f"The unit is empty. It may be {quoted(above)} as above, or {quoted(usual)}."
            if row.ask("unit", Fault(message, key="empty-unit", choices=_EMPTY_UNIT)) == "above":
                row = row.with_cells({**row.cells, "unit": above})
        filled.append(row)
    return filled


def check_sense(rows: list[Row], results: list[ReportedResult], *, alike: bool = True) -> None:
    """Results that are not `alike` are for different things, and may lie far apart."""
    pairs = [
        (row, r)
        for row, r in zip(rows, results, strict=True)
        if not r.less_than and not r.information
    ]
    if not pairs or not (table := pairs[0][0].setting.table):
        return
    rows = [row for row, _ in pairs]
    values = [float(result.value) for _, result in pairs]
    spreads = [standard_uncertainty(result) or 0 for _, result in pairs]
    if len(values) > 2 and len(set(values)) == 1:
        _constant_values(table, rows[0])
    elif len(values) > 1 and all(spreads):
        _large_uncertainties(table, rows[0], values, spreads)
    if alike:
        _distant_rows(table, rows, values, spreads)
    if len(values) > 3 and all(spreads):
        _computed_last_row(table, rows, pairs[-1][1], values, spreads)


def _is_settled(table: Table, index: int) -> bool:
    named = table.findings.answers.get(f"{table.scope}value-column") == table.sheet.column_name(
        index
    )
    return bool(table.headings[index].answered or named)


def _constant_values(table: Table, row: Row) -> None:
    own = row.setting.columns["value"]
    message = f"All values in {table.column(own)} are the same."
    others = [
        n for n in row.setting.unread if table.holds_numbers(n) and len(set(table.examples(n))) > 1
    ]
    if others and not _is_settled(table, own) and not table.answer("column", own):
        ask_for_column(
            table, "value", f"{message} Say which column holds the results.", [*others, own]
        )
    else:
        table.findings.note(f"{message} Check that these are the results.")


def _large_uncertainties(table: Table, row: Row, values: list[float], spreads: list[float]) -> None:
    """Results around zero may well be smaller than their u, but they do not agree far within it."""
    width, level, u = max(values) - min(values), abs(median(values)), median(spreads)
    above = min(spreads) > (3 if width < level / 2 else 20) * max(map(abs, values))
    if not (above or (len(values) > 2 and min(spreads) > 30 * width > 0 and u > 100 * width)):
        return
    cause = "far above the values" if above else "far above the differences between the values"
    message = f"The uncertainties are {cause}."
    names = [name for name in row.given if name.endswith("uncertainty") and "_of_" not in name]
    index = row.setting.columns.get(names[0]) if names else None
    if index is None or _is_settled(table, index):
        table.findings.note(f"{message} Check their unit.")
        return
    typed = row.cells["value"]
    if above and has_doubtful_mark(typed, ".") and "decimal" not in table.findings.answers:
        row.place("value", ask_about_mark(typed, ".").faults[0])
        return
    heading = table.headings[index]
    choices = (as_it_stands(heading), *as_relative(heading), *in_smaller_units(heading))
    swapped = (("Value", "These are the values, and the headings are in the wrong order"),)
    ask_about_heading(
        table, index, f"{message} Say what this column holds.", choices + swapped * above
    )


def _distant_rows(table: Table, rows: list[Row], values: list[float], spreads: list[float]) -> None:
    if len(values) < 3:
        return
    level, usual_u = median(map(abs, values)), median(spreads)
    clear = level > 3 * usual_u and median(abs(abs(value) - level) for value in values) < level / 2
    distant, unsure = [], []
    for row, value, u in zip(rows, values, spreads, strict=True):
        if abs(value) > _FAR * max(level, usual_u) > 0 or (clear and abs(value) < level / _FAR):
            distant.append(quoted(row.name("laboratory")))
        elif u > 10 * max(abs(value), level, usual_u):
            unsure.append(quoted(row.name("laboratory")))
    if distant:
        table.findings.note(
            f"The value of {shortlist(distant)} is over {_FAR} times larger or smaller than the "
            "others. Check its unit and decimal sign."
        )
    if unsure:
        table.findings.note(
            f"The uncertainty of {shortlist(unsure)} is far above its value. "
            "Check its unit and decimal sign."
        )


def _is_their_mean(last: ReportedResult, values: list[float], spreads: list[float]) -> bool:
    """Whether a result is the plain or weighted mean of others, with the u of that mean."""
    weights = [(min(spreads) / u) ** 2 for u in spreads]
    plain = fmean(values)
    error = math.hypot(*(value - plain for value in values)) / math.sqrt(
        len(values) * (len(values) - 1)
    )
    means = ((plain, error), (fmean(values, weights), min(spreads) / math.sqrt(sum(weights))))
    stated = last.standard_uncertainty or last.expanded_uncertainty
    u = standard_uncertainty(last) or 0
    return any(
        abs(float(last.value) - mean) <= half_last_place(last.value)
        and abs(u - its_u) <= min(half_last_place(stated) * u / float(stated), 0.2 * u)
        for mean, its_u in means
    )


def _computed_last_row(
    table: Table, rows: list[Row], last: ReportedResult, values: list[float], spreads: list[float]
) -> None:
    name, first = rows[-1].name("laboratory"), rows[0].name("laboratory")
    like_the_others = name.isupper() or name[:3] == first[:3] or name[-1].isdigit()
    if like_the_others or not _is_their_mean(last, values[:-1], spreads[:-1]):
        return
    message = f"{quoted(name)} equals the mean of the other rows. Say whether it is a result."
    ask_if_computed(table, Line(rows[-1].row_number or 0, [name]), message)
