"""Slides for the working group's meeting. They hold nothing that the report does not print."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import ceil

from reports.document import Document, Figure, Run, Table, Text, join, plain
from reports.document.digit_groups import with_grouped_digits
from reports.exhibits.figures.description import Figure as Plot
from reports.exhibits.figures.printed import to_png

from . import slide_deck
from .measurands import measurands_of
from .office_tables import column_widths, lines_of, note_text
from .outline import credits_of
from .plain_text import in_line, spelled_out
from .slide_deck import BOTTOM, ROOM, TOP, Deck

# The title of each slide on a measurand, by the key of its plot or table.
_SLIDES = {
    "results-plot": "results",
    "reported": "results as reported",
    "candidates-plot": "candidate reference values",
    "doe-plot": "degrees of equivalence",
    "doe-relative-plot": "relative degrees of equivalence",
    "linked-plot": "linked degrees of equivalence",
    "doe": "degrees of equivalence",
}
_CHARACTER_CM, _LINE_CM, _ROW_MARGINS_CM = 0.25, 0.6, 0.14
_CHARACTERS_A_REMARK_LINE = 170
# A slide cannot grow. The report has the whole text.
_LONGEST_CELL, _LONGEST_REMARK, _MOST_REMARK_LINES = 150, 650, 8


def render_slides(
    document: Document, progress: Callable[[float], object] = lambda _: None
) -> bytes:
    document = with_grouped_digits(document)
    title = plain(join(f"{document.code}: {document.title}"))
    deck = Deck(title, f"{document.code} · {document.edition}", document.notice)
    deck.cover(title, list(filter(None, [document.kind, *credits_of(document), document.edition])))
    shown = list(contents_of(document))
    for done, (heading, block) in enumerate(shown, 1):
        if isinstance(block, Table):
            _table(deck, heading, block)
        else:
            _plot(deck, heading, block)
        progress(done / (len(shown) + 1))
    return deck.content()


def contents_of(document: Document) -> Iterator[tuple[str, Table | Figure]]:
    """Each table and plot that gets slides, with their title."""
    blocks: dict[str, Table | Figure] = {table.key: table for table in document.tables()}
    blocks |= {figure.key: figure for figure in document.figures()}
    titles = {"participants-table": "Participants"} | {
        f"{slug}--{key}": f"{name}: {title}"
        for slug, name in measurands_of(document).items()
        for key, title in _SLIDES.items()
    }
    return ((title, blocks[key]) for key, title in titles.items() if key in blocks)


def _plot(deck: Deck, title: str, figure: Figure) -> None:
    slide, caption = deck.slide(title), [_shortened(figure.caption, _LONGEST_REMARK)]
    below = _height_of(caption)
    png = to_png(Plot.from_dict(figure.description), dpi=280)
    slide_deck.add_picture(slide, png, spelled_out(figure.caption), BOTTOM - TOP - below)
    slide_deck.add_remarks(slide, caption, below)


def _table(deck: Deck, title: str, table: Table) -> None:
    lines = [[_shortened(cell, _LONGEST_CELL) for cell in line] for line in lines_of(table)]
    widths = column_widths(table, lines, ROOM - 0.5, _CHARACTER_CM)
    spread = min(2, (ROOM - 0.5) / sum(widths))  # the reader's font may be wider than ours
    widths = [width * spread for width in widths]
    heights = [_row_height(line, widths) for line in lines]
    notes = _notes(table)
    below = _height_of(notes)
    numeric = [column.numeric for column in table.columns]
    for position, rows in enumerate(_pages(heights, BOTTOM - TOP - below)):
        slide = deck.slide(f"{title} (continued)" if position else title)
        slide_deck.add_table(
            slide, [lines[row] for row in rows], widths, [heights[row] for row in rows], numeric
        )
        if notes:
            slide_deck.add_remarks(slide, notes, below)


def _pages(heights: list[float], room: float) -> list[list[int]]:
    """The lines of each slide, which all open with the headings."""
    pages = [[0]]
    for line, height in enumerate(heights[1:], 1):
        if len(pages[-1]) > 1 and sum(heights[each] for each in pages[-1]) + height > room:
            pages.append([0])
        pages[-1].append(line)
    return pages


def _row_height(line: list[Text], widths: list[float]) -> float:
    needed = (
        ceil(len(plain(cell)) * _CHARACTER_CM / width)
        for cell, width in zip(line, widths, strict=True)
    )
    return _ROW_MARGINS_CM + _LINE_CM * max(1, *needed)


def _notes(table: Table) -> list[Text]:
    notes = [_shortened(note_text(note), _LONGEST_REMARK) for note in table.notes]
    kept = len(notes)
    while _lines_in(notes[:kept]) > _MOST_REMARK_LINES:
        kept -= 1
    return notes[:kept] + [join("The report has further notes.")] * (kept < len(notes))


def _lines_in(remarks: list[Text]) -> int:
    return sum(ceil(len(plain(text)) / _CHARACTERS_A_REMARK_LINE) for text in remarks)


def _height_of(remarks: list[Text]) -> float:
    return 0.3 + 0.47 * _lines_in(remarks)


def _shortened(text: Text, most: int) -> Text:
    """Cut between words, so that no number loses digits."""
    kept: list[Run] = []
    for run in in_line(text):
        if len(run.text) > most:
            return join(*kept, replace(run, text=run.text[:most].rpartition(" ")[0]), " …")
        kept.append(run)
        most -= len(run.text)
    return tuple(kept)
