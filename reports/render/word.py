"""A document as a Word file."""

from collections.abc import Callable, Iterable
from io import BytesIO
from itertools import takewhile

import docx
from docx.enum.table import WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Cm, Emu, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from reports.document import (
    Block,
    Cell,
    Column,
    Document,
    Figure,
    Heading,
    Items,
    Paragraph,
    Run,
    Section,
    Table,
    Text,
    join,
    plain,
)
from reports.exhibits.figures.description import Figure as Plot
from reports.exhibits.figures.printed import to_png, to_svg

from . import word_xml
from .word_styles import ACCENT, TEXT_WIDTH_CM, apply_styles

_SHORT_TABLE = 20  # rows; kept on one page
_CHARACTER_CM = 0.17
_CELL_MARGINS_CM = 0.45


def render_word(document: Document, progress: Callable[[float], object] = lambda _: None) -> bytes:
    writer = _Writer(document, progress)
    writer.title_page()
    front = list(takewhile(lambda section: section.numbering == "none", document.sections))
    for section in front:
        writer.section(section, 1)
    writer.contents()
    body = document.sections[len(front) :]
    appendices = [section for section in body if section.numbering == "appendix"]
    for section in body:
        writer.section(section, 1, new_page=section in (body[0], *appendices[:1]))
    output = BytesIO()
    writer.file.save(output)
    return output.getvalue()


class _Writer:
    def __init__(self, document: Document, progress: Callable[[float], object]) -> None:
        self.document, self.progress = document, progress
        self.numbers, self.places = document.numbers(), document.places()
        self.bookmarks = {key: number for number, key in enumerate(self.places, 1)}
        self.file = docx.Document()
        apply_styles(self.file)
        # Looking a style up by name is slow enough to matter in a table of many cells.
        self.style_ids = {style.name: style.style_id for style in self.file.styles}

    def paragraph(self, text: str | Text = "", style: str = "Normal") -> WordParagraph:
        return self.fill(self.file.add_paragraph(), join(text), style)

    def fill(self, paragraph: WordParagraph, text: Text, style: str) -> WordParagraph:
        paragraph._p.style = self.style_ids[style]
        for run in text:
            _add_run(paragraph, run)
        return paragraph

    def title_page(self) -> None:
        document, properties = self.document, self.file.core_properties
        properties.title = plain(join(f"{document.code}: {document.title}"))[:255]
        properties.author = properties.comments = ""
        self.running_heads()
        self.paragraph(document.kind).paragraph_format.space_before = Pt(30)
        self.paragraph(document.code, "Title")
        self.paragraph(document.title, "Subtitle")
        self.paragraph(document.edition)
        places = {name: str(number) for number, name in enumerate(document.institutes, 1)}
        authors = [
            join(", " if position else "", author.name, _raised(places.get(author.institute, "")))
            for position, author in enumerate(document.authors)
        ]
        if authors:
            self.paragraph(join(*authors))
        for name, number in places.items():
            self.paragraph(join(_raised(f"{number} " if authors else ""), name), "Affiliation")

    def running_heads(self) -> None:
        page = self.file.sections[0]
        page.different_first_page_header_footer = True
        head = join(self.document.code, "\t", self.document.edition)
        self.fill(page.header.paragraphs[0], head, "Header")
        for footer in (page.footer.paragraphs[0], page.first_page_footer.paragraphs[0]):
            footer.add_run(self.document.notice).font.color.rgb = RGBColor(0x9B, 0x1C, 0x1C)
            footer.add_run("\t")
            word_xml.add_field(footer, "PAGE")
            footer.add_run(" / ")
            word_xml.add_field(footer, "NUMPAGES")

    def contents(self) -> None:
        self.paragraph("Contents", "TOC Heading").paragraph_format.page_break_before = True
        entries = [
            (section, "toc 1" if section is chapter else "toc 2")
            for chapter in self.document.sections
            for section in (chapter, *chapter.sections)
            if section is chapter or chapter.numbering != "appendix"
        ]
        for section, style in entries:
            line = self.paragraph(join(self.places[section.key], "\t"), style)
            word_xml.add_field(line, rf"PAGEREF section_{self.bookmarks[section.key]} \h")
        word_xml.update_fields_on_opening(self.file)

    def section(self, section: Section, level: int, *, new_page: bool = False) -> None:
        title = f"{self.numbers[section.key]}\u2002{section.title}".strip()
        heading = self.paragraph(title, f"Heading {min(level, 3)}")
        heading.paragraph_format.page_break_before = new_page or None
        word_xml.add_bookmark(heading, self.bookmarks[section.key])
        self.blocks(section.blocks)
        self.progress(self.bookmarks[section.key] / (len(self.bookmarks) + 1))
        for child in section.sections:
            self.section(child, level + 1)

    def blocks(self, blocks: Iterable[Block], depth: int = 0, label: str = "") -> None:
        for block in blocks:
            match block:
                case Paragraph():
                    layout = self.paragraph(join(label, block.text)).paragraph_format
                    if depth:
                        layout.left_indent = Cm(0.7 * depth)
                        layout.first_line_indent = Cm(-0.7 if label else 0)
                    label = ""
                case Heading():
                    heading = self.paragraph(block.text)
                    heading.paragraph_format.keep_with_next = True
                    for run in heading.runs:
                        run.bold = True
                case Items():
                    for number, item in enumerate(block.items, block.first_number or 0):
                        mark = "•" if block.first_number is None else f"{number}."
                        self.blocks(item, depth + 1, f"{mark}\t")
                case Table():
                    self.table(block)
                case Figure():
                    self.figure(block)

    def caption(self, block: Table | Figure) -> WordParagraph:
        number = Run(f"{self.numbers[block.key]}. ", bold=True) if block.key in self.numbers else ""
        return self.paragraph(join(number, block.caption), "Caption")

    def table(self, table: Table) -> None:
        self.caption(table).paragraph_format.keep_with_next = True
        lines = [[_heading(column) for column in table.columns]] + [
            list(map(_cell, row, pads))
            for row, pads in zip(table.rows, table.padding(), strict=True)
        ]
        grid = self.file.add_table(len(lines), len(table.columns))
        grid.alignment, grid.autofit = WD_TABLE_ALIGNMENT.LEFT, False
        widths = [Cm(width) for width in _column_widths(table, lines)]
        for grid_column, width in zip(grid.columns, widths, strict=True):
            grid_column.width = width
        for position, (row, line) in enumerate(zip(grid.rows, lines, strict=True)):
            word_xml.keep_whole(row, repeated=position == 0)
            last = line is lines[-1]
            held = bool(table.notes) if last else position == 0 or len(lines) <= _SHORT_TABLE
            for cell, text, column, width in zip(
                row.cells, line, table.columns, widths, strict=True
            ):
                cell.width = width
                style = "Table Number" if column.numeric else "Table Text"
                paragraph = self.fill(cell.paragraphs[0], text, style)
                if held:
                    paragraph.paragraph_format.keep_with_next = True
        word_xml.rule(grid.rows[0], top=8, bottom=4)
        if table.rows:
            word_xml.rule(grid.rows[-1], bottom=8)
        for note in table.notes:
            self.paragraph(
                join(_raised(note.mark), " " if note.mark else "", note.text), "Table Note"
            )
        self.paragraph(style="Affiliation")

    def figure(self, figure: Figure) -> None:
        plot = Plot.from_dict(figure.description)
        holder = self.paragraph()
        holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
        picture = holder.add_run().add_picture(BytesIO(to_png(plot, dpi=120)))
        scale = min(1, Cm(TEXT_WIDTH_CM - 0.6) / picture.width, Cm(21) / picture.height)
        picture.width, picture.height = (
            Emu(round(side * scale)) for side in (picture.width, picture.height)
        )
        word_xml.add_vector_form(picture, self.file.part, to_svg(plot), self.places[figure.key])
        layout = self.caption(figure).paragraph_format
        layout.space_before, layout.space_after = Pt(0), Pt(12)


def _add_run(paragraph: WordParagraph, run: Run) -> None:
    added = paragraph.add_run(run.text)
    for style in ("italic", "bold", "subscript", "superscript"):
        if getattr(run, style):
            setattr(added.font, style, True)
    if run.code:
        added.font.name = "Courier New"
    if run.link:
        added.font.color.rgb = ACCENT
        word_xml.make_link(added, run.link)


def _raised(mark: str) -> Run:
    return Run(mark, superscript=True)


def _heading(column: Column) -> Text:
    return join(column.heading, f"\n({column.unit})" if column.unit else "")


def _cell(cell: Cell, pad: str) -> Text:
    # A figure space is as wide as a digit, and a punctuation space as a full stop.
    spaces = "".join("\u2007" if character == "0" else "\u2008" for character in pad)
    # Word drops spaces at the end of a line unless something follows them.
    return join(cell.text, _raised(",".join(cell.marks)), spaces + "\u200b" if spaces else "")


def _column_widths(table: Table, lines: list[list[Text]]) -> list[float]:
    """In cm. No word or number is broken; the room that is left goes to the longer texts."""
    least, wanted = [], []
    for column, cells in zip(table.columns, zip(*lines, strict=True), strict=True):
        heading, *texts = (plain(cell) for cell in cells)
        words = texts if column.numeric else [word for text in texts for word in text.split(" ")]
        unbroken = max(map(len, [*words, *heading.split(), column.unit + "()"]))
        least.append(_CELL_MARGINS_CM + _CHARACTER_CM * min(unbroken, 24))
        longest = max(unbroken, *map(len, [*texts, *heading.split("\n")]))
        wanted.append(_CELL_MARGINS_CM + _CHARACTER_CM * min(longest, 90))
    if sum(wanted) <= TEXT_WIDTH_CM:
        # Spread over the page, unless that would leave a few columns far apart.
        return [w * TEXT_WIDTH_CM / sum(wanted) for w in wanted] if len(wanted) > 4 else wanted
    if sum(least) >= TEXT_WIDTH_CM:
        return [width * TEXT_WIDTH_CM / sum(least) for width in least]
    share = (TEXT_WIDTH_CM - sum(least)) / (sum(wanted) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, wanted, strict=True)]
