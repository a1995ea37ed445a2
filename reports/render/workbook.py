"""The workbook for the key comparison database, made from the report's own tables."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from io import BytesIO

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Border, Font, Side
from openpyxl.styles.cell_style import StyleArray
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.worksheet.worksheet import Worksheet

from estimators.rounding import read_figure
from reports.document import Cell, Column, Document, Table, join, plain

from .abstract import abstract
from .measurands import MEASURAND_TABLES, measurands_of
from .plain_text import spelled_out
from .workbook_charts import add_chart_of_institutes, add_charts

_WIDTH = 9  # columns
_OWN = "xref"  # heads the reference values, where each result has its own
_RULE = Side(style="thin")
_NEAREST = Context(prec=700, rounding=ROUND_HALF_UP)
_MOST_DIGITS = 15  # that a spreadsheet keeps


class _Font(Font):
    """With its settings in the order of the schema, which is not openpyxl's."""

    __nested__ = Font.__nested__
    __elements__ = ("b", "sz", "name")


def render_workbook(
    document: Document, progress: Callable[[float], object] = lambda _: None
) -> bytes:
    book = Workbook()
    book._fonts = IndexedList([_Font("Calibri", 11)])  # type: ignore[attr-defined]  # the default
    book.properties.creator = "KeyComp"
    cover = _Sheet(book.worksheets[0], document)
    cover.sheet.title = "Abstract"
    for position, paragraph in enumerate(abstract(document).strip().split("\n\n")):
        cover.text(paragraph, bold=position == 0)
    tables, measurands = document.every_table(), measurands_of(document)
    for done, (slug, name) in enumerate(measurands.items()):
        progress(0.6 * done / len(measurands))
        sheet = _Sheet(book.create_sheet(_sheet_title(name, book.sheetnames)), document)
        keys = {each: f"{slug}--{each}" for each in MEASURAND_TABLES}
        _fill(sheet, name, {each: tables[key] for each, key in keys.items() if key in tables})
    output = BytesIO()
    book.save(output)
    return output.getvalue()


@dataclass
class _Sheet:
    sheet: Worksheet
    document: Document
    row: int = 1

    def __post_init__(self) -> None:
        known = self.sheet.parent._alignments  # type: ignore[union-attr]
        self._alignments = [
            known.add(Alignment(side, "top", indent=1, wrap_text=True))
            for side in ("left", "right")
        ]
        self.sheet.sheet_view.showGridLines = False
        self.sheet.page_setup.orientation, self.sheet.page_setup.fitToHeight = "landscape", 0
        if settings := self.sheet.sheet_properties.pageSetUpPr:
            settings.fitToPage = True
        for column in range(1, _WIDTH + 5):
            width = {1: 36, 2: 24}.get(column, 14)
            self.sheet.column_dimensions[get_column_letter(column)].width = width

    def put(
        self, column: int, text: str, *, numeric: bool = False, unrounded: float | None = None
    ) -> SheetCell:
        cell = self.sheet.cell(self.row, column)
        assert isinstance(cell, SheetCell)
        if numeric and (number := _number(text, unrounded)):
            cell.value, cell.number_format = number
        elif text:
            cell.value = plain(join(text))[:32_000]
            cell.data_type, cell.quotePrefix = "s", text[0] in "=+-@"  # never a formula
        # By its number: openpyxl would take a third of the time to look it up for each cell.
        style = cell._style = cell._style or StyleArray()  # type: ignore[attr-defined]
        style.alignmentId = self._alignments[numeric]
        return cell

    def text(self, text: str, *, bold: bool = False) -> None:
        self.put(1, text).font = _Font("Calibri", 11, bold=bold)
        self.sheet.merge_cells(None, self.row, 1, self.row, _WIDTH)
        self.sheet.row_dimensions[self.row].height = min(400, 3 + 15 * (1 + len(text) // 150))
        self.row += 1

    def table(self, table: Table) -> int:
        """Returns the row of its headings."""
        self.text(spelled_out(table.caption), bold=True)
        top = self.row
        self.sheet.row_dimensions[top].height = 32
        marked = any(cell.marks for row in table.rows for cell in row)
        headings = [(column.label, column.numeric) for column in table.columns]
        for column, (label, numeric) in enumerate(headings + [("Note", False)] * marked, 1):
            heading = self.put(column, label)
            heading.font, heading.border = (
                _Font("Calibri", 11, bold=True),
                Border(top=_RULE, bottom=_RULE),
            )
            heading.alignment = Alignment("right" if numeric else "left", indent=1, wrap_text=True)
        for row in table.rows:
            self.row += 1
            for column, cell in enumerate(row, 1):
                numeric = headings[column - 1][1] or headings[column - 1][0] == "Value"
                self.put(column, spelled_out(cell.text), numeric=numeric, unrounded=cell.number)
            self.put(len(row) + 1, ", ".join(mark for cell in row for mark in cell.marks))
        self.row += 1
        for note in table.notes:
            self.text(f"{note.mark} {spelled_out(note.text)}".strip())
        self.row += 1
        return top


def _fill(sheet: _Sheet, name: str, found: dict[str, Table]) -> None:
    document = sheet.document
    sheet.text(f"{document.code}: Results for {name}", bold=True)
    sheet.text(". ".join(filter(None, [document.edition, document.notice])))
    sheet.row += 1
    tops = {kind: sheet.table(table) for kind, table in found.items()}
    beside = get_column_letter(max([_WIDTH, *(len(each.columns) for each in found.values())]) + 2)
    if {"doe", "reference"} <= set(found) and (
        data := _chart_data(found["doe"], found["reference"])
    ).rows:
        add_charts(
            sheet.sheet, data, sheet.table(data), beside, single=_OWN not in _headings(found["doe"])
        )
    if (means := found.get("doe-laboratories")) and all(
        _number(plain(cell.text)) for row in means.rows for cell in row[2:4]
    ):
        add_chart_of_institutes(sheet.sheet, means, tops["doe-laboratories"], beside)


def _headings(table: Table) -> list[str]:
    return [plain(column.heading) for column in table.columns]


def _chart_data(does: Table, reference: Table) -> Table:
    """Only rows of plain numbers: a spreadsheet would draw a "less than" limit as zero."""
    headings = _headings(does)
    kept = [headings.index(heading) for heading in ("x", "u", "d", "U(d)")]

    def reference_of(row: tuple[Cell, ...]) -> Cell:
        return row[headings.index(_OWN)] if _OWN in headings else reference.rows[0][1]

    level = Column.numbers("Reference value", does.columns[kept[0]].unit)
    return Table.of(
        "charts",
        "Data of the charts",
        [does.columns[0], *(does.columns[index] for index in kept), level],
        (
            [row[0].text, *(row[index] for index in kept), reference_of(row)]
            for row in does.rows
            if all(_number(plain(row[index].text)) for index in kept)
            and (_OWN not in headings or _number(plain(reference_of(row).text)))
        ),
    )


def _number(text: str, unrounded: float | None = None) -> tuple[float, str] | None:
    """The number in a cell, and the format that shows the same digits."""
    shown = read_figure(text)
    if shown is None or len(shown.as_tuple().digits) > _MOST_DIGITS:
        return None
    mantissa, *power = re.split(" × |[eE]", text)
    decimals = re.sub(r"\d", "0", "".join(mantissa.partition(".")[1:]))
    # A format can only round to the nearest, so a figure that was rounded up stays as printed.
    if unrounded is None or shown != Decimal(f"{unrounded:.15g}").quantize(shown, context=_NEAREST):
        unrounded = float(shown)
    return unrounded, f"0{decimals}{'E+00' if power else ''}"


def _sheet_title(name: str, taken: Iterable[str]) -> str:
    title = re.sub(r"[\\/*?:\[\]']", " ", plain(join(name)))[:27].strip() or "Measurand"
    used = [*(each.casefold() for each in taken), "history"]  # Excel keeps that name for itself
    return f"{title} {len(used)}" if title.casefold() in used else title
