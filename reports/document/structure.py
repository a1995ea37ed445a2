"""The sections of a report and what they hold.

Keys of sections, tables and figures are unique in a document and stay the same from version to
version: comments hang on them, and versions are compared by them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any, TypeVar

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


@dataclass(frozen=True)
class Picture:
    """The authors' own. It is numbered among the figures."""

    key: str
    caption: Text
    media_type: str  # "image/png" or "image/jpeg"
    data: str  # base64
    width: int  # in pixels
    height: int


@dataclass(frozen=True)
class Equation:
    key: str
    latex: str


@dataclass(frozen=True)
class Reference:
    """One entry of the list of references."""

    key: str
    text: Text


Block = Paragraph | Heading | Items | Table | Figure | Picture | Equation | Reference
Captioned = Table | Figure | Picture
Keyed = Captioned | Equation | Reference
B = TypeVar("B", bound=Block)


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
    groups: tuple[str, ...] = ()  # the working groups
    coordinated_by: tuple[str, ...] = ()
    groups_digits: bool = False  # long decimals are shown in threes
    # Not printed: what the authors hid or reworded, as it was generated, and the tables that
    # only the workbook needs.
    set_aside: tuple[Section, ...] = ()
    spare: tuple[Table, ...] = ()

    @property
    def edition(self) -> str:
        return f"{self.stage}, {self.version}, {self.date}"

    def walk(self) -> Iterator[Section]:
        for section in self.sections:
            yield from section.walk()

    def blocks(self, kind: type[B]) -> list[B]:
        return [b for section in self.walk() for b in section.blocks if isinstance(b, kind)]

    def tables(self) -> list[Table]:
        return self.blocks(Table)

    def figures(self) -> list[Figure]:
        return self.blocks(Figure)

    def every_table(self) -> dict[str, Table]:
        """By key, printed or not."""
        hidden = (b for section in self.set_aside for b in section.blocks if isinstance(b, Table))
        return {table.key: table for table in (*self.spare, *hidden, *self.tables())}

    def numbers(self) -> dict[str, str]:
        """By key: "2.1", "Appendix A", "Table 3", "Figure 1", "(2)" for an equation, and "[4]" for
        a reference. Every format uses these."""
        numbers: dict[str, str] = {}
        series: tuple[tuple[str, Sequence[Keyed]], ...] = (
            ("Table {}", self.tables()),
            (
                "Figure {}",
                [b for s in self.walk() for b in s.blocks if isinstance(b, Figure | Picture)],
            ),
            ("({})", self.blocks(Equation)),
            ("[{}]", self.blocks(Reference)),
        )
        for form, blocks in series:
            numbers |= {block.key: form.format(n) for n, block in enumerate(blocks, 1)}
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
                if isinstance(block, Captioned):
                    places[block.key] = f"{numbers[block.key]}. {plain(block.caption)}"
        return places


def _section_numbers(section: Section, number: str) -> dict[str, str]:
    numbers = {section.key: number}
    for position, child in enumerate(section.sections, 1):
        numbers |= _section_numbers(child, f"{number}.{position}")
    return numbers
