"""Word's own footnotes, which python-docx has no part for."""

from functools import cached_property

from docx.document import Document
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.parts.story import StoryPart
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from .word_xml import element

_RULES = {"-1": "separator", "0": "continuationSeparator"}  # above the notes of a page


class Footnotes:
    def __init__(self, file: Document) -> None:
        self._file, self._count = file, 0

    @cached_property
    def part(self) -> StoryPart:
        notes, listed = parse_xml(f"<w:footnotes {nsdecls('w', 'r', 'm')}/>"), element("footnotePr")
        for number, kind in _RULES.items():
            notes.append(note := element("footnote", type=kind, id=number))
            note.append(line := element("p"))
            line.add_r().append(element(kind))
            listed.append(element("footnote", id=number))
        (compatibility,) = self._file.settings.element.xpath("w:compat")
        compatibility.addprevious(listed)
        name, package = PackURI("/word/footnotes.xml"), self._file.part.package
        assert package is not None
        part = StoryPart(name, CONTENT_TYPE.WML_FOOTNOTES, notes, package)
        self._file.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
        return part

    def add(self, mark: Run) -> Paragraph:
        """Makes `mark` the number of a new note. Returns the note, which has only its number."""
        self._count += 1
        mark._r.append(element("footnoteReference", id=str(self._count)))
        self.part.element.append(note := element("footnote", id=str(self._count)))
        note.append(line := element("p"))
        paragraph = Paragraph(line, self)
        number = paragraph.add_run()
        number._r.append(element("footnoteRef"))
        mark._r.style = number._r.style = self._file.styles["footnote reference"].style_id
        paragraph.add_run(" ")
        return paragraph
