"""OpenDocument spreadsheets."""

import re

from comparisons.intake import limits
from comparisons.intake.files.archive import Archive, Attributes
from comparisons.intake.files.formats import Format, number_cell
from comparisons.intake.files.sheet import NO_STORED_VALUE, Sheet, Tally, error_cell

_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}
_SHOWN = re.compile(r"[-−]?([0-9]*)(?:[0-9., '\xa0\u202f]*?[.,]([0-9]+))?(E[-+]?[0-9]+)?\s?%?")


def read_ods(archive: Archive) -> list[Sheet]:
    content = _Content()
    archive.survey("content.xml")
    archive.walk("content.xml", content.start, content.end, content.add_text)
    return content.sheets


class _Content:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.tally = Tally()
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.raised_styles: set[str] = set()
        self.number = self.column = 0
        self.row: Attributes = {}
        self.cell: Attributes = {}
        self.cells: dict[int, str] = {}
        self.pieces: list[str] = []
        self.in_paragraph = self.in_comment = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self.cell, self.pieces = attributes, []
        elif tag == "p" and not self.in_comment:
            self.in_paragraph = True
            self.pieces.append("\n")
        elif tag == "table-row":
            self.row, self.cells, self.column = attributes, {}, 0
        elif tag == "table":
            hidden = attributes.get("table:style-name") in self.hidden_styles
            self.sheets.append(Sheet(attributes.get("table:name", ""), hidden=hidden))
            self.number = 0
            limits.check_count(len(self.sheets), limits.SHEETS, "sheets")
        elif tag == "annotation":
            self.in_comment = True
        elif tag in _SPACES:
            self.add_text(_SPACES[tag])
        else:
            self._follow_styles(tag, attributes)

    def _follow_styles(self, tag: str, attributes: Attributes) -> None:
        if tag == "style":
            self.style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        elif re.match("super|[1-9]", attributes.get("style:text-position", "")):
            self.raised_styles.add(self.style)
        elif tag == "span" and attributes.get("text:style-name") in self.raised_styles:
            self.add_text("^")

    def add_text(self, text: str) -> None:
        if self.in_paragraph:
            self.pieces.append(text)

    def end(self, tag: str) -> None:
        if tag == "p":
            self.in_paragraph = False
        elif tag in _CELLS:
            after = self.column + _repeats(self.cell, "columns")
            if value := self._value("".join(self.pieces).strip()):
                limits.check_count(after, limits.COLUMNS, "columns")
                self.cells |= dict.fromkeys(range(self.column, after), value)
            self.column = after
        elif tag == "table-row":
            self._end_row(self.sheets[-1], _repeats(self.row, "rows"))
        elif tag == "annotation":
            self.in_comment = False

    def _end_row(self, sheet: Sheet, repeats: int) -> None:
        if self.cells:
            limits.check_count(repeats, limits.ROWS, "rows")
            for number in range(self.number + 1, self.number + repeats + 1):
                self.tally.add(sheet, number, self.cells)
                if self.row.get("table:visibility", "visible") != "visible":
                    sheet.hidden_rows.add(number)
        self.number += repeats

    def _value(self, shown: str) -> str:
        limits.check_count(len(shown), limits.CELL_LENGTH, "characters in a cell")
        kind = self.cell.get("office:value-type")
        if self.cell.get("calcext:value-type") == "error":
            return error_cell(shown)
        if kind in ("float", "percentage", "currency"):
            number = float(self.cell["office:value"])
            return number_cell(number, _format(shown, number, kind == "percentage"))
        if kind == "date":
            return self.cell["office:date-value"].removesuffix("T00:00:00")
        if kind == "boolean":
            return self.cell["office:boolean-value"].upper()
        if kind is None and not self.pieces and "table:formula" in self.cell:
            return NO_STORED_VALUE
        return shown or self.cell.get("office:string-value", "")


def _repeats(element: Attributes, of: str) -> int:
    repeats = int(element.get(f"table:number-{of}-repeated", 1))
    if repeats < 1:
        raise ValueError("not a count")
    return repeats


def _format(shown: str, number: float, percent: bool) -> Format:
    """The file holds each number as it was shown, which is all that is needed of its format."""
    found = _SHOWN.fullmatch(shown[:60])
    if not found:
        return Format(percent=percent)
    whole, fraction, power = found.groups("")
    size = abs(number) * (100 if percent else 1)
    if not power and abs(size - float(re.sub("[^0-9]", "", shown) or 0)) < 1 and size >= 999:
        fraction = ""  # the mark in 1,878 groups thousands
    return Format(len(fraction), len(whole) if whole[:1] == "0" else 1, bool(power), percent)
