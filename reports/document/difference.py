"""What changed between two versions of a document, place by place."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher

from .structure import (
    Block,
    Captioned,
    Document,
    Equation,
    Figure,
    Heading,
    Items,
    Paragraph,
    Picture,
    Reference,
    Section,
)
from .table import Cell, Table
from .text import Text, plain


@dataclass(frozen=True)
class Words:
    kind: str  # "same", "removed" or "added"
    text: str


@dataclass(frozen=True)
class CellChange:
    row: str
    column: str
    before: str
    after: str


@dataclass(frozen=True)
class Change:
    key: str
    place: str
    kind: str  # "added", "removed" or "changed"
    words: tuple[Words, ...] = ()
    cells: tuple[CellChange, ...] = ()


def differences(old: Document, new: Document) -> list[Change]:
    before, after = _parts(old), _parts(new)
    places = old.places() | new.places()
    changes = []
    if words := _changed_words(_front_matter(old), _front_matter(new)):
        changes.append(Change("title", "Title and authors", "changed", words))
    for key in after | before:
        was, now = before.get(key), after.get(key)
        words = _changed_words(_wording(was), _wording(now))
        cells = tuple(_changed_cells(was, now))
        redrawn = _drawing(was) != _drawing(now) or _layout(was, after) != _layout(now, before)
        if was is None or now is None or words or cells or redrawn:
            kind = "added" if was is None else "removed" if now is None else "changed"
            changes.append(Change(key, places[key], kind, words, cells))
    names = {key: _wording(after[key]).partition("\n")[0][:60] for key in before if key in after}
    orders = (list(_order(each.sections, names)) for each in (old, new))
    if moved := _changed(*orders):
        changes.append(Change("order", "The order of the parts", "changed", moved))
    return changes


def _drawing(part: Section | Captioned | None) -> object:
    if isinstance(part, Picture):
        return part.data
    return part.description if isinstance(part, Figure) else None


def _layout(part: Section | Captioned | None, in_both: Container[str]) -> list[int]:
    """How many paragraphs stand before each of a section's tables and figures."""
    layout, paragraphs = [], 0
    for block in part.blocks if isinstance(part, Section) else ():
        if not isinstance(block, Captioned):
            paragraphs += 1
        elif block.key in in_both and paragraphs:
            layout.append(paragraphs)
    return layout


def _order(sections: Iterable[Section], names: dict[str, str], depth: int = 0) -> Iterator[str]:
    """A line for each of the parts that have a name."""
    for section in sections:
        if section.key in names:
            kind = {"appendix": " (appendix)", "none": " (unnumbered)"}.get(section.numbering, "")
            yield f"{'– ' * depth}{names[section.key]}{kind}\n"
        keys = (block.key for block in section.blocks if isinstance(block, Captioned))
        yield from (f"{'– ' * (depth + 1)}{names[key]}\n" for key in keys if key in names)
        yield from _order(section.sections, names, depth + 1)


def _parts(document: Document) -> dict[str, Section | Captioned]:
    parts: dict[str, Section | Captioned] = {}
    for section in document.walk():
        parts[section.key] = section
        parts |= {block.key: block for block in section.blocks if isinstance(block, Captioned)}
    return parts


def _front_matter(document: Document) -> str:
    authors = (f"{author.name} ({author.institute})" for author in document.authors)
    return "\n".join([f"{document.code}: {document.title}", *authors, *document.institutes])


def _wording(part: Section | Captioned | None) -> str:
    match part:
        case Section():
            return "\n".join([part.title, *lines_of(part.blocks)])
        case Table():
            notes = (f"{note.mark} {plain(note.text)}" for note in part.notes)
            return "\n".join([_in_full(part.caption), *notes])
        case Figure() | Picture():
            return _in_full(part.caption)
    return ""


def lines_of(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Paragraph | Heading | Reference):
            yield _in_full(block.text)
        elif isinstance(block, Equation):
            yield block.latex
        elif isinstance(block, Items):
            for item in block.items:
                yield from lines_of(item)


def _in_full(text: Text) -> str:
    """With each footnote in its place."""
    return "".join(f" ({plain(run.footnote)})" if run.footnote else run.text for run in text)


def _changed_words(before: str, after: str) -> tuple[Words, ...]:
    if before == after:
        return ()
    return _changed(*(re.findall(r"[^\S\n]*\S+|\n", text) for text in (before, after)))


def _changed(old: list[str], new: list[str]) -> tuple[Words, ...]:
    if old == new:
        return ()
    words = []
    for verdict, i, j, k, m in SequenceMatcher(None, old, new).get_opcodes():
        if verdict == "equal":
            words.append(Words("same", "".join(old[i:j])))
        else:
            words += [Words("removed", "".join(old[i:j])), Words("added", "".join(new[k:m]))]
    return tuple(part for part in words if part.text)


def _changed_cells(before: object, after: object) -> Iterator[CellChange]:
    if not (isinstance(before, Table) and isinstance(after, Table)) or before == after:
        return
    old, new = _cells(before), _cells(after)
    for address in new | old:
        was, now = old.get(address, ""), new.get(address, "")
        if was != now:
            yield CellChange(address[0], address[2], was, now)


def _cells(table: Table) -> dict[tuple[str, int, str, int], str]:
    """By row name and column heading, so that a row that only moved is no change."""
    cells = {}
    columns = list(_counted(column.label for column in table.columns))
    names = _counted(plain(row[0].text) for row in table.rows)
    for name, row in zip(names, table.rows, strict=True):
        for column, cell in zip(columns, row, strict=True):
            cells[*name, *column] = _shown(cell)
    return cells


def _counted(names: Iterable[str]) -> Iterator[tuple[str, int]]:
    seen: Counter[str] = Counter()
    for name in names:
        seen[name] += 1
        yield name, seen[name]


def _shown(cell: Cell) -> str:
    return _in_full(cell.text) + (f" (note {', '.join(cell.marks)})" if cell.marks else "")
