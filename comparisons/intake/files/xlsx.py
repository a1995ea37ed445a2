"""Office Open XML workbooks."""

import posixpath
import re
from collections.abc import Callable
from functools import lru_cache, partial

from comparisons.intake import limits
from comparisons.intake.files.archive import Archive, Attributes
from comparisons.intake.files.formats import BUILT_IN, GENERAL, Format, number_cell, parse_format
from comparisons.intake.files.sheet import (
    NO_STORED_VALUE,
    PARTLY_STRUCK,
    Merge,
    Sheet,
    Tally,
    error_cell,
)

_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


class _Struck(str):
    """A text whose runs are all struck through."""


def read_xlsx(archive: Archive) -> list[Sheet]:
    book = _Book(archive)
    sheets = []
    for entry, part in book.entries:
        sheet = Sheet(entry["name"], hidden=entry.get("state", "visible") != "visible")
        _Cells(book, sheet).read(part)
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
        settings = self._elements("xl/workbook.xml", "workbookPr", "calcPr")
        self.from_1904 = any(setting.get("date1904") in _TRUE for setting in settings)
        # Programs that write formulas without computing them store 0, and set this flag.
        self.uncomputed = any(setting.get("fullCalcOnLoad") in _TRUE for setting in settings)
        self.formats: dict[str, Format] = {}
        self.struck_styles: set[str] = set()
        if "styles" in by_kind:
            self._read_styles(by_kind["styles"])
        self.texts = self._texts(by_kind["sharedStrings"]) if "sharedStrings" in by_kind else []

    def _elements(self, part: str, *tags: str) -> list[Attributes]:
        """The attributes of the elements with these tags, and under "" each one's tag."""
        found: list[Attributes] = []

        def keep(tag: str, attributes: Attributes) -> None:
            found.append(attributes | {"": tag})
            limits.check_count(len(found), 2 * limits.ROWS, "formats or parts")

        self.archive.survey(part)
        self.archive.walk(part, {tag: partial(keep, tag) for tag in tags})
        return found

    def _read_styles(self, part: str) -> None:
        sections = ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "dxfs")
        codes, section = dict(BUILT_IN), ""
        fonts: list[bool] = []  # whether each strikes through
        for element in self._elements(part, *sections, "numFmt", "font", "strike", "xf"):
            tag = element[""]
            if tag in sections:
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[int(element["numFmtId"])] = element["formatCode"]
            elif (section, tag) == ("fonts", "font"):
                fonts.append(False)
            elif (section, tag) == ("fonts", "strike"):
                fonts[-1] = element.get("val", "1") in _TRUE
            elif (section, tag) == ("cellXfs", "xf"):
                style, font = str(len(self.formats)), int(element.get("fontId", 0))
                self.formats[style] = parse_format(codes.get(int(element.get("numFmtId", 0)), ""))
                if any(fonts[font : font + 1]):
                    self.struck_styles.add(style)

    def _texts(self, part: str) -> list[str]:
        texts, runs = [], _Runs()

        def end_text() -> None:
            texts.append(runs.take())
            limits.check_count(len(texts), limits.CELLS, "cells")

        self.archive.survey(part)
        self.archive.walk(part, runs.starts, runs.ends | {"si": end_text}, runs.pieces.append)
        return texts


class _Runs:
    """Gathers a text from its runs, without the pronunciation that Japanese Excel adds."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.spoken_from = self.run_from = 0
        self.striking, self.struck_text = False, ""
        self.starts: dict[str, Callable[[Attributes], object]] = {
            "vertAlign": self._raise,
            "rPh": self._begin_spoken,
            "strike": self._strike,
        }
        self.ends: dict[str, Callable[[], object]] = {"rPh": self._drop_spoken, "r": self._end_run}

    def _strike(self, attributes: Attributes) -> None:
        self.striking, self.run_from = attributes.get("val", "1") in _TRUE, len(self.pieces)

    def _end_run(self) -> None:
        if self.striking:
            self.striking = False
            self.struck_text += "".join(self.pieces[self.run_from :])[: limits.CELL_LENGTH]
            limits.check_count(len(self.struck_text), limits.CELL_LENGTH, "characters in a cell")

    def _raise(self, attributes: Attributes) -> None:
        if attributes.get("val") == "superscript":
            self.pieces.append("^")  # or 10⁵ would become 105

    def _begin_spoken(self, attributes: Attributes) -> None:
        self.spoken_from = len(self.pieces)

    def _drop_spoken(self) -> None:
        del self.pieces[self.spoken_from :]

    def take(self) -> str:
        text = "".join(self.pieces)
        self.pieces.clear()
        if len(text) > limits.CELL_LENGTH:
            limits.check_count(len(text), limits.CELL_LENGTH, "characters in a cell")
        struck, self.struck_text = self.struck_text.strip(), ""
        if struck:
            return _Struck(struck) if struck == text.strip() else PARTLY_STRUCK
        if "_x" in text:
            text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)
        return text.strip()


class _Cells(_Runs):
    def __init__(self, book: _Book, sheet: Sheet) -> None:
        super().__init__()
        self.book, self.sheet = book, sheet
        self.row, self.column = 0, -1
        self.cells: dict[int, str] = {}
        self.struck: set[int] = set()
        self.cell: Attributes = {}
        self.formula = False

    def read(self, part: str) -> None:
        starts = self.starts | {"row": self._begin_row, "c": self._begin_cell}
        starts["mergeCell"] = self._merge
        ends = self.ends | {"row": self._end_row, "c": self._end_cell, "f": self._end_formula}
        self.book.archive.walk(part, starts, ends, self.pieces.append)

    def _begin_row(self, attributes: Attributes) -> None:
        self.row, self.column = int(attributes.get("r", self.row + 1)), -1
        if attributes.get("hidden") in _TRUE:
            self.sheet.hidden_rows.add(self.row)

    def _end_row(self) -> None:
        self.book.tally.add(self.sheet, self.row, self.cells, self.struck)
        self.cells, self.struck = {}, set()

    def _merge(self, attributes: Attributes) -> None:
        if found := re.fullmatch(r"([A-Z]+)(\d+):([A-Z]+)(\d+)", attributes.get("ref", "")):
            columns = _column_index(found[1]), _column_index(found[3])
            self.book.tally.merge(self.sheet, Merge(int(found[2]), int(found[4]), *columns))

    def _begin_cell(self, attributes: Attributes) -> None:
        letters = attributes.get("r", "").rstrip("0123456789")
        self.column = _column_index(letters) if letters else self.column + 1
        self.cell, self.formula = attributes, False
        self.pieces.clear()

    def _end_formula(self) -> None:
        self.formula = True
        self.pieces.clear()

    def _end_cell(self) -> None:
        text, kind, style = self.take(), self.cell.get("t", "n"), self.cell.get("s", "0")
        if not text or (self.formula and text == "0" and self.book.uncomputed):
            text = NO_STORED_VALUE if self.formula and kind != "str" else ""
        elif kind == "n":
            shown = self.book.formats.get(style, GENERAL)
            text = number_cell(float(text), shown, from_1904=self.book.from_1904)
        elif kind == "s":
            text = self.book.texts[int(text)]
        elif kind == "b":
            text = "TRUE" if text in _TRUE else "FALSE"
        elif kind == "e":
            text = error_cell(text)
        if text and len(self.cells) <= limits.COLUMNS:
            self.cells[self.column] = text
            if style in self.book.struck_styles or type(text) is _Struck:
                self.struck.add(self.column)


def _part(target: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


@lru_cache(maxsize=1024)
def _column_index(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a cell reference")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
