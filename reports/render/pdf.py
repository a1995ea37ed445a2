"""A document as PDF, set by Typst from `report.typ` and `formula.typ`."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

import matplotlib

from reports.document import (
    Block,
    Document,
    Equation,
    Figure,
    Items,
    Picture,
    Reference,
    Run,
    Section,
    Table,
    Text,
    plain,
    stored,
)
from reports.document.digit_groups import with_grouped_digits
from reports.document.equations import formula_of
from reports.document.formula import Formula, Grid, Operator
from reports.document.rewriting import rewritten
from reports.exhibits.figures.description import Figure as Plot
from reports.exhibits.figures.fonts import OTHER_SCRIPTS
from reports.exhibits.figures.printed import to_svg

from .outline import credits_of, front_matter, on_new_pages
from .pdf_parts import Piece, typeset_in_parts
from .pictures import as_svg
from .plain_text import spelled_out
from .typesetter import typeset

_CHARACTERS_A_LINE, _HALF_A_PAGE = 110, 28  # lines
_TEXT_WIDTH = 453  # points, which is 16 cm
_MANY_COLUMNS, _NARROW = 7, ".\u202f()"
# A longer report is set in parts. It then has no tags for screen readers, which cannot be joined.
_MOST_CELLS_AT_ONCE = 35_000


def render_pdf(document: Document, progress: Callable[[float], object] = lambda _: None) -> bytes:
    runs = _Runs()
    document = rewritten(with_grouped_digits(replace(document, set_aside=(), spare=())), runs.note)
    blocks = list(_within(block for section in document.walk() for block in section.blocks))
    for reference in (block for block in blocks if isinstance(block, Reference)):
        runs.note(reference.text)
    tables = [block for block in blocks if isinstance(block, Table)]
    at_once = sum(len(each.rows) * len(each.columns) for each in tables) <= _MOST_CELLS_AT_ONCE
    drawing = 0.7 if at_once else 0.25  # its share of the time
    drawn, pictures = [block for block in blocks if isinstance(block, Figure | Picture)], {}
    for done, block in enumerate(drawn, 1):
        pictures[block.key] = _svg(block)
        progress(drawing * done / len(drawn))
    equations = [block.latex for block in blocks if isinstance(block, Equation)]
    pieces, numbers = list(_pieces(document)), document.numbers()
    common = {
        "document": stored.dump(replace(document, sections=())),
        "edition": document.edition,
        "credits": credits_of(document),
        "targets": {key: None for key in runs.targets if key in numbers},
        "inline": {latex: _tree(formula_of(latex, display=False)) for latex in runs.formulas},
        "displayed": {latex: _displayed(formula_of(latex, display=True)) for latex in equations},
        "tagged": at_once,
    }
    by_key: dict[str, dict[str, Any]] = {
        "numbers": numbers,
        "described": {block.key: spelled_out(block.caption) for block in drawn},
        "padding": {table.key: table.padding() for table in tables},
        "scales": {table.key: _scale(table) for table in tables},
        "short": {table.key: None for table in tables if _is_short(table)},
        "pictures": pictures,
    }
    texts = json.dumps([common, pieces, pictures], ensure_ascii=False)
    shipped = str(Path(matplotlib.get_data_path(), "fonts", "ttf"))
    common["fonts"] = {"folder": shipped, "system": bool(OTHER_SCRIPTS.search(texts))}
    del texts

    def source(some: Sequence[Piece]) -> dict[str, Any]:
        keys = set(_keys(some))
        own = {name: {k: all_[k] for k in all_ if k in keys} for name, all_ in by_key.items()}
        return common | own | {"pieces": some}

    if at_once:
        return typeset(source(pieces))
    return typeset_in_parts(pieces, source, lambda done: progress(drawing + (1 - drawing) * done))


def _pieces(document: Document) -> Iterator[Piece]:
    """All that is printed, in one flat row that can be cut anywhere."""
    numbers, new_pages = document.numbers(), on_new_pages(document)

    def of(section: Section, level: int, listed: bool) -> Iterator[Piece]:
        yield {
            "type": "section",
            "key": section.key,
            "title": section.title,
            "number": numbers[section.key],
            "level": level,
            "listed": listed,
            "on_new_page": section.key in new_pages,
        }
        yield from stored.dump(section.blocks)
        for child in section.sections:
            yield from of(child, level + 1, listed=section.numbering != "appendix")

    yield {"type": "title"}
    front = len(front_matter(document))
    for position, chapter in enumerate(document.sections):
        if position == front:  # a protocol has no numbered chapter, and so no contents
            yield {"type": "contents"}
        yield from of(chapter, 1, listed=True)


def _keys(pieces: Iterable[Piece]) -> Iterator[str]:
    for piece in pieces:
        if "key" in piece:
            yield piece["key"]
        for item in piece.get("items", ()):
            yield from _keys(item)


class _Runs:
    """What the texts of a document call for, gathered in reading order."""

    def __init__(self) -> None:
        self.formulas: dict[str, None] = {}
        self.targets: dict[str, None] = {}
        self._footnotes: set[Run] = set()

    def note(self, text: Text) -> Text:
        """In what it returns, a footnote that has been met before is only its number."""
        return tuple(map(self._run, text))

    def _run(self, run: Run) -> Run:
        if run.math:
            self.formulas[run.text] = None
        if run.target:
            self.targets[run.target] = None
        if not run.footnote:
            return run
        if run in self._footnotes:
            return Run(run.text, superscript=True)
        self._footnotes.add(run)
        return replace(run, footnote=self.note(run.footnote))


def _tree(part: Any) -> Any:
    """A formula as `formula.typ` reads it."""
    if isinstance(part, tuple):
        return list(map(_tree, part))
    if not is_dataclass(part):
        return part
    node = {field.name: _tree(getattr(part, field.name)) for field in fields(part)}
    large = isinstance(part, Operator) and part.large
    return node | {"type": type(part).__name__.lower(), "large": large, "alone": False}


def _displayed(formula: Formula) -> Any:
    """Typst breaks lines only in a whole equation. Beside anything else, they are a matrix."""
    tree = _tree(formula)
    if len(formula) == 1 and isinstance(formula[0], Grid):
        tree[0]["alone"] = True
    return tree


def _svg(block: Figure | Picture) -> str:
    if isinstance(block, Picture):
        return as_svg(block)
    return to_svg(Plot.from_dict(block.description)).decode()


def _within(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield block
        if isinstance(block, Items):
            for item in block.items:
                yield from _within(item)


def _is_short(table: Table) -> bool:
    """Whether it surely fits half a page. Having Typst measure it would double the time."""

    def lines(text: str, width: int) -> int:
        return sum(1 + len(line) // width for line in text.split("\n"))

    width = max(1, _CHARACTERS_A_LINE // len(table.columns))
    rows = sum(max(lines(plain(cell.text), width) for cell in row) for row in table.rows)
    around = [table.caption, *(note.text for note in table.notes)]
    return rows + sum(lines(plain(text), _CHARACTERS_A_LINE) for text in around) <= _HALF_A_PAGE


def _scale(table: Table) -> float:
    """Below 1 for a table that is too wide for the page, since numbers cannot be broken."""

    def width(text: str, numeric: bool) -> float:
        """In ems, of a number or of the longest word."""
        longest = text if numeric else max(text.split(" "), key=len)
        return 0.5 * min(len(longest), 40 if numeric else 12) - 0.25 * sum(
            map(longest.count, _NARROW)
        )

    count, ems = len(table.columns), 0.0
    if count < _MANY_COLUMNS:
        return 1
    for index, column in enumerate(table.columns):
        heading = max(width(plain(column.heading), False), width(f"({column.unit})", True))
        ems += max(
            [heading, *(width(plain(row[index].text), column.numeric) for row in table.rows)]
        )
    size, inset = (8, 3.5) if count > 8 else (9, 5)  # as `report.typ` has them
    return min(1, _TEXT_WIDTH / (ems * size + 2 * inset * count))
