"""Rows of a text file with more or fewer cells than the header."""

import re

from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.likeness import Likeness
from comparisons.intake.tables.table import LEAVE_OUT, Table


def in_their_columns(table: Table, lines: list[Line], figures: set[int]) -> list[Line]:
    """A cell too many or too few pushes the others into the wrong columns."""
    width = max(len(line.cells) for line in table.header)
    if all(len(line.cells) == width for line in lines):
        return lines
    all_longer = all(len(line.cells) > width for line in lines)
    figures = figures | set(filter(table.holds_numbers, range(width)))
    likeness = Likeness([line.cells for line in lines if len(line.cells) == width], figures)
    settled = (
        _too_long(table, line, width, all_longer)
        if len(line.cells) > width
        else _too_short(table, line, width, likeness)
        for line in lines
    )
    return [line for line in settled if line]


def _too_long(table: Table, line: Line, width: int, all_longer: bool) -> Line | None:
    extra, separator = line.cells[width:], table.sheet.separator
    if separator == ",":
        split = re.search(r"(^|,)-?\d+,\d+(,|$)", ",".join(line.cells)) and not all_longer
        doubtful = bool(split or any(extra))
    else:
        doubtful = not all_longer and any(map(is_number, extra))
    if not doubtful:
        return line
    message = (
        f"The row has {len(line.cells)} cells, but the header has {width}. If a name or number "
        f"holds “{separator}”, put quotation marks around it, or part the cells with another sign."
    )
    shown = "; ".join(cell[:20] for cell in line.cells[: min(width, 8)])
    choices = (("first", f"Read only its first {width} cells: {shown}"), LEAVE_OUT)
    return line if table.ask_of_row(line, message, choices, "cells") == "first" else None


def _too_short(table: Table, line: Line, width: int, likeness: Likeness) -> Line | None:
    """Empty cells at the end of a row are often left off, but so may one in its middle be."""
    missing, usual = width - len(line.cells), likeness.distance(line.cells)
    if not missing or usual < 0.5 or missing > 3 or width > 20:
        return line
    numbers = [n for n in likeness.usual if n < len(line.cells)]
    ways = [
        [*line.cells[:n], *[""] * gap, *line.cells[n:]]
        for n in numbers
        for gap in range(1, missing + 1)
    ]
    sound = (
        cells
        for cells in ways
        if not any(
            is_number(cell)
            for n, cell in enumerate(cells)
            if n > numbers[0] and n not in likeness.usual and not table.holds_numbers(n)
        )
    )
    likelier = sorted(
        (c for c in sound if likeness.distance(c) < usual - 0.5), key=likeness.distance
    )
    if not likelier:
        return line
    offered = {str(n): cells for n, cells in enumerate([*likelier[:3], line.cells], start=1)}
    choices = tuple((number, table.shown(cells)) for number, cells in offered.items())
    message = (
        f"The row has {len(line.cells)} cells, but the header has {width}. Say which is missing."
    )
    cells = offered.get(table.ask_of_row(line, message, (*choices, LEAVE_OUT), "cells"))
    return Line(line.number, cells) if cells else None
