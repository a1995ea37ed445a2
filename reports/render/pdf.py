"""A document as PDF, set by Typst from `report.typ` and `formula.typ`."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, is_dataclass, replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import matplotlib
import typst

from reports.document import (
    Block,
    Document,
    Equation,
    Figure,
    Items,
    Picture,
    Reference,
    Run,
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
from .pictures import as_svg
from .plain_text import spelled_out

_TEMPLATES = ("formula.typ", "report.typ")
_CHARACTERS_A_LINE, _HALF_A_PAGE = 110, 28  # lines
# Tags serve screen readers, but take some 200 bytes of the file for each cell.
_MOST_TAGGED_CELLS = 50_000


def render_pdf(document: Document, progress: Callable[[float], object] = lambda _: None) -> bytes:
    runs = _Runs()
    document = rewritten(with_grouped_digits(replace(document, set_aside=(), spare=())), runs.note)
    blocks = list(_within(block for section in document.walk() for block in section.blocks))
    for reference in (block for block in blocks if isinstance(block, Reference)):
        runs.note(reference.text)
    drawn, pictures = [block for block in blocks if isinstance(block, Figure | Picture)], {}
    for done, block in enumerate(drawn, 1):
        pictures[block.key] = _svg(block)
        progress(0.7 * done / len(drawn))
    tables = [block for block in blocks if isinstance(block, Table)]
    equations = [block.latex for block in blocks if isinstance(block, Equation)]
    report = {
        "document": stored.dump(document),
        "edition": document.edition,
        "credits": credits_of(document),
        "front": len(front_matter(document)),
        "new_pages": on_new_pages(document),
        "numbers": document.numbers(),
        "targets": runs.targets,
        "described": {block.key: spelled_out(block.caption) for block in drawn},
        "padding": {table.key: table.padding() for table in tables},
        "short": [table.key for table in tables if _is_short(table)],
        "pictures": pictures,
        "inline": {latex: _tree(formula_of(latex, display=False)) for latex in runs.formulas},
        "displayed": {latex: _displayed(formula_of(latex, display=True)) for latex in equations},
    }
    source = json.dumps(report, ensure_ascii=False)
    pdf = typst.compile(
        b"".join(files(__package__).joinpath(name).read_bytes() for name in _TEMPLATES),
        font_paths=_fonts(system=bool(OTHER_SCRIPTS.search(source))),
        sys_inputs={"report": source},
        format="pdf",
        pdf_tags=sum(len(t.rows) * len(t.columns) for t in tables) <= _MOST_TAGGED_CELLS,
    )
    assert isinstance(pdf, bytes)
    return pdf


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


@cache
def _fonts(*, system: bool) -> typst.Fonts:
    shipped = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return typst.Fonts(include_system_fonts=system, font_paths=[str(shipped)])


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
