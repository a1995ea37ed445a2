"""Numbers that Word keeps itself, so that they follow a journal's last edits.

Each field also holds its present text, for a reader that does not update fields.
"""

import re
from collections.abc import Mapping
from itertools import count

from docx.document import Document
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from . import word_xml
from .word_xml import element

HEADING_LEVELS = 4
_NO_LIST = 0
# By a chapter's numbering: how it is counted, and what stands before its number.
_LISTS = {"number": ("decimal", ""), "appendix": ("upperLetter", "Appendix\u00a0")}


class Numbering:
    def __init__(self, file: Document, numbers: Mapping[str, str], sections: set[str]) -> None:
        self.numbers, self._sections = numbers, sections
        # Word allows few characters in a bookmark's name, and hides those that begin so.
        self._bookmarks = {key: f"_Ref{number:09d}" for number, key in enumerate(numbers, 1)}
        self._ids = count(1)
        self._lists = {name: _add_list(file, name) for name in _LISTS}
        for level in range(HEADING_LEVELS):
            style = file.styles[f"Heading {level + 1}"].element
            _put_in_list(style.get_or_add_pPr(), self._lists["number"], level)
        # These are based on headings, and would be counted among them.
        for name, number, level in (
            ("TOC Heading", _NO_LIST, 0),
            ("Appendix Heading", self._lists["appendix"], 1),
        ):
            _put_in_list(file.styles[name].element.get_or_add_pPr(), number, level)

    def heading(self, paragraph: Paragraph, key: str, level: int, numbering: str) -> None:
        """`numbering` is that of its chapter."""
        if numbering != "number" or not self.numbers[key]:  # or its style numbers it
            chosen = self._lists.get(numbering, _NO_LIST) if self.numbers[key] else _NO_LIST
            _put_in_list(paragraph._p.get_or_add_pPr(), chosen, level - 1)
        self.mark(self._bookmarks[key], paragraph._p.pPr, paragraph._p[-1])

    def label(self, paragraph: Paragraph, key: str, series: str) -> list[Run]:
        """Adds the number of a block, such as "Table 3" or "(2)", as the next of its series."""
        before, digits, after = re.split(r"(\d+)", self.numbers[key].replace(" ", "\u00a0"))
        runs = [paragraph.add_run(before)]
        runs += word_xml.add_field(paragraph, rf"SEQ {series} \* ARABIC", digits)
        runs += [paragraph.add_run(after)] if after else []
        self.mark(self._bookmarks[key], runs[0]._r.getprevious(), runs[-1]._r)
        return runs

    def refer(self, paragraph: Paragraph, key: str, text: str) -> list[Run]:
        if not self.numbers.get(key):
            return [paragraph.add_run(text)]
        # A heading gives its number, and any other bookmark its text without the caption's bold.
        switch = r"\r" if key in self._sections else r"\* MERGEFORMAT"
        return word_xml.add_field(paragraph, rf"REF {self._bookmarks[key]} \h {switch}", text)

    def page_of(self, paragraph: Paragraph, key: str) -> None:
        word_xml.add_field(paragraph, rf"PAGEREF {self._bookmarks[key]} \h")

    def mark(self, name: str, after: BaseOxmlElement | None, last: BaseOxmlElement) -> None:
        """A bookmark around what follows `after`, up to and with `last`."""
        assert after is not None  # a paragraph opens with its style
        number = str(next(self._ids))
        last.addnext(element("bookmarkEnd", id=number))
        after.addnext(element("bookmarkStart", id=number, name=name))


def _put_in_list(properties: BaseOxmlElement, number: int, level: int) -> None:
    place = properties.get_or_add_numPr()
    place.get_or_add_ilvl().val, place.get_or_add_numId().val = level, number


def _add_list(file: Document, name: str) -> int:
    (form, word), part = _LISTS[name], file.part.numbering_part.element
    number = 1 + max(map(int, part.xpath("w:abstractNum/@w:abstractNumId")))
    definition = element("abstractNum", abstractNumId=str(number))
    definition.append(element("multiLevelType", val="multilevel"))
    for level in range(HEADING_LEVELS):
        places = ".".join(f"%{each + 1}" for each in range(level + 1))
        style = f"Heading{level + 1}" if name == "number" else "AppendixHeading" * (level == 1)
        settings = {
            "start": "1",
            "numFmt": "decimal" if level else form,
            "pStyle": style,
            "suff": "space",
            "lvlText": places if level else word + places,
        }
        definition.append(made := element("lvl", ilvl=str(level)))
        made.extend(element(tag, val=value) for tag, value in settings.items() if value)
    part.xpath("w:abstractNum")[-1].addnext(definition)
    return int(part.add_num(number).numId)
