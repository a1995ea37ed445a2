"""A number such as 2,936 among 2.893 and 2.940, where the comma would otherwise group thousands."""

import math
from collections import defaultdict
from statistics import median

from comparisons.intake.faults import quoted
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import Notation, has_doubtful_mark, rough_value
from comparisons.intake.tables.table import Block, Table


def without_stray_marks(
    table: Table, block: Block, lines: list[Line], notation: Notation
) -> list[Line]:
    """The other numbers of its column and measurand show which reading is likely."""
    mark = "," if notation.comma == "thousands" else "." if notation.point == "thousands" else ""
    if not mark:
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
            _settle(table, index, group, mark)
    return lines


def _settle(table: Table, index: int, lines: list[Line], mark: str) -> None:
    doubtful = [line for line in lines if has_doubtful_mark(line.cell(index), mark)]
    numbers = {line.number for line in doubtful}
    others = (
        rough_value(line.cell(index)) for line in lines if doubtful and line.number not in numbers
    )
    sizes = [math.log10(abs(size)) for size in others if size]
    for line in doubtful if sizes else ():
        cell, sign = line.cell(index), ".,"[mark == "."]
        small = rough_value(cell.replace(mark, "."))
        if not small or abs(math.log10(abs(small)) - median(sizes[:200])) > 1:
            continue
        readings = {"small": cell.replace(mark, sign, 1), "large": cell.replace(mark, "", 1)}
        choices = (
            ("decimal", f"It means {readings['small']}"),
            ("thousands", f"It means {readings['large']}"),
        )
        message = f"{quoted(cell)} is written unlike the numbers around it. Say what it means."
        key = f"{table.key('number', index)}{line.number}"
        answer = table.findings.ask(
            table.fault(message, key, choices, row=line.number, index=index)
        )
        if answer == "decimal":
            line.cells[index] = readings["small"]
