"""Rows below numbered measurements, such as "s_bb" or "Slope". No list holds all their labels, so
they are known by being unlike the rows above."""

import re

from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.likeness import lie_apart
from comparisons.intake.tables.table import Block, Table

_MOST = 30


def closing_rows(table: Table, block: Block, lines: list[Line], summary_at: int) -> list[Line]:
    """`summary_at` is the first row that is known to be computed, or 0."""
    value, column = block.fields.get("value"), table.layout.by_field.get("value")
    if not (value and column and column.repeats and table.layout.free_form):
        return []
    lines = [line for line in lines if is_number(line.cell(value))]
    at = block.fields.get("time", block.fields.get("bottle", 0))
    if not lines or not lines[-1].cell(at):
        at = 0
    usual = {_shape(line.cell(at)) for line in lines[:2]}
    usual |= {_shape(line.cell(at)) for line in lines[:-_MOST][:200]} | {""}
    end = len(lines)
    while end > max(2, len(lines) - _MOST) and _shape(lines[end - 1].cell(at)) not in usual:
        end -= 1
    for start, line in enumerate(lines[end:], start=end):
        after_summary = lines[end - 1].number < summary_at < line.number
        above = [each.cell(value) for each in lines[:start][-200:]]
        if after_summary or lie_apart(above, [line.cell(value)]):
            return lines[start:]
    return []


def _shape(label: str) -> str:
    """The same for "B-07" and "C-12"."""
    letters = re.sub(r"[^\W\d_]+", lambda word: "aa"[: len(word[0])], label[:80])
    return re.sub(r"\d+([.,]\d+)?", "9", letters)
