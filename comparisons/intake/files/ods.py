"""OpenDocument spreadsheets."""

import re
from collections.abc import Callable

from comparisons.intake import limits
from comparisons.intake.files.archive import Archive, Attributes
from comparisons.intake.files.formats import GENERAL, Format, number_cell
from comparisons.intake.files.sheet import NO_STORED_VALUE, Sheet, Tally, error_cell

_NO_ADDED_ZEROS = re.compile(r"(?!0[0-9])[-0-9.,]*[1-9]")
_SHOWN = re.compile(r"[-−]?([0-9]*)(?:[0-9., '\xa0\u202f]*?[.,]([0-9]+))?(E[-+]?[0-9]+)?\s?%?")


def read_ods(archive: Archive) -> list[Sheet]:
    content = _Content()
    archive.survey("content.xml")
    content.read(archive)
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
        self.comment_from = 0

    def read(self, archive: Archive) -> None:
        starts: dict[str, Callable[[Attributes], object]] = {
            "style": self._begin_style,
            "table-properties": self._note_style,
            "text-properties": self._note_style,
            "table": self._begin_sheet,
            "table-row": self._begin_row,
            "table-cell": self._begin_cell,
            "covered-table-cell": self._begin_cell,
            "annotation": self._begin_comment,
            "span": self._begin_span,
            **dict.fromkeys(("s", "tab"), lambda _: self.pieces.append(" ")),
            **dict.fromkeys(("p", "line-break"), lambda _: self.pieces.append("\n")),
        }
        ends = {
            "table-row": self._end_row,
            "table-cell": self._end_cell,
            "covered-table-cell": self._end_cell,
            "annotation": self._drop_comment,
        }
        archive.walk("content.xml", starts, ends, self.pieces.append)

    def _begin_style(self, attributes: Attributes) -> None:
        self.style = attributes.get("style:name", "")

    def _note_style(self, attributes: Attributes) -> None:
        if attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        if re.match("super|[1-9]", attributes.get("style:text-position", "")):
            self.raised_styles.add(self.style)

    def _begin_sheet(self, attributes: Attributes) -> None:
        hidden = attributes.get("table:style-name") in self.hidden_styles
        self.sheets.append(Sheet(attributes.get("table:name", ""), hidden=hidden))
        self.number = 0
        limits.check_count(len(self.sheets), limits.SHEETS, "sheets")

    def _begin_row(self, attributes: Attributes) -> None:
        self.row, self.cells, self.column = attributes, {}, 0

    def _end_row(self) -> None:
        sheet, repeats = self.sheets[-1], _count(self.row.get("table:number-rows-repeated", "1"))
        if self.cells:
            limits.check_count(repeats, limits.ROWS, "rows")
            for number in range(self.number + 1, self.number + repeats + 1):
                self.tally.add(sheet, number, self.cells)
                if self.row.get("table:visibility", "visible") != "visible":
                    sheet.hidden_rows.add(number)
        self.number += repeats

    def _begin_cell(self, attributes: Attributes) -> None:
        self.cell = attributes
        self.pieces.clear()

    def _end_cell(self) -> None:
        first = self.column
        self.column += _count(self.cell.get("table:number-columns-repeated", "1"))
        if value := self._value("".join(self.pieces).strip()):
            limits.check_count(self.column, limits.COLUMNS, "columns")
            for column in range(first, self.column):
                self.cells[column] = value

    def _begin_span(self, attributes: Attributes) -> None:
        if attributes.get("text:style-name") in self.raised_styles:
            self.pieces.append("^")  # or 10⁵ would become 105

    def _begin_comment(self, attributes: Attributes) -> None:
        self.comment_from = len(self.pieces)

    def _drop_comment(self) -> None:
        del self.pieces[self.comment_from :]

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


def _count(text: str) -> int:
    count = int(text)
    if count < 1:
        raise ValueError("not a count")
    return count


def _format(shown: str, number: float, percent: bool) -> Format:
    """The file holds each number as it was shown, which is all that is needed of its format."""
    if not percent and _NO_ADDED_ZEROS.fullmatch(shown):
        return GENERAL
    found = _SHOWN.fullmatch(shown[:60])
    if not found:
        return Format(percent=percent)
    whole, fraction, power = found.groups("")
    size = abs(number) * (100 if percent else 1)
    if not power and abs(size - float(re.sub("[^0-9]", "", shown) or 0)) < 1 and size >= 999:
        fraction = ""  # the mark in 1,878 groups thousands
    return Format(len(fraction), len(whole) if whole[:1] == "0" else 1, bool(power), percent)
