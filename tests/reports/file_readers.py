"""Read back what the renderers wrote."""

from html.parser import HTMLParser
from io import BytesIO

import docx
import pypdf


def pdf_pages(pdf):
    return [page.extract_text() for page in pypdf.PdfReader(BytesIO(pdf)).pages]


def squeezed(text):
    return "".join(text.replace("\u200b", "").split())


def word_tables(content):
    return [
        [[cell.text.strip("\u2007\u2008\u200b") for cell in row.cells] for row in table.rows]
        for table in docx.Document(BytesIO(content)).tables
    ]


def word_text(content):
    paragraphs = [paragraph.text for paragraph in docx.Document(BytesIO(content)).paragraphs]
    cells = [cell for table in word_tables(content) for row in table for cell in row]
    return "\n".join(paragraphs + cells)


class Page(HTMLParser):
    """The text and tags of a page, and the cells of each of its named tables."""

    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.tables = "", set(), {}
        self._rows, self._in_cell = [], False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        if tag == "table":
            self._rows = self.tables.setdefault(dict(attrs).get("data-name"), [])
        elif tag == "tr":
            self._rows.append([])
        elif tag in ("td", "th"):
            self._rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self._in_cell:
            self._rows[-1][-1] += data
