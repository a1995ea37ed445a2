"""Slides for the working group's meeting. They hold nothing that the report does not print."""

from collections.abc import Callable, Collection
from dataclasses import replace
from fnmatch import fnmatchcase
from math import ceil

from reports.document import Document, Figure, Run, Table, Text, join, plain
from reports.document.digit_groups import with_grouped_digits
from reports.document.keys import IN_DETAIL
from reports.exhibits.figures.description import Figure as Plot
from reports.exhibits.figures.printed import to_png

from . import slide_deck
from .measurands import measurands_of
from .office_tables import column_widths, lines_of, note_text
from .outline import credits_of
from .plain_text import in_line, spelled_out
from .slide_deck import BOTTOM, ROOM, TOP, Deck

# The keys of a measurand's plots and tables, in the order of its slides.
_SLIDES = (
    "results-plot",
    "artefact-*-plot",
    "reported",
    "candidates-plot",
    "doe-plot",
    "doe-artefact-*-plot",
    "doe-relative-plot",
    "linked-plot",
    "doe",
    "doe-laboratories-plot",
    "doe-laboratories",
)
_OF_ALL = (
    "participants-table",
    "artefacts-table",
    "schedule-table",
    "institutes-table",
    "nominal-plot",
)
_CHARACTER_CM, _LINE_CM, _ROW_MARGINS_CM = 0.25, 0.6, 0.14
_CHARACTERS_A_REMARK_LINE = 150
# A slide cannot grow. The report has the whole text.
_LONGEST_TITLE, _LONGEST_CELL, _LONGEST_REMARK, _MOST_REMARK_LINES = 120, 150, 650, 8


def render_slides(
    document: Document, progress: Callable[[float], object] = lambda _: None
) -> bytes:
    document = with_grouped_digits(document)
    title = plain(join(f"{document.code}: {document.title}"))
    deck = Deck(title, f"{document.code} · {document.edition}", document.notice)
    deck.cover(title, list(filter(None, [document.kind, *credits_of(document), document.edition])))
    shown = contents_of(document)
    for done, block in enumerate(shown, 1):
        if isinstance(block, Table):
            _table(deck, block)
        else:
            _plot(deck, block)
        progress(done / (len(shown) + 1))
    return deck.content()


def contents_of(document: Document) -> list[Table | Figure]:
    """The tables and plots that get slides. The detail of many measurands would take hundreds."""
    blocks: dict[str, Table | Figure] = {table.key: table for table in document.tables()}
    blocks |= {figure.key: figure for figure in document.figures()}
    overall = [blocks[key] for key in _OF_ALL if key in blocks]
    if any(section.key.endswith(IN_DETAIL) for section in document.walk()):
        return overall
    keys = (f"{slug}--{key}" for slug in measurands_of(document) for key in _SLIDES)
    return overall + [blocks[key] for wanted in keys for key in _matching(wanted, blocks)]


def _matching(wanted: str, keys: Collection[str]) -> list[str]:
    if "*" in wanted:
        return [key for key in keys if fnmatchcase(key, wanted)]
    return [wanted] * (wanted in keys)


def _title(text: Text) -> str:
    """From the report's own words, which depend on the kind of comparison."""
    return plain(_shortened(join(spelled_out(text)), _LONGEST_TITLE))


def _plot(deck: Deck, figure: Figure) -> None:
    plot, caption = (
        Plot.from_dict(figure.description),
        [_shortened(figure.caption, _LONGEST_REMARK)],
    )
    slide, below = deck.slide(_title(join(plot.title))), _height_of(caption)
    png = to_png(plot, dpi=280)
    slide_deck.add_picture(slide, png, spelled_out(figure.caption), BOTTOM - TOP - below)
    slide_deck.add_remarks(slide, caption, below)


def _table(deck: Deck, table: Table) -> None:
    title = _title(table.caption)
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
