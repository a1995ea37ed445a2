"""Text, prose and tables as HTML. Everything is escaped here, so the results are safe strings."""

from collections.abc import Iterable
from html import escape

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from reports.document import Block, Cell, Column, Heading, Items, Paragraph, Run, Table, Text, plain

_TAGS = {"code": "code", "italic": "i", "bold": "b", "subscript": "sub", "superscript": "sup"}


def text_html(text: Text) -> SafeString:
    return _joined(_run(run) for run in text)


def table_html(table: Table, number: str = "") -> SafeString:
    """`number` is put before the caption, as in "Table 3"."""
    rows = (
        "<tr>" + "".join(map(_cell, range(len(row)), table.columns, row, pads)) + "</tr>"
        for row, pads in zip(table.rows, table.padding(), strict=True)
    )
    notes = (
        format_html('<p class="table-note">{} {}</p>', _marks([note.mark]), text_html(note.text))
        for note in table.notes
    )
    return format_html(
        '<div class="table-wrap" role="region" tabindex="0" aria-label="{}">'
        '<table class="data" data-name="{}"><caption>{}{}</caption>'
        "<thead><tr>{}</tr></thead><tbody>{}</tbody></table></div>{}",
        plain(table.caption),
        table.key,
        format_html("<b>{}.</b> ", number) if number else "",
        text_html(table.caption),
        _joined(_heading(column) for column in table.columns),
        _joined(rows),
        _joined(notes),
    )


def prose_html(blocks: Iterable[Block], numbers: object = None) -> SafeString:
    return _joined(_block(block) for block in blocks)


def _block(block: Block) -> str:
    match block:
        case Paragraph():
            return f"<p>{text_html(block.text)}</p>"
        case Heading():
            return f'<p class="run-in"><b>{text_html(block.text)}</b></p>'
        case Items():
            items = "".join(f"<li>{prose_html(item)}</li>" for item in block.items)
            if block.first_number is None:
                return f"<ul>{items}</ul>"
            return f'<ol start="{block.first_number:d}">{items}</ol>'
        case Table():
            return table_html(block)
    return f"<p>{escape(block.key)}</p>"


def _run(run: Run) -> str:
    html = escape(run.text).replace("\n", "<br>")
    if not run.styled:
        return html
    for style, tag in _TAGS.items():
        if getattr(run, style):
            html = f"<{tag}>{html}</{tag}>"
    return f'<a href="{escape(run.link)}" rel="noreferrer">{html}</a>' if run.link else html


def _heading(column: Column) -> str:
    unit = f' <span class="unit">({escape(column.unit)})</span>' if column.unit else ""
    numeric = ' class="num"' if column.numeric else ""
    return f'<th scope="col"{numeric}>{text_html(column.heading)}{unit}</th>'


def _cell(position: int, column: Column, cell: Cell, pad: str) -> str:
    text, marks = "".join(map(_run, cell.text)), _marks(cell.marks) if cell.marks else ""
    if column.numeric:
        # The style sheet draws data-pad unseen, so that copying the cell gives only the number.
        padding = f' data-pad="{escape(pad)}"' if pad else ""
        return f'<td class="num"{padding}>{text}{marks}</td>'
    return f'<th scope="row">{text}{marks}</th>' if position == 0 else f"<td>{text}{marks}</td>"


def _marks(marks: Iterable[str]) -> SafeString:
    shown = ",".join(marks)
    return format_html('<sup class="mark">{}</sup>', shown) if shown else mark_safe("")


def _joined(escaped: Iterable[str]) -> SafeString:
    return mark_safe("".join(escaped))
