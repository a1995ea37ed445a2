"""OpenDocument spreadsheets."""

import re
from collections.abc import Callable

from comparisons.intake import limits
from comparisons.intake.files.archive import Archive, Attributes
from comparisons.intake.files.formats import GENERAL, Format, meaningful, number_cell
from comparisons.intake.files.sheet import (
    NO_STORED_VALUE,
    PARTLY_STRUCK,
    Merge,
    Sheet,
    Tally,
    error_cell,
)

_DEFAULT_STYLE = "table:default-cell-style-name"
_NO_ADDED_ZEROS = re.compile(r"(?!0[0-9])[-0-9.,]*[1-9]")
_AMID_WORDS = re.compile(
    r"([^0-9]*?)([-−]?[.,]?[0-9](?:[0-9., '\xa0\u202f]*[0-9])?(?:E[-+]?[0-9]+)?)(.*)"
)
_SHOWN = re.compile(r"[-−]?([0-9]*)(?:[0-9., '\xa0\u202f]*?[.,]([0-9]+))?(E[-+]?[0-9]+)?")


def read_ods(archive: Archive) -> list[Sheet]:
    content = _Content()
    for part in ("styles.xml", "content.xml"):
        if part in archive.names:
            archive.survey(part)
            content.read(archive, part)
    return content.sheets


class _Content:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.tally = Tally()
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.raised_styles: set[str] = set()
        self.strokes: dict[str, bool] = {}  # of the styles that say whether they strike through
        self.column_styles: list[str] = []
        self.struck: set[int] = set()
        self.spans: list[tuple[bool | None, int]] = []  # the open ones: a stroke, and a start
        self.span_text = {True: "", False: ""}  # of the spans with and without a stroke
        self.number = self.column = 0
        self.row: Attributes = {}
        self.cell: Attributes = {}
        self.cells: dict[int, str] = {}
        self.pieces: list[str] = []
        self.comment_from = 0

    def read(self, archive: Archive, part: str) -> None:
        starts: dict[str, Callable[[Attributes], object]] = {
            "style": self._begin_style,
            "table-properties": self._note_style,
            "text-properties": self._note_style,
            "table": self._begin_sheet,
            "table-column": self._begin_column,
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
            "span": self._end_span,
        }
        archive.walk(part, starts, ends, self.pieces.append)

    def _begin_style(self, attributes: Attributes) -> None:
        self.style = attributes.get("style:name", "")
        if self.strokes.get(attributes.get("style:parent-style-name", "")):
            self.strokes[self.style] = True

    def _note_style(self, attributes: Attributes) -> None:
        if attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)
        if re.match("super|[1-9]", attributes.get("style:text-position", "")):
            self.raised_styles.add(self.style)
        if strokes := {
            attributes.get(f"style:text-line-through-{each}") for each in ("style", "type")
        } - {None}:
            self.strokes[self.style] = "none" not in strokes

    def _begin_sheet(self, attributes: Attributes) -> None:
        hidden = attributes.get("table:style-name") in self.hidden_styles
        self.sheets.append(Sheet(attributes.get("table:name", ""), hidden=hidden))
        self.number, self.column_styles = 0, []
        limits.check_count(len(self.sheets), limits.SHEETS, "sheets")

    def _begin_column(self, attributes: Attributes) -> None:
        repeats = _count(attributes.get("table:number-columns-repeated", "1"))
        room = limits.COLUMNS - len(self.column_styles)
        self.column_styles += [attributes.get(_DEFAULT_STYLE, "")] * min(repeats, room)

    def _begin_row(self, attributes: Attributes) -> None:
        self.row, self.cells, self.struck, self.column = attributes, {}, set(), 0

    def _end_row(self) -> None:
        sheet, repeats = self.sheets[-1], _count(self.row.get("table:number-rows-repeated", "1"))
        if self.cells:
            limits.check_count(repeats, limits.ROWS, "rows")
            for number in range(self.number + 1, self.number + repeats + 1):
                self.tally.add(sheet, number, self.cells, self.struck)
                if self.row.get("table:visibility", "visible") != "visible":
                    sheet.hidden_rows.add(number)
        self.number += repeats

    def _begin_cell(self, attributes: Attributes) -> None:
        self.cell, self.span_text = attributes, {True: "", False: ""}
        self.pieces.clear()

    def _end_cell(self) -> None:
        first = self.column
        self.column += _count(self.cell.get("table:number-columns-repeated", "1"))
        shown = "".join(self.pieces).strip()
        if not (value := self._value(shown)):
            return
        limits.check_count(self.column, limits.COLUMNS, "columns")
        for column in range(first, self.column):
            strokes = self._strokes(column, shown) if self.strokes else set()
            self.cells[column] = PARTLY_STRUCK if len(strokes) > 1 else value
            if strokes == {True}:
                self.struck.add(column)
        if "table:number-rows-spanned" in self.cell or "table:number-columns-spanned" in self.cell:
            self._merge(first)

    def _merge(self, first: int) -> None:
        rows, columns = (
            _count(self.cell.get(f"table:number-{each}-spanned", "1"))
            for each in ("rows", "columns")
        )
        for column in range(first, self.column):
            merge = Merge(self.number + 1, self.number + rows, column, column + columns - 1)
            self.tally.merge(self.sheets[-1], merge)

    def _strokes(self, column: int, shown: str) -> set[bool]:
        """For the parts of the cell, whether they are struck through."""
        inherited = self.row.get(_DEFAULT_STYLE) or "".join(self.column_styles[column : column + 1])
        struck = self.strokes.get(self.cell.get("table:style-name", inherited), False)
        otherwise = self.span_text[not struck].strip()
        return {struck} if not otherwise else {not struck} if otherwise == shown else {True, False}

    def _begin_span(self, attributes: Attributes) -> None:
        style = attributes.get("text:style-name", "")
        self.spans.append((self.strokes.get(style), len(self.pieces)))
        if style in self.raised_styles:
            self.pieces.append("^")  # or 10⁵ would become 105

    def _end_span(self) -> None:
        stroke, start = self.spans.pop()
        if stroke is not None and len(self.span_text[stroke]) < limits.CELL_LENGTH:
            self.span_text[stroke] += "".join(self.pieces[start:])

    def _begin_comment(self, attributes: Attributes) -> None:
        self.comment_from = len(self.pieces)

    def _drop_comment(self) -> None:
        del self.pieces[self.comment_from :]
        self.span_text = {True: "", False: ""}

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
    parts = _AMID_WORDS.fullmatch(shown[:80])
    found = parts and _SHOWN.fullmatch(parts[2])
    if not (parts and found):
        return Format(percent=percent)
    before, after = (meaningful(parts[n].replace("%", "", percent)) for n in (1, 3))
    whole, fraction, power = found.groups("")
    size = abs(number) * (100 if percent else 1)
    if not power and abs(size - float(re.sub("[^0-9]", "", parts[2]))) < 1 and size >= 999:
        fraction = ""  # the mark in 1,878 groups thousands
    # A format may divide by a thousand, which shows only in the number of digits.
    digits = re.sub("[^0-9]", "", parts[2].removesuffix(fraction)).lstrip("0")
    lost = len(f"{size:.0f}") - len(digits) if size >= 1000 and not power else 0
    return Format(
        len(fraction),
        len(whole) if whole[:1] == "0" else 1,
        bool(power),
        percent,
        before=before.lstrip("-−"),
        after=after,
        thousands=(max(lost, 0) + 1) // 3,
    )
