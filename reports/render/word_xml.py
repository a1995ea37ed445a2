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


def add_field(paragraph: Paragraph, instruction: str) -> None:
    code = element("instrText")
    code.text = instruction
    begin, separate, end = (element("fldChar", fldCharType=t) for t in ("begin", "separate", "end"))
    for part in (begin, code, separate, end):
        paragraph.add_run()._r.append(part)


def update_fields_on_opening(file: Document) -> None:
    """Only the word processor knows on which page a heading falls."""
    (compatibility,) = file.settings.element.xpath("w:compat")
    compatibility.addprevious(element("updateFields", val="true"))


def add_bookmark(paragraph: Paragraph, number: int) -> None:
    start = element("bookmarkStart", id=str(number), name=f"section_{number}")
    paragraph._p.get_or_add_pPr().addnext(start)
    paragraph._p.append(element("bookmarkEnd", id=str(number)))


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


def add_vector_form(picture: InlineShape, owner: Part, svg: bytes, description: str) -> None:
    """Word 2016 and later draw the SVG; older readers fall back on the PNG."""
    package = owner.package
    assert package is not None
    part = Part(package.next_partname("/word/media/figure%d.svg"), "image/svg+xml", svg, package)
    relation = owner.relate_to(part, RELATIONSHIP_TYPE.IMAGE)
    picture._inline.docPr.set("descr", description)
    picture._inline.graphic.graphicData.pic.blipFill.blip.append(
        parse_xml(
            f'<a:extLst {nsdecls("a", "r")}><a:ext uri="{{96DAC541-7B7A-43D3-8B79-37D633B846F1}}">'
            '<svg:svgBlip xmlns:svg="http://schemas.microsoft.com/office/drawing/2016/SVG/main"'
            f' r:embed="{relation}"/></a:ext></a:extLst>'
        )
    )
