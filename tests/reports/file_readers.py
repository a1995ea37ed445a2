"""Read back what the renderers wrote."""

from html.parser import HTMLParser
from io import BytesIO
from types import SimpleNamespace
from xml.etree import ElementTree
from zipfile import ZipFile

import docx
import pptx
import pypdf

_PADDING = "\u2007\u2008\u202f\u200b"


def pdf_pages(pdf):
    return [page.extract_text() for page in pypdf.PdfReader(BytesIO(pdf)).pages]


def squeezed(text):
    return "".join(text.replace("\u200b", "").split())


def word_tables(content):
    """Without those that only set an equation beside its number."""
    return [
        [[cell.text.strip(_PADDING) for cell in row.cells] for row in table.rows]
        for table in docx.Document(BytesIO(content)).tables
        if table.cell(0, 0).paragraphs[0].style.name != "Equation"
    ]


def word_text(content):
    paragraphs = [paragraph.text for paragraph in docx.Document(BytesIO(content)).paragraphs]
    cells = [cell for table in word_tables(content) for row in table for cell in row]
    return "\n".join(paragraphs + cells)


def office_part(content, name):
    """One XML part of an Office file, with the namespaces taken off its tags and attributes."""
    root = ElementTree.fromstring(ZipFile(BytesIO(content)).read(name))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
    return root


def slides(content):
    """Of each slide: its title, its other text, the rows of its table, and its pictures' number."""
    return [
        SimpleNamespace(
            title=slide.shapes.title.text,
            text="\n".join(shape.text for shape in slide.shapes if shape.has_text_frame),
            rows=[
                [cell.text.strip(_PADDING) for cell in row.cells]
                for shape in slide.shapes
                if getattr(shape, "has_table", False)
                for row in shape.table.rows
            ],
            pictures=sum(hasattr(shape, "image") for shape in slide.shapes),
        )
        for slide in pptx.Presentation(BytesIO(content)).slides
    ]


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
