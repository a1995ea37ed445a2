"""The sections of a report and what they hold.

Keys of sections, tables and figures are unique in a document and stay the same from version to
version: comments hang on them, and versions are compared by them.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from .table import Table
from .text import Text, plain


@dataclass(frozen=True)
class Paragraph:
    text: Text


@dataclass(frozen=True)
class Heading:
    """An unnumbered heading inside a section."""

    text: Text


@dataclass(frozen=True)
class Items:
    items: tuple[tuple["Block", ...], ...]
    first_number: int | None = None  # None for bullets


@dataclass(frozen=True)
class Figure:
    key: str
    caption: Text
    description: dict[str, Any]  # what `reports.exhibits.figures` draws


Block = Paragraph | Heading | Items | Table | Figure


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: tuple[Block, ...] = ()
    sections: tuple["Section", ...] = ()
    numbering: str = "number"  # "number", "appendix" or "none"

    def walk(self) -> Iterator["Section"]:
        yield self
        for section in self.sections:
            yield from section.walk()


@dataclass(frozen=True)
class Author:
    name: str
    institute: str


@dataclass(frozen=True)
class Document:
    code: str
    title: str
    stage: str  # "Draft A", "Draft B" or "Final report"
    version: str
    date: str
    sections: tuple[Section, ...]
    kind: str = ""
    authors: tuple[Author, ...] = ()
    institutes: tuple[str, ...] = ()
    notice: str = ""  # on every page: that it is confidential, or superseded

    @property
    def edition(self) -> str:
        return f"{self.stage}, {self.version}, {self.date}"

    def walk(self) -> Iterator[Section]:
        for section in self.sections:
            yield from section.walk()

    def tables(self) -> list[Table]:
        return [b for section in self.walk() for b in section.blocks if isinstance(b, Table)]

    def figures(self) -> list[Figure]:
        return [b for section in self.walk() for b in section.blocks if isinstance(b, Figure)]

    def numbers(self) -> dict[str, str]:
        """By key: "2.1", "Appendix A", "Table 3", "Figure 1". Every format uses these."""
        numbers = {table.key: f"Table {n}" for n, table in enumerate(self.tables(), 1)}
        numbers |= {figure.key: f"Figure {n}" for n, figure in enumerate(self.figures(), 1)}
        numbers |= {section.key: "" for section in self.walk()}
        body = [section for section in self.sections if section.numbering == "number"]
        for position, section in enumerate(body, 1):
            numbers |= _section_numbers(section, str(position))
        appendices = [section for section in self.sections if section.numbering == "appendix"]
        for letter, section in zip(ascii_uppercase, appendices, strict=False):
            numbers |= _section_numbers(section, letter) | {section.key: f"Appendix {letter}"}
        return numbers

    def places(self) -> dict[str, str]:
        """By key, in reading order: the name of each place that can take a comment."""
        numbers, places = self.numbers(), {}
        for section in self.walk():
            places[section.key] = f"{numbers[section.key]} {section.title}".strip()
            for block in section.blocks:
                if isinstance(block, Table | Figure):
                    places[block.key] = f"{numbers[block.key]}. {plain(block.caption)}"
        return places


def _section_numbers(section: Section, number: str) -> dict[str, str]:
    numbers = {section.key: number}
    for position, child in enumerate(section.sections, 1):
        numbers |= _section_numbers(child, f"{number}.{position}")
    return numbers
