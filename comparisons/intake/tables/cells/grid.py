"""A sheet as the user sees it: merged cells filled in, and turned if it runs sideways."""

from bisect import bisect_left
from dataclasses import replace

from comparisons.intake import limits
from comparisons.intake.files.sheet import Line, Sheet
from comparisons.intake.notation.numbers import is_number
from comparisons.intake.tables.columns.header import find_header
from comparisons.intake.tables.layout import Layout


def with_merges_filled(sheet: Sheet) -> Sheet:
    """Downwards always. Sideways only in a row of headings: a number across two columns belongs
    to the first, and a cell alone in its row is a caption."""
    if not sheet.merges:
        return sheet
    lines = [Line(line.number, list(line.cells)) for line in sheet.lines]
    numbers, filled = [line.number for line in lines], 0
    for merge in sheet.merges:
        first, last = (bisect_left(numbers, n) for n in (merge.first_row, merge.last_row + 1))
        if first >= last or numbers[first] != merge.first_row:
            continue
        cells, text = sheet.lines[first].cells, lines[first].cell(merge.first_column)
        stays = sum(map(bool, cells)) == 1 or any(map(is_number, cells))
        end = min(merge.first_column if stays else merge.last_column, limits.COLUMNS - 1) + 1
        filled += (last - first) * end
        limits.check_count(filled, limits.CELLS, "cells")
        for line in lines[first:last] if text else ():
            line.cells.extend([""] * (end - len(line.cells)))
            line.cells[merge.first_column : end] = [text] * (end - merge.first_column)
            if merge.first_column in sheet.struck.get(merge.first_row, ()):
                sheet.struck.setdefault(line.number, set()).add(merge.first_column)
    return replace(sheet, lines=lines)


def covered_rows(sheet: Sheet, index: int) -> set[int]:
    """The rows in which a column shows a cell of a row above."""
    merges = (merge for merge in sheet.merges if merge.first_column == index)
    numbers = [line.number for line in sheet.lines] if sheet.merges else []
    return {
        number
        for merge in merges
        for number in numbers[
            bisect_left(numbers, merge.first_row + 1) : bisect_left(numbers, merge.last_row + 1)
        ]
    }


def runs_sideways(sheet: Sheet, layout: Layout) -> bool:
    """Whether the headings stand in the first column."""
    lines = [line for line in sheet.lines[: limits.COLUMNS + 1] if sum(map(bool, line.cells)) > 1]
    if not lines or len(sheet.lines) > limits.COLUMNS:
        return False
    at, named = find_header(sheet.lines, layout)
    header = [cell for cell in sheet.lines[at].cells if cell] if at >= 0 else [""]
    first = min(next(n for n, cell in enumerate(line.cells) if cell) for line in lines)
    columns = ([cell for line in lines if (cell := line.cell(n))] for n in (first, first + 1))
    labels = max(columns, key=layout.recognise)  # units may come before them
    down = layout.recognise(labels)
    if down < (1 if len(lines) == 1 else 2) or down / len(labels) <= max(named / len(header), 0.49):
        return False
    # Single letters may be the codes of laboratories, or the symbols of elements.
    across, along = (_has_figures(cells, layout) for cells in (header, labels))
    along |= down == len(labels) > 2 and layout.match(layout.heading(labels[0]))[1] == "laboratory"
    return layout.recognise([cell for cell in header if len(cell) > 1]) < 2 or (
        along and not across
    )


def _has_figures(cells: list[str], layout: Layout) -> bool:
    """Whether they name the value in a word, and an uncertainty."""
    headings = [layout.heading(cell) for cell in cells[:40]]
    worded = any(len(each.text) > 2 and layout.match(each)[1] == "value" for each in headings)
    return worded and any(each.is_uncertainty for each in headings)


def turned(sheet: Sheet) -> tuple[Sheet, list[Line]]:
    """With its rows as columns; and the titles and notes, which stay as they are."""
    rows = [line for line in sheet.lines if sum(map(bool, line.cells)) > 1 or not line.cells[0]]
    width = max(len(line.cells) for line in rows)
    columns = ([line.cell(index) for line in rows] for index in range(width))
    struck: dict[int, set[int]] = {}
    for position, line in enumerate(rows):
        for index in sheet.struck.get(line.number, ()):
            struck.setdefault(index + 1, set()).add(position)
    lines = [Line(number, cells) for number, cells in enumerate(columns, start=1) if any(cells)]
    numbers = [line.number for line in rows]
    upright = replace(
        sheet,
        lines=lines,
        separator="",
        hidden_rows=set(),
        struck=struck,
        merges=[],
        turned=numbers,
    )
    return upright, [line for line in sheet.lines if line.number not in numbers]
