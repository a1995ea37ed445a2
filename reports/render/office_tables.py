"""A table for Word or a slide, neither of which lines up decimals or fits columns itself."""

from reports.document import Cell, Column, Note, Run, Table, Text, join
from reports.document.table import DIGIT_GAP

from .plain_text import spelled_out

_CELL_MARGINS_CM = 0.45


def lines_of(table: Table) -> list[list[Text]]:
    """The headings, and then each row."""
    rows = zip(table.rows, table.padding(), strict=True)
    return [list(map(_heading, table.columns)), *(list(map(_cell, *row)) for row in rows)]


def note_text(note: Note) -> Text:
    return join(raised(note.mark), " " if note.mark else "", note.text)


def raised(mark: str) -> Run:
    return Run(mark, superscript=True)


def _heading(column: Column) -> Text:
    return join(column.heading, f"\n({column.unit})" if column.unit else "")


def _cell(cell: Cell, pad: str) -> Text:
    # A figure space is as wide as a digit, and a punctuation space as a full stop.
    spaces = "".join({"0": "\u2007", DIGIT_GAP: DIGIT_GAP}.get(each, "\u2008") for each in pad)
    # Word drops spaces at the end of a line unless something follows them.
    return join(cell.text, raised(",".join(cell.marks)), spaces + "\u200b" if spaces else "")


def column_widths(
    table: Table, lines: list[list[Text]], room: float, character: float
) -> list[float]:
    """In cm. No word or number is broken; the room that is left goes to the longer texts."""
    least, wanted = [], []
    for column, cells in zip(table.columns, zip(*lines, strict=True), strict=True):
        heading, *texts = (
            spelled_out(tuple(run for run in cell if not run.footnote)) for cell in cells
        )
        words = texts if column.numeric else [word for text in texts for word in text.split(" ")]
        unbroken = max(map(len, [*words, *heading.split(), column.unit + "()"]))
        least.append(_CELL_MARGINS_CM + character * min(unbroken, 24))
        longest = max(unbroken, *map(len, [*texts, *heading.split("\n")]))
        wanted.append(_CELL_MARGINS_CM + character * min(longest, 90))
    if sum(wanted) <= room:
        # Spread over the page, unless that would leave a few columns far apart.
        return [w * room / sum(wanted) for w in wanted] if len(wanted) > 4 else wanted
    if sum(least) >= room:
        return [width * room / sum(least) for width in least]
    share = (room - sum(least)) / (sum(wanted) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
