"""The parts of a Word file that python-docx has no call for."""

from docx.document import Document
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.part import Part
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shape import InlineShape
from docx.table import _Row
from docx.text.paragraph import Paragraph
from docx.text.run import Run


def element(tag: str, **attributes: str) -> BaseOxmlElement:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})


def add_field(paragraph: Paragraph, instruction: str, text: str = "") -> list[Run]:
    """`text` is what it shows until it is updated."""
    runs = begin_field(paragraph, instruction)
    return [*runs, *([paragraph.add_run(text)] if text else []), end_field(paragraph)]


def begin_field(paragraph: Paragraph, instruction: str) -> list[Run]:
    code = element("instrText")
    code.text = f" {instruction} "
    code.set(qn("xml:space"), "preserve")
    begin, separate = (element("fldChar", fldCharType=kind) for kind in ("begin", "separate"))
    return [_run_of(paragraph, part) for part in (begin, code, separate)]


def end_field(paragraph: Paragraph) -> Run:
    return _run_of(paragraph, element("fldChar", fldCharType="end"))


def _run_of(paragraph: Paragraph, part: BaseOxmlElement) -> Run:
    run = paragraph.add_run()
    run._r.append(part)
    return run


def update_fields_on_opening(file: Document) -> None:
    """Only the word processor knows on which page a heading falls."""
    following, *_ = file.settings.element.xpath("w:footnotePr | w:compat")
    following.addprevious(element("updateFields", val="true"))


def make_link(run: Run, address: str) -> None:
    link = element("hyperlink")
    link.set(qn("r:id"), run.part.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, is_external=True))
    run._r.addprevious(link)
    link.append(run._r)


def keep_whole(row: _Row, *, repeated: bool) -> None:
    properties = row._tr.get_or_add_trPr()
    properties.append(element("cantSplit"))
    if repeated:
        properties.append(element("tblHeader"))


def rule(row: _Row, **eighths_of_a_point: int) -> None:
    for cell in row.cells:
        borders = element("tcBorders")
        for side, size in eighths_of_a_point.items():
            borders.append(element(side, val="single", sz=str(size), color="000000"))
        cell._tc.get_or_add_tcPr().append(borders)


def add_vector_form(picture: InlineShape, owner: Part, svg: bytes) -> None:
    """Word 2016 and later draw the SVG; older readers fall back on the PNG."""
    package = owner.package
    assert package is not None
    part = Part(package.next_partname("/word/media/figure%d.svg"), "image/svg+xml", svg, package)
    relation = owner.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
    picture._inline.graphic.graphicData.pic.blipFill.blip.append(
        parse_xml(
            f'<a:extLst {nsdecls("a", "r")}><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}">'
            '<svg:svgBlip xmlns:svg="http://schemas.microsoft.com/office/drawing/2016/SVG/main"'
            f' r:embed="{relation}"/></a:ext></a:extLst>'
        )
    )
