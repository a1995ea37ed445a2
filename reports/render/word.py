"""A document as a Word file."""

from base64 import b64decode
from collections.abc import Callable, Iterable
from io import BytesIO

import docx
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT, WD_TABLE_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.image.exceptions import UnrecognizedImageError
from docx.shape import InlineShape
from docx.shared import Cm, Emu, Inches, Pt, RGBColor
from docx.table import Table as WordTable
from docx.text.paragraph import Paragraph as WordParagraph
from docx.text.parfmt import ParagraphFormat
from docx.text.run import Run as WordRun
from PIL import Image

from reports.document import (
    Block,
    Document,
    Equation,
    Figure,
    Heading,
    Items,
    Paragraph,
    Picture,
    Reference,
    Run,
    Section,
    Table,
    Text,
    join,
    plain,
)
from reports.document.digit_groups import with_grouped_digits
from reports.exhibits.figures.description import Figure as Plot
from reports.exhibits.figures.printed import to_png, to_svg

from . import word_xml
from .office_tables import column_widths, lines_of, note_text, raised
from .outline import credits_of, front_matter, on_new_pages
from .plain_text import spelled_out
from .word_footnotes import Footnotes
from .word_math import omml
from .word_numbering import HEADING_LEVELS, Numbering
from .word_styles import ACCENT, TEXT_WIDTH_CM, apply_styles

_SHORT_TABLE = 20  # rows; kept on one page
_CHARACTER_CM = 0.17
_NUMBER_CM = 1.4  # beside an equation
_PIXELS_AN_INCH = 96


def render_word(document: Document, progress: Callable[[float], object] = lambda _: None) -> bytes:
    document = with_grouped_digits(document)
    writer, front = _Writer(document, progress), front_matter(document)
    writer.title_page()
    for section in front:
        writer.section(section, 1, section.numbering)
    writer.contents()
    for section in document.sections[len(front) :]:
        writer.section(section, 1, section.numbering)
    if writer.file.element.xpath("w:body/w:sectPr/preceding-sibling::*[1][self::w:tbl]"):
        writer.paragraph()  # Word wants the text to end in one
    output = BytesIO()
    writer.file.save(output)
    return output.getvalue()


class _Writer:
    def __init__(self, document: Document, progress: Callable[[float], object]) -> None:
        self.document, self.progress = document, progress
        self.numbers, self.new_pages = document.numbers(), on_new_pages(document)
        self.positions = {key: number for number, key in enumerate(document.places(), 1)}
        self.file = docx.Document()
        apply_styles(self.file)
        self.numbering = Numbering(self.file, self.numbers, {s.key for s in document.walk()})
        self.footnotes = Footnotes(self.file)
        self.noted: dict[Run, str] = {}  # the bookmark of each footnote's first mark
        # Looking a style up by name is slow enough to matter in a table of many cells.
        self.style_ids = {style.name: style.style_id for style in self.file.styles}

    def paragraph(self, text: str | Text = "", style: str = "Normal") -> WordParagraph:
        return self.fill(self.file.add_paragraph(), join(text), style)

    def fill(self, paragraph: WordParagraph, text: Text, style: str) -> WordParagraph:
        paragraph._p.style = self.style_ids[style]
        for run in text:
            self.run(paragraph, run)
        return paragraph

    def run(self, paragraph: WordParagraph, run: Run) -> None:
        if run.footnote:
            self.footnote(paragraph, run)
        elif run.math:
            paragraph._p.append(omml(run.text, display=False))
        elif run.target and not run.link:
            for added in self.numbering.refer(paragraph, run.target, run.text):
                _style(added, run)
        else:
            _style(paragraph.add_run(run.text), run)

    def footnote(self, paragraph: WordParagraph, run: Run) -> None:
        if paragraph.part is not self.file.part:  # Word has no notes on notes
            self.fill(paragraph, join(" (", run.footnote, ")"), "footnote text")
        elif run in self.noted:
            for added in word_xml.add_field(
                paragraph, rf"NOTEREF {self.noted[run]} \f \h", run.text
            ):
                added.font.superscript = True
        else:
            mark, self.noted[run] = paragraph.add_run(), f"_RefNote{len(self.noted) + 1}"
            self.numbering.mark(self.noted[run], mark._r.getprevious(), mark._r)
            self.fill(self.footnotes.add(mark), run.footnote, "footnote text")

    def title_page(self) -> None:
        document, properties = self.document, self.file.core_properties
        properties.title = plain(join(f"{document.code}: {document.title}"))[:255]
        properties.author = properties.comments = ""
        self.running_heads()
        self.paragraph(document.kind).paragraph_format.space_before = Pt(30)
        self.paragraph(document.code, "Title")
        self.paragraph(document.title, "Subtitle")
        for line in (document.edition, *credits_of(document)):
            self.paragraph(line)
        places = {name: str(number) for number, name in enumerate(document.institutes, 1)}
        authors = [
            join(", " if position else "", author.name, raised(places.get(author.institute, "")))
            for position, author in enumerate(document.authors)
        ]
        if authors:
            self.paragraph(join(*authors))
        for name, number in places.items():
            self.paragraph(join(raised(f"{number} " if authors else ""), name), "Affiliation")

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
        for position, (section, style) in enumerate(entries, 1):
            line = self.paragraph(style=style)
            if position == 1:
                word_xml.begin_field(line, r'TOC \o "1-2" \h \z')
            self.fill(
                line, join(f"{self.numbers[section.key]} {section.title}".strip(), "\t"), style
            )
            self.numbering.page_of(line, section.key)
            if position == len(entries):
                word_xml.end_field(self.paragraph(style="Affiliation"))
        word_xml.update_fields_on_opening(self.file)

    def section(self, section: Section, level: int, numbering: str) -> None:
        """`numbering` is that of its chapter."""
        level = min(level, HEADING_LEVELS)
        style = "Appendix Heading" if (numbering, level) == ("appendix", 2) else f"Heading {level}"
        heading = self.paragraph(section.title, style)
        heading.paragraph_format.page_break_before = section.key in self.new_pages or None
        self.numbering.heading(heading, section.key, level, numbering)
        self.blocks(section.blocks)
        self.progress(self.positions[section.key] / (len(self.positions) + 1))
        for child in section.sections:
            self.section(child, level + 1, numbering)

    def blocks(self, blocks: Iterable[Block], depth: int = 0, label: str = "") -> None:
        for block in blocks:
            if isinstance(block, Paragraph):
                self.indented(join(label, block.text), depth, hanging=bool(label))
            else:
                if label:  # an item that opens with a table or an equation
                    self.indented(join(label), depth, hanging=True).keep_with_next = True
                self.block(block, depth)
            label = ""

    def indented(self, text: Text, depth: int, *, hanging: bool) -> ParagraphFormat:
        layout = self.paragraph(text).paragraph_format
        if depth:
            layout.left_indent, layout.first_line_indent = Cm(0.7 * depth), Cm(-0.7 * hanging)
        return layout

    def block(self, block: Block, depth: int) -> None:
        match block:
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
            case Figure() | Picture():
                self.figure(block)
            case Equation():
                self.equation(block)
            case Reference():
                entry = self.paragraph(style="Bibliography")
                if block.key in self.numbers:
                    self.numbering.label(entry, block.key, "Reference")
                self.fill(entry, join("\t", block.text), "Bibliography")

    def caption(self, block: Table | Figure | Picture) -> WordParagraph:
        caption = self.paragraph(style="Caption")
        if block.key in self.numbers:
            series = "Table" if isinstance(block, Table) else "Figure"
            for run in (*self.numbering.label(caption, block.key, series), caption.add_run(". ")):
                run.bold = True
        return self.fill(caption, block.caption, "Caption")

    def grid(self, rows: int, widths: list[Cm]) -> WordTable:
        grid = self.file.add_table(rows, len(widths))
        grid.alignment, grid.autofit = WD_TABLE_ALIGNMENT.LEFT, False
        for column, width in zip(grid.columns, widths, strict=True):
            column.width = width
        return grid

    def equation(self, equation: Equation) -> None:
        formula = omml(equation.latex, display=True)
        if equation.key not in self.numbers:
            self.paragraph(style="Equation")._p.append(formula)
            return
        # In a table: Word sets an equation small if its number shares the paragraph.
        widths = [Cm(_NUMBER_CM), Cm(TEXT_WIDTH_CM - 2 * _NUMBER_CM), Cm(_NUMBER_CM)]
        (row,) = self.grid(1, widths).rows
        word_xml.keep_whole(row, repeated=False)
        for cell, width in zip(row.cells, widths, strict=True):
            cell.width, cell.vertical_alignment = width, WD_CELL_VERTICAL_ALIGNMENT.CENTER
        _, middle, right = (self.fill(cell.paragraphs[0], (), "Equation") for cell in row.cells)
        middle._p.append(formula)
        middle.alignment, right.alignment = WD_ALIGN_PARAGRAPH.CENTER, WD_ALIGN_PARAGRAPH.RIGHT
        self.numbering.label(right, equation.key, "Equation")

    def table(self, table: Table) -> None:
        self.caption(table).paragraph_format.keep_with_next = True
        lines = lines_of(table)
        widths = list(map(Cm, column_widths(table, lines, TEXT_WIDTH_CM, _CHARACTER_CM)))
        grid = self.grid(len(lines), widths)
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
            self.paragraph(note_text(note), "Table Note")
        self.paragraph(style="Affiliation")

    def figure(self, block: Figure | Picture) -> None:
        holder = self.paragraph()
        holder.alignment, holder.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
        if isinstance(block, Picture):
            picture = _add_picture(holder.add_run(), block)
        else:
            plot = Plot.from_dict(block.description)
            picture = holder.add_run().add_picture(BytesIO(to_png(plot, dpi=120)))
            word_xml.add_vector_form(picture, self.file.part, to_svg(plot))
        scale = min(1, Cm(TEXT_WIDTH_CM - 0.6) / picture.width, Cm(21) / picture.height)
        picture.width, picture.height = (
            Emu(round(side * scale)) for side in (picture.width, picture.height)
        )
        picture._inline.docPr.set("descr", spelled_out(block.caption))
        layout = self.caption(block).paragraph_format
        layout.space_before, layout.space_after = Pt(0), Pt(12)


def _add_picture(holder: WordRun, picture: Picture) -> InlineShape:
    content = BytesIO(b64decode(picture.data))
    size = [Inches(pixels / _PIXELS_AN_INCH) for pixels in (picture.width, picture.height)]
    try:
        return holder.add_picture(content, *size)
    except UnrecognizedImageError:  # python-docx knows a JPEG only by a JFIF or Exif header
        Image.open(content).convert("RGB").save(known := BytesIO(), "JPEG", quality=95)
        return holder.add_picture(known, *size)


def _style(added: WordRun, run: Run) -> None:
    for style in ("italic", "bold", "subscript", "superscript"):
        if getattr(run, style):
            setattr(added.font, style, True)
    if run.code:
        added.font.name = "Courier New"
    if run.link:
        added.font.color.rgb = ACCENT
        word_xml.make_link(added, run.link)
