"""A document as PDF, set by Typst from `report.typ`."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.resources import files
from pathlib import Path

import matplotlib
import typst

from reports.document import Block, Document, Items, Table, plain, stored
from reports.exhibits.figures.description import Figure as Plot
from reports.exhibits.figures.fonts import OTHER_SCRIPTS
from reports.exhibits.figures.printed import to_svg

_CHARACTERS_A_LINE, _HALF_A_PAGE = 110, 28  # lines
# Tags serve screen readers, but take some 200 bytes of the file for each cell.
_MOST_TAGGED_CELLS = 50_000


def render_pdf(document: Document, progress: Callable[[float], object] = lambda _: None) -> bytes:
    figures, pictures = document.figures(), {}
    for done, figure in enumerate(figures, 1):
        pictures[figure.key] = to_svg(Plot.from_dict(figure.description)).decode()
        progress(0.7 * done / len(figures))
    tables = list(_tables(block for section in document.walk() for block in section.blocks))
    report = {
        "document": stored.dump(document),
        "edition": document.edition,
        "numbers": document.numbers(),
        "places": document.places(),
        "padding": {table.key: table.padding() for table in tables},
        "short": [table.key for table in tables if _is_short(table)],
        "pictures": pictures,
    }
    source = json.dumps(report, ensure_ascii=False)
    pdf = typst.compile(
        files(__package__).joinpath("report.typ").read_bytes(),
        font_paths=_fonts(system=bool(OTHER_SCRIPTS.search(source))),
        sys_inputs={"report": source},
        format="pdf",
        pdf_tags=sum(len(t.rows) * len(t.columns) for t in tables) <= _MOST_TAGGED_CELLS,
    )
    assert isinstance(pdf, bytes)
    return pdf


@cache
def _fonts(*, system: bool) -> typst.Fonts:
    shipped = Path(matplotlib.get_data_path(), "fonts", "ttf")
    return typst.Fonts(include_system_fonts=system, font_paths=[str(shipped)])


def _tables(blocks: Iterable[Block]) -> Iterator[Table]:
    for block in blocks:
        if isinstance(block, Table):
            yield block
        elif isinstance(block, Items):
            for item in block.items:
                yield from _tables(item)


def _is_short(table: Table) -> bool:
    """Whether it surely fits half a page. Having Typst measure it would double the time."""

    def lines(text: str, width: int) -> int:
        return sum(1 + len(line) // width for line in text.split("\n"))

    width = max(1, _CHARACTERS_A_LINE // len(table.columns))
    rows = sum(max(lines(plain(cell.text), width) for cell in row) for row in table.rows)
    around = [table.caption, *(note.text for note in table.notes)]
    return rows + sum(lines(plain(text), _CHARACTERS_A_LINE) for text in around) <= _HALF_A_PAGE
