"""Office Open XML workbooks."""

import posixpath
import re
from functools import lru_cache

from comparisons.intake import limits
from comparisons.intake.files.archive import Archive, Attributes
from comparisons.intake.files.formats import BUILT_IN, Format, number_cell, parse_format
from comparisons.intake.files.sheet import NO_STORED_VALUE, Sheet, Tally, error_cell

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


def read_xlsx(archive: Archive) -> list[Sheet]:
    book = _Book(archive)
    sheets = []
    for entry, part in book.entries:
        sheet = Sheet(entry["name"], hidden=entry.get("state", "visible") != "visible")
        cells = _Cells(book, sheet)
        archive.walk(part, cells.start, cells.end, cells.add_text)
        sheets.append(sheet)
    return sheets


class _Book:
    """What the sheets share: their list, the texts, the formats and the epoch."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self.tally = archive, Tally()
        links = self._elements("xl/_rels/workbook.xml.rels", "Relationship")
        parts = {link["Id"]: _part(link["Target"]) for link in links}
        by_kind = {link["Type"].rpartition("/")[2]: parts[link["Id"]] for link in links}
        sheets = self._elements("xl/workbook.xml", "sheet")
        limits.check_count(len(sheets), limits.SHEETS, "sheets")
        self.entries = [
            (sheet, parts[value])
            for sheet in sheets
            for key, value in sheet.items()
            if key.endswith(":id")
        ]
        for _, part in self.entries:
            archive.survey(part)
        settings = self._elements("xl/workbook.xml", "workbookPr")
        self.from_1904 = any(setting.get("date1904") in _TRUE for setting in settings)
        self.formats = self._formats(by_kind["styles"]) if "styles" in by_kind else []
        self.texts = self._texts(by_kind["sharedStrings"]) if "sharedStrings" in by_kind else []

    def _elements(self, part: str, wanted: str) -> list[Attributes]:
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if tag == wanted:
                found.append(attributes)
                limits.check_count(len(found), limits.ROWS, "parts")

        self.archive.survey(part)
        self.archive.walk(part, start)
        return found

    def _formats(self, part: str) -> list[Format]:
        codes, used, section = dict(BUILT_IN), [], ""

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal section
            if tag in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs"):
                section = tag
            elif tag == "numFmt" and section == "numFmts":
                codes[int(attributes["numFmtId"])] = attributes["formatCode"]
            elif tag == "xf" and section == "cellXfs":
                used.append(int(attributes.get("numFmtId", 0)))

        self.archive.survey(part)
        self.archive.walk(part, start)
        return [parse_format(codes.get(number, "")) for number in used]

    def _texts(self, part: str) -> list[str]:
        texts, runs = [], _Runs()

        def end(tag: str) -> None:
            runs.end(tag)
            if tag == "si":
                texts.append(runs.take())
                limits.check_count(len(texts), limits.CELLS, "cells")

        self.archive.survey(part)
        self.archive.walk(part, runs.start, end, runs.add_text)
        return texts


class _Runs:
    """Gathers one text from its runs. A raised run is a power: 10⁻⁵ must not become 10-5."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.listening = self.phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("v", "t"):
            self.listening = not self.phonetic
        elif tag == "rPh":
            self.phonetic = True
        elif tag == "vertAlign" and attributes.get("val") == "superscript":
            self.pieces.append("^")

    def end(self, tag: str) -> None:
        self.listening = False
        if tag == "rPh":
            self.phonetic = False

    def add_text(self, text: str) -> None:
        if self.listening:
            self.pieces.append(text)

    def take(self) -> str:
        text = "".join(self.pieces)
        self.pieces.clear()
        limits.check_count(len(text), limits.CELL_LENGTH, "characters in a cell")
        if "_x" in text:
            text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
        return text.strip()


class _Cells(_Runs):
    def __init__(self, book: _Book, sheet: Sheet) -> None:
        super().__init__()
        self.book, self.sheet = book, sheet
        self.row, self.column = 0, -1
        self.cells: dict[int, str] = {}
        self.cell: Attributes = {}
        self.formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self.column = _column_index(letters) if letters else self.column + 1
            self.cell, self.formula = attributes, False
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), -1
            if attributes.get("hidden") in _TRUE:
                self.sheet.hidden_rows.add(self.row)
        elif tag == "f":
            self.formula = True
        else:
            super().start(tag, attributes)

    def end(self, tag: str) -> None:
        if tag == "c":
            if value := self._value(self.take()):
                limits.check_count(self.column + 1, limits.COLUMNS, "columns")
                self.cells[self.column] = value
        elif tag == "row":
            self.book.tally.add(self.sheet, self.row, self.cells)
            self.cells = {}
        else:
            super().end(tag)

    def _value(self, text: str) -> str:
        kind = self.cell.get("t", "n")
        if not text:
            return NO_STORED_VALUE if self.formula and kind != "str" else ""
        if kind == "n":
            style = int(self.cell.get("s", 0))
            shown = self.book.formats[style] if style < len(self.book.formats) else Format()
            return number_cell(float(text), shown, from_1904=self.book.from_1904)
        if kind == "s":
            return self.book.texts[int(text)]
        if kind == "b":
            return "TRUE" if text in _TRUE else "FALSE"
        return error_cell(text) if kind == "e" else text


def _part(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a cell reference")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
