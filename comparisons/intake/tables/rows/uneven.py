"""Rows of a text file with more or fewer cells than the header."""

import re
from collections.abc import Iterator
from itertools import takewhile

from comparisons.intake.faults import Choices
from comparisons.intake.files.sheet import Line
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.likeness import Likeness
from comparisons.intake.tables.table import LEAVE_OUT, Table
from comparisons.intake.tables.words.remarks import is_note


def with_one_separator(table: Table, lines: list[Line], figures: set[int]) -> Iterator[Line]:
    """A row that was added by hand may be parted by another sign, and so be a single cell."""
    numbers = sorted(filter(table.holds_numbers, figures))
    for line in lines:
        alone = line.cells[0] and not any(line.cells[1:]) and len(numbers) > 1
        cells = _parted(line.cells[0], numbers) if alone else []
        if not cells or table.layout.is_summary(cells[0]) or is_note(line.label):
            yield line
            continue
        message = "This row is not divided into cells like the others. Say how to read it."
        answer = table.ask_of_row(line, message, (("1", table.shown(cells)), LEAVE_OUT), "cells")
        if answer == "1":
            yield Line(line.number, cells)


def _parted(text: str, numbers: list[int]) -> list[str]:
    """A name, and then at least two numbers."""
    for separator in (r"[\t;|]", r",? +", ","):
        words = [word.strip() for word in re.split(separator, text[:300])]
        figures = list(takewhile(is_number, reversed(words[1:])))[: len(numbers)][::-1]
        if len(figures) > 1 and len(words) - len(figures) < 4 and numbers[0]:
            cells = [" ".join(words[: -len(figures)]), *[""] * numbers[-1]]
            for index, figure in zip(numbers, figures, strict=False):
                cells[index] = figure
            return cells
    return []


def in_their_columns(table: Table, lines: list[Line], figures: set[int]) -> list[Line]:
    """A cell too many or too few pushes the others into the wrong columns."""
    width = max(len(line.cells) for line in table.header)
    split = _split_decimals(table, lines, figures) if table.sheet.separator == "," else {}
    if not split and all(len(line.cells) == width for line in lines):
        return lines
    all_longer = all(len(line.cells) > width for line in lines)
    figures = figures | set(filter(table.holds_numbers, range(width)))
    likeness = Likeness([line.cells for line in lines if len(line.cells) == width], figures)
    settled = (
        _too_long(table, line, width, all_longer, split.get(line.number))
        if len(line.cells) > width
        else _with_decimal_comma(table, line, split[line.number], likeness)
        if line.number in split
        else _too_short(table, line, width, likeness)
        for line in lines
    )
    return [line for line in settled if line]


def _split_decimals(table: Table, lines: list[Line], figures: set[int]) -> dict[int, list[str]]:
    """Each row in which 10,24 may have become two cells, with these put together again."""
    joined = {}
    for index in sorted(figures, reverse=True):
        cells = table.examples(index)
        if 2 * sum("." in cell for cell in cells) <= len(cells):
            continue
        for line in lines:
            if line.cell(index).lstrip("-").isdigit() and line.cell(index + 1).isdigit():
                number = ".".join(line.cells[index : index + 2])
                joined[line.number] = [*line.cells[:index], number, *line.cells[index + 2 :]]
    return joined


def _with_decimal_comma(
    table: Table, line: Line, joined: list[str], likeness: Likeness
) -> Line | None:
    gain = likeness.distance(line.cells) - likeness.distance(joined)
    if gain < 1.2 or joined[-1] != line.cells[-1]:  # a row that ends there would lack a figure
        return line
    offered = {"joined": joined, "first": line.cells}
    choices = tuple((answer, table.shown(cells)) for answer, cells in offered.items())
    message = "A comma in this row may be a decimal sign. Say how to read the row."
    cells = offered.get(table.ask_of_row(line, message, (*choices, LEAVE_OUT), "cells"))
    return Line(line.number, cells) if cells else None


def _too_long(
    table: Table, line: Line, width: int, all_longer: bool, joined: list[str] | None
) -> Line | None:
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
        f"holds “{separator}”, put quotation marks around it, or use another separator."
    )
    shown = "; ".join(cell[:20] for cell in line.cells[: min(width, 8)])
    choices: Choices = (("first", f"Read only its first {width} cells: {shown}"), LEAVE_OUT)
    if joined and len(joined) == width:
        choices = (("joined", table.shown(joined)), *choices)
    answer = table.ask_of_row(line, message, choices, "cells")
    if joined and answer == "joined":
        return Line(line.number, joined)
    return line if answer == "first" else None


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
