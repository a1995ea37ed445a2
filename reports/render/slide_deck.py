"""The look of the slides, and the pieces that they are made of. Lengths are in cm."""

from io import BytesIO

import pptx
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.slide import Slide
from pptx.text.text import TextFrame
from pptx.util import Cm, Emu, Pt

from reports.document import Run, Text, join

from .plain_text import in_line

WIDTH, HEIGHT, MARGIN = 33.867, 19.05, 1.5
ROOM = WIDTH - 2 * MARGIN
TOP, BOTTOM = 2.7, 17.8  # of what stands between the title and the foot
TABLE_POINTS = 14

_ACCENT, _MUTED, _WARNING = map(RGBColor.from_string, ("17456E", "556070", "9B1C1C"))
_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"  # PowerPoint's "No Style, No Grid"
_FILL = f'<a:solidFill><a:srgbClr val="{_ACCENT}"/></a:solidFill>'
_RULE_BELOW = f'<a:lnB {nsdecls("a")} w="12700">{_FILL}</a:lnB>'
_COVER, _TITLED = "Title Slide", "Title Only"
_PLACES = {  # the top and height of the title, and of the subtitle
    _COVER: ((3, 6), (9.5, 7.5)),
    _TITLED: ((0.7, 1.8),),
}


class Deck:
    def __init__(self, title: str, edition: str, notice: str) -> None:
        self.file, self._edition, self._notice = pptx.Presentation(), edition, notice
        properties = self.file.core_properties
        properties.title = title[:255]
        properties.author = properties.last_modified_by = properties.comments = ""
        self._widen()

    def _widen(self) -> None:
        """python-pptx starts from a 4:3 template."""
        file = self.file
        stretch = Cm(WIDTH) / (file.slide_width or 1)
        file.slide_width, file.slide_height = Cm(WIDTH), Cm(HEIGHT)
        file.element.sldSz.attrib.pop("type", None)
        for shape in file.slide_master.placeholders:
            shape.left, shape.width = round(shape.left * stretch), round(shape.width * stretch)
        for layout in list(file.slide_layouts):
            if layout.name not in _PLACES:
                file.slide_layouts.remove(layout)
            for shape, (top, height) in zip(
                layout.placeholders, _PLACES.get(layout.name, ()), strict=False
            ):
                shape.left, shape.top, shape.width, shape.height = map(
                    Cm, (MARGIN, top, ROOM, height)
                )

    def cover(self, title: str, lines: list[str]) -> None:
        slide = self.slide(title, _COVER)
        frame = slide.placeholders[1].text_frame
        write(frame, list(map(join, lines)), 18, colour=_MUTED)

    def slide(self, title: str, layout: str = _TITLED) -> Slide:
        slide = self.file.slides.add_slide(self.file.slide_layouts.get_by_name(layout))
        points = 32 if layout == _COVER else 26 if len(title) <= 70 else 18
        write(slide.shapes.title.text_frame, [join(title)], points, colour=_ACCENT)
        notice, edition = (
            _box(slide, MARGIN + side * ROOM / 2, BOTTOM + 0.2, ROOM / 2, 0.8) for side in (0, 1)
        )
        write(notice, [join(self._notice)], 11, colour=_WARNING)
        foot = join(f"{self._edition} · {len(self.file.slides)}")
        write(edition, [foot], 11, colour=_MUTED, side=PP_ALIGN.RIGHT)
        return slide

    def content(self) -> bytes:
        self.file.save(output := BytesIO())
        return output.getvalue()


def _box(slide: Slide, *place: float) -> TextFrame:
    frame: TextFrame = slide.shapes.add_textbox(*map(Cm, place)).text_frame
    frame.word_wrap = True
    return frame


def add_remarks(slide: Slide, lines: list[Text], height: float) -> None:
    """In small type, just above the foot."""
    frame = _box(slide, MARGIN, BOTTOM - height, ROOM, height)
    frame.vertical_anchor = MSO_ANCHOR.BOTTOM
    write(frame, lines, 11)


def add_picture(slide: Slide, png: bytes, description: str, height: float) -> None:
    """As large as fits below the title."""
    picture = slide.shapes.add_picture(BytesIO(png), Cm(0), Cm(TOP))
    scale = min(Cm(ROOM) / picture.width, Cm(height) / picture.height)
    picture.width, picture.height = (
        Emu(round(side * scale)) for side in (picture.width, picture.height)
    )
    picture.left = Emu((Cm(WIDTH) - picture.width) // 2)
    picture._element.xpath(".//p:cNvPr")[0].set("descr", description)


def add_table(
    slide: Slide,
    lines: list[list[Text]],
    widths: list[float],
    heights: list[float],
    numeric: list[bool],
) -> None:
    place = map(Cm, (MARGIN + 0.25, TOP, sum(widths), sum(heights)))
    table = slide.shapes.add_table(len(lines), len(widths), *place).table
    table.horz_banding = False
    table._tbl.xpath(".//a:tableStyleId")[0].text = _NO_STYLE
    for position, width in enumerate(widths):
        table.columns[position].width = Cm(width)
    for position, (line, height) in enumerate(zip(lines, heights, strict=True)):
        row = table.rows[position]
        row.height = Cm(height)
        for cell, text, right in zip(row.cells, line, numeric, strict=True):
            cell.margin_top = cell.margin_bottom = Cm(0.06)
            cell.vertical_anchor = MSO_ANCHOR.TOP if position else MSO_ANCHOR.BOTTOM
            side = PP_ALIGN.RIGHT if right else PP_ALIGN.LEFT
            write(cell.text_frame, [text], TABLE_POINTS, side=side)
            if position in (0, len(lines) - 1):
                cell._tc.get_or_add_tcPr().append(parse_xml(_RULE_BELOW))


def write(
    frame: TextFrame,
    lines: list[Text],
    points: int,
    *,
    colour: RGBColor | None = None,
    side: PP_ALIGN = PP_ALIGN.LEFT,
) -> None:
    for position, line in enumerate(lines):
        paragraph = frame.add_paragraph() if position else frame.paragraphs[0]
        paragraph.alignment = side
        # An empty paragraph would keep the template's large type, and so heighten its row.
        for run in in_line(line) or (Run("\u200b"),):
            added = paragraph.add_run()
            added.text, font = run.text.replace("\n", " ").replace("\r", ""), added.font
            font.size, font.italic, font.bold = Pt(points), run.italic, run.bold
            if colour:
                font.color.rgb = colour
            if run.subscript or run.superscript:
                font._rPr.set("baseline", "-25000" if run.subscript else "30000")
