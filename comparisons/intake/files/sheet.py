"""The grid of text that every kind of file is turned into."""

from dataclasses import dataclass, field
from typing import NamedTuple

from comparisons.intake import limits


class Unreadable(str):
    """Stands for a cell that has no value. Its text says why."""


NO_STORED_VALUE = Unreadable(
    "The cell holds a formula with no stored value. "
    "Open the file in Excel or LibreOffice and save it again, or type the number."
)


def error_cell(code: str) -> Unreadable:
    return Unreadable(f"The cell shows the error {code[:20]}.")


PARTLY_STRUCK = Unreadable("A part of the cell is struck through. Delete that part, or the stroke.")


class Merge(NamedTuple):
    """A range of cells that shows as one. It holds what its first cell holds."""

    first_row: int
    last_row: int
    first_column: int
    last_column: int


class Line(NamedTuple):
    number: int  # as the user's program shows it
    cells: list[str]

    @property
    def label(self) -> str:
        return next(filter(None, self.cells))

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass
class Sheet:
    """The rows that are not empty."""

    name: str = ""
    lines: list[Line] = field(default_factory=list)
    hidden: bool = False
    separator: str = ""  # of a text file
    code_page: str = ""  # of a text file that is not Unicode
    notes: list[str] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)  # the columns, for each row
    merges: list[Merge] = field(default_factory=list)
    # Of a sheet that was turned round: the user's row for each of its columns.
    turned: list[int] = field(default_factory=list)

    def row_name(self, number: int) -> str:
        return f"column {column_letter(number - 1)}" if self.turned else f"row {number}"

    def column_name(self, index: int) -> str:
        return str(self.turned[index]) if self.turned else column_letter(index)


class Tally:
    """Holds a whole workbook to the limits while its sheets are filled."""

    def __init__(self) -> None:
        self.rows = self.cells = self.letters = self.merges = 0

    def merge(self, sheet: Sheet, merge: Merge) -> None:
        self.merges += 1
        limits.check_count(self.merges, limits.ROWS, "merged ranges")
        sheet.merges.append(merge)

    def add(self, sheet: Sheet, number: int, cells: dict[int, str], struck: set[int]) -> None:
        if not cells:
            return
        if struck := struck & cells.keys():
            sheet.struck[number] = struck
        width = max(cells) + 1
        self.rows += 1
        self.cells += width
        self.letters += sum(map(len, cells.values()))  # one shared text can fill many cells
        limits.check_count(self.rows - 1, limits.ROWS, "rows")
        limits.check_count(width, limits.COLUMNS, "columns")
        limits.check_count(self.cells, limits.CELLS, "cells")
        limits.check_count(self.letters, limits.FILE_BYTES, "characters")
        sheet.lines.append(Line(number, [cells.get(index, "") for index in range(width)]))


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
