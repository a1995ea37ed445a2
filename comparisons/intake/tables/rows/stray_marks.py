"""Marks and spaces in a number that the numbers around it call into doubt."""

import math
import re
from collections import defaultdict
from statistics import median

from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import (
    Notation,
    Stored,
    has_doubtful_mark,
    is_number,
    rough_value,
)
from comparisons.intake.tables.table import Block, Table

_GROUPS = re.compile(r"[1-9][0-9]{1,8}([ ,])[1-9][0-9]{1,8}(\1[1-9][0-9]{1,8})*")


def one_number_each(table: Table, block: Block, lines: list[Line]) -> list[Line]:
    """Replicates typed as "512 514 511" would pass for one number."""
    index = block.fields.get("value")
    if index is None or not table.layout.by_field["value"].repeats or not lines:
        return lines
    if not all(_GROUPS.fullmatch(line.cell(index)) for line in lines):
        return lines
    lists = [re.split("[ ,]", line.cell(index)) for line in lines]
    if any(max(map(int, each)) > 1.5 * min(map(int, each)) for each in lists):
        return lines
    if len(lists[0]) == 2 and (len(lines) > 1 or "," in lines[0].cell(index)):
        return lines
    message = f"{quoted(lines[0].cell(index))} may be one number, or {len(lists[0])}. Say which."
    choices = (("several", "Several numbers"), ("one", "One number"))
    may_be_one = any(is_number(line.cell(index)) for line in lines)
    if may_be_one and table.ask_of_column(index, "numbers", message, choices) == "one":
        return lines
    return [
        Line(line.number, [*line.cells[:index], number, *line.cells[index + 1 :]])
        for line, numbers in zip(lines, lists, strict=True)
        for number in numbers
    ]


def without_stray_marks(
    table: Table, block: Block, lines: list[Line], notation: Notation
) -> list[Line]:
    """As 2,936 among 2.893 and 2.940, or 1.012 beside 998. The other numbers of its column and
    measurand show which reading is likely."""
    mark = "," if notation.comma == "thousands" else "." if notation.point == "thousands" else ""
    value = block.fields.get("value")
    may_group = notation == Notation() and value is not None and "element" not in block.fields
    if not (mark or (may_group and any(line.cell(value or 0).isdigit() for line in lines))):
        return lines
    lines = [Line(line.number, list(line.cells)) for line in lines]
    kinds = [
        index
        for name, index in block.fields.items()
        if name in ("measurand", "element", "source", "unit")
    ]
    groups: dict[tuple[str, ...], list[Line]] = defaultdict(list)
    for line in lines:
        groups[tuple(map(line.cell, kinds))].append(line)
    for name, index in block.fields.items():
        for group in groups.values() if table.layout.kind(name) == "number" else ():
            if mark:
                _may_be_decimal(table, index, group, mark)
            elif index == value:
                _may_group_thousands(table, index, group)
    return lines


def _may_be_decimal(table: Table, index: int, lines: list[Line], mark: str) -> None:
    doubtful, size = _doubtful(lines, index, mark)
    for line in doubtful if size is not None else ():
        small = rough_value(line.cell(index).replace(mark, "."))
        near = small and abs(math.log10(abs(small)) - (size or 0)) <= 1
        if near and _ask(table, line, index, mark) == "decimal":
            line.cells[index] = line.cell(index).replace(mark, ".,"[mark == "."], 1)


def _may_group_thousands(table: Table, index: int, lines: list[Line]) -> None:
    doubtful, size = _doubtful(lines, index, ".")
    large = rough_value(doubtful[0].cell(index).replace(".", "")) if doubtful else None
    if size is None or not large or abs(math.log10(abs(large)) - size) > 0.3:
        return
    if _ask(table, doubtful[0], index, ".") == "thousands":  # for all of them
        for line in doubtful:
            line.cells[index] = Stored(line.cell(index).replace(".", "", 1))


def _doubtful(lines: list[Line], index: int, mark: str) -> tuple[list[Line], float | None]:
    """With the usual power of ten of the other numbers."""
    doubtful = [line for line in lines if has_doubtful_mark(line.cell(index), mark)]
    numbers = {line.number for line in doubtful}
    others = (
        rough_value(line.cell(index)) for line in lines if doubtful and line.number not in numbers
    )
    sizes = [math.log10(abs(size)) for size in others if size]
    return doubtful, median(sizes[:200]) if sizes else None


def _ask(table: Table, line: Line, index: int, mark: str) -> str:
    cell = line.cell(index)
    choices = (
        ("decimal", f"It means {cell.replace(mark, '.', 1)}, with a decimal sign"),
        ("thousands", f"It means {cell.replace(mark, '', 1)}"),
    )
    message = f"{quoted(cell)} is written unlike the numbers around it. Say what it means."
    key = f"{table.key('number', index)}{line.number}"
    return table.findings.ask(table.fault(message, key, choices, row=line.number, index=index))
