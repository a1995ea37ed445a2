"""The page and the named styles of the Word file, so that a journal can restyle it in one step."""

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor

TEXT_WIDTH_CM = 16.0
ACCENT = RGBColor(0x17, 0x45, 0x6E)

# Size, space before and space after, in points.
_STYLES = {
    "Normal": (10.5, 0, 6),
    "Title": (24, 4, 6),
    "Subtitle": (16, 0, 12),
    "Heading 1": (13, 18, 6),
    "Heading 2": (11.5, 14, 5),
    "Heading 3": (10.5, 12, 4),
    "Heading 4": (10.5, 10, 4),
    "Appendix Heading": (11.5, 14, 5),
    "TOC Heading": (13, 0, 6),
    "toc 1": (10.5, 5, 0),
    "toc 2": (10.5, 0, 0),
    "Caption": (9.5, 10, 5),
    "Table Text": (9, 1.5, 1.5),
    "Table Number": (9, 1.5, 1.5),
    "Table Note": (8.5, 3, 0),
    "Equation": (10.5, 3, 6),
    "Bibliography": (10.5, 0, 3),
    "footnote text": (8.5, 0, 2),
    "Affiliation": (9, 0, 1),
    "Header": (8.5, 0, 0),
    "Footer": (8.5, 0, 0),
}
_BUILT_IN = {"toc 1", "toc 2", "Bibliography", "footnote text"}


def apply_styles(file: Document) -> None:
    # The template has a second copy of its styles, for Word 2010, which would then disagree.
    for key, relation in list(file.part.rels.items()):
        if relation.reltype.endswith("/stylesWithEffects"):
            del file.part.rels[key]
    page = file.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2.5)
    for name, (size, before, after) in _STYLES.items():
        if name not in file.styles:
            added = file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, name in _BUILT_IN)
            added.base_style = file.styles["Normal"]
        style = file.styles[name]
        # The template names its fonts by theme, which would win over ours.
        for inherited in style.element.xpath(
            ".//w:rFonts | .//w:pBdr | .//w:tabs | w:rPr/w:spacing"
        ):
            inherited.getparent().remove(inherited)
        style.font.name, style.font.size, style.font.italic = "Times New Roman", Pt(size), False
        prominent = name == "Title" or "Heading" in name
        style.font.bold = prominent
        style.font.color.rgb = ACCENT if prominent else RGBColor(0, 0, 0)
        layout = style.paragraph_format
        layout.space_before, layout.space_after, layout.line_spacing = Pt(before), Pt(after), 1.0
        if name in ("Header", "Footer", "toc 1", "toc 2"):
            leader = WD_TAB_LEADER.DOTS if name.startswith("toc") else WD_TAB_LEADER.SPACES
            layout.tab_stops.add_tab_stop(Cm(TEXT_WIDTH_CM), WD_TAB_ALIGNMENT.RIGHT, leader)
    file.styles["toc 2"].paragraph_format.left_indent = Cm(0.5)
    file.styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    # It looks like any second heading, but the contents do not list it.
    file.styles["Appendix Heading"].base_style = file.styles["Heading 2"]
    references = file.styles["Bibliography"].paragraph_format
    references.left_indent, references.first_line_indent = Cm(0.9), Cm(-0.9)
    mark = file.styles.add_style("footnote reference", WD_STYLE_TYPE.CHARACTER, builtin=True)
    mark.font.superscript = True
    for language in file.styles.element.xpath(".//w:lang"):
        language.set(qn("w:val"), "en-GB")
