"""A table whose numbers are already rounded, so that every format shows the same digits."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from estimators.rounding import Rounded

from .text import Text, join, plain

DIGIT_GAP = "\u202f"  # between groups of three
_WHOLE_PART = re.compile(r"[<>≤≥]?\s*[-−+]?\d+(?:[\u2009\u202f\u00a0 ]\d{3})*")


@dataclass(frozen=True)
class Column:
    heading: Text
    unit: str = ""
    numeric: bool = False

    @classmethod
    def words(cls, heading: str | Text) -> Self:
        return cls(join(heading))

    @classmethod
    def numbers(cls, heading: str | Text, unit: str = "") -> Self:
        return cls(join(heading), plain(join(unit)), numeric=True)

    @property
    def label(self) -> str:
        return f"{plain(self.heading)} ({self.unit})" if self.unit else plain(self.heading)


@dataclass(frozen=True, slots=True)
class Cell:
    text: Text
    marks: tuple[str, ...] = ()  # of the table's notes
    number: float | None = None  # unrounded, if the text is a computed figure

    @classmethod
    def of(cls, text: str | Text, *marks: str) -> Self:
        return cls(join(text), marks)


@dataclass(frozen=True)
class Note:
    mark: str  # such as "a" or "*"; empty for a note on the whole table
    text: Text

    @classmethod
    def of(cls, mark: str, text: str | Text) -> Self:
        return cls(mark, join(text))


@dataclass(frozen=True)
class Table:
    """`key` stays the same from version to version. A row is known by its first cell."""

    key: str
    caption: Text
    columns: tuple[Column, ...]
    rows: tuple[tuple[Cell, ...], ...]
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        if any(len(row) != len(self.columns) for row in self.rows):
            raise ValueError(f"Each row of table {self.key} needs {len(self.columns)} cells.")

    @classmethod
    def of(
        cls,
        key: str,
        caption: str | Text,
        columns: Iterable[Column],
        rows: Iterable[Iterable[str | Text | Cell]],
        notes: Iterable[Note] = (),
    ) -> Self:
        cells = tuple(tuple(map(_as_cell, row)) for row in rows)
        return cls(key, join(caption), tuple(columns), cells, tuple(notes))

    def without_empty_columns(self) -> Self:
        kept = [
            index
            for index in range(len(self.columns))
            if any(row[index].text or row[index].marks for row in self.rows)
        ]
        columns = tuple(self.columns[index] for index in kept)
        rows = tuple(tuple(row[index] for index in kept) for row in self.rows)
        return type(self)(self.key, self.caption, columns, rows, self.notes)

    def padding(self) -> list[list[str]]:
        """For each cell, the unseen text after it that lines its column up on the decimal sign."""
        numeric = [column.numeric for column in self.columns]
        tails = [
            [
                _tail(plain(cell.text)) if wanted else ""
                for cell, wanted in zip(row, numeric, strict=True)
            ]
            for row in self.rows
        ]
        longest = [max(column, key=len) for column in zip(*tails, strict=True)]
        return [list(map(_lacking, row, longest)) for row in tails]


@lru_cache(maxsize=20_000)
def plain_cell(text: str) -> Cell:
    """A large report repeats most of its cells, and sharing them saves time and memory."""
    return Cell.of(text)


def _as_cell(cell: str | Text | Cell) -> Cell:
    if isinstance(cell, Rounded):
        return Cell(plain_cell(str(cell)).text, number=cell.number)
    if isinstance(cell, str):
        return plain_cell(cell)
    return cell if isinstance(cell, Cell) else Cell.of(cell)


@lru_cache(maxsize=20_000)
def _tail(text: str) -> str:
    """The shape of what follows the whole part of a number: ".00" for 12.34."""
    whole = _WHOLE_PART.match(text)
    return re.sub(r"\d", "0", text[whole.end() :]) if whole else ""


@lru_cache(maxsize=2000)
def _lacking(tail: str, longest: str) -> str:
    """A gap is narrower than a digit, and four places have none, so gaps are counted apart."""
    gaps = longest.count(DIGIT_GAP) - tail.count(DIGIT_GAP)
    return DIGIT_GAP * gaps + longest.replace(DIGIT_GAP, "")[len(tail.replace(DIGIT_GAP, "")) :]
