"""Text, prose and tables as HTML. Everything is escaped here, so the results are safe strings."""

import re
from collections.abc import Container, Iterable, Mapping
from html import escape
from urllib.parse import quote, unquote
from zlib import crc32

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from reports.document import (
    Block,
    Cell,
    Column,
    Equation,
    Heading,
    Items,
    Paragraph,
    Picture,
    Reference,
    Run,
    Table,
    Text,
)

from .mathml import mathml
from .pictures import data_uri
from .plain_text import spelled_out

_TAGS = {"code": "code", "italic": "i", "bold": "b", "subscript": "sub", "superscript": "sup"}
_TARGET = re.compile(r'<a class="target" href="#([^"]*)"')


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
        spelled_out(table.caption),
        table.key,
        _label(number),
        text_html(table.caption),
        _joined(_heading(column) for column in table.columns),
        _joined(rows),
        _joined(notes),
    )


def prose_html(blocks: Iterable[Block], numbers: Mapping[str, str] | None = None) -> SafeString:
    """Any block but a `Figure`. `numbers` are those of `Document.numbers`.

    A numbered equation or reference has its key as its id. A table or a picture gets that from the
    page, with the place for its comments.
    """
    return _joined(_block(block, numbers or {}) for block in blocks)


def across_pages(html: SafeString, on_this_page: Container[str]) -> SafeString:
    """For a report in several pages: a link to any other key leads to the page that holds it."""

    def link(found: re.Match[str]) -> str:
        key = found[1]
        return found[0] if unquote(key) in on_this_page else f'<a href="?at={key}#{key}"'

    return mark_safe(_TARGET.sub(link, html))


def _block(block: Block, numbers: Mapping[str, str]) -> str:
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
            return table_html(block, numbers.get(block.key, ""))
        case Picture():
            return _picture(block, numbers.get(block.key, ""))
        case Equation() | Reference():
            return _with_number(block, numbers.get(block.key, ""))
    raise TypeError("A figure is drawn by the page that holds it.")


def _label(number: str) -> SafeString:
    return format_html("<b>{}.</b> ", number) if number else mark_safe("")


def _picture(picture: Picture, number: str) -> str:
    return format_html(
        '<figure class="picture"><img src="{}" width="{}" height="{}" alt="{}">'
        '<figcaption class="caption">{}{}</figcaption></figure>',
        data_uri(picture),
        picture.width,
        picture.height,
        spelled_out(picture.caption),
        _label(number),
        text_html(picture.caption),
    )


def _with_number(block: Equation | Reference, number: str) -> str:
    name, label = (
        (f' id="{escape(block.key)}"', f"<span>{escape(number)}</span>") if number else ("", "")
    )
    if isinstance(block, Reference):
        return f'<p class="reference"{name}>{label} <span>{text_html(block.text)}</span></p>'
    formula = f'<div class="formula">{mathml(block.latex, display=True)}</div>'
    return f'<div class="equation"{name}>{formula}{label}</div>'


def _run(run: Run) -> str:
    html = escape(run.text).replace("\n", "<br>")
    if not run.styled:
        return html
    if run.footnote:
        return _footnote(html, text_html(run.footnote))
    if run.math:
        return mathml(run.text, display=False)
    for style, tag in _TAGS.items():
        if getattr(run, style):
            html = f"<{tag}>{html}</{tag}>"
    if run.link:
        return f'<a href="{escape(run.link)}" rel="noreferrer">{html}</a>'
    return f'<a class="target" href="#{quote(run.target)}">{html}</a>' if run.target else html


def _footnote(number: str, note: str) -> str:
    """The browser opens and closes it, by pointer or keyboard, with no script."""
    name = f"footnote-{crc32(f'{number} {note}'.encode()):x}"
    return (
        f'<button type="button" class="footnote-mark" popovertarget="{name}" '
        f'aria-label="Footnote {number}">{number}</button>'
        f'<span class="footnote" id="{name}" role="note" popover><sup>{number}</sup> {note}</span>'
    )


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
