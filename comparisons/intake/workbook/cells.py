"""The workbook's look, its cell formats and its validation."""

import math
import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from comparisons.intake import limits
from comparisons.intake.content import Content, Question
from comparisons.intake.notation.names import clean_text
from comparisons.intake.workbook import plan

Record = dict[str, Any]

HEADER_ROW = 4
_INK = "1F4E79"
_TITLE = Font(name="Calibri", size=14, bold=True, color=_INK)
_HEADING = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_LABEL = Font(name="Calibri", size=11, bold=True)
_HINT = Font(name="Calibri", size=11, italic=True, color="555555")
_DARK, _SHADED = PatternFill("solid", fgColor=_INK), PatternFill("solid", fgColor="FFF9E5")
_RULE = Side("thin", color="C8CDD2")
_BOX = Border(_RULE, _RULE, _RULE, _RULE)
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_RIGHT = Alignment(horizontal="right", vertical="top", indent=1)
_NUMBERS = ("number", "positive", "one or more")
_GIVEN = ("measurand", "study", "artefact", "visit", "unit", "question")
# A test that the spreadsheet can apply to text. What it cannot parse is left to the reader.
_BOUNDS = {"positive": (">0", "greater than zero"), "one or more": (">=1", "1 or more")}


def write_start(sheet: Worksheet, facts: list[tuple[str, str]]) -> None:
    sheet.title = plan.START
    _begin(sheet, plan.MARK)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 20, 100
    for row, (label, text) in enumerate(facts, start=3):
        _put_text(sheet.cell(row, 1), label).font = _LABEL
        _put_text(sheet.cell(row, 2), text)
        _fit(sheet, row, text, 100)


def write_page(
    sheet: Worksheet, page: plan.Page, records: list[Record], lists: Mapping[str, Sequence[str]]
) -> None:
    _begin(sheet, page.name)
    sheet.cell(2, 1, page.hint).font = _HINT
    sheet.row_dimensions[HEADER_ROW].height = 32
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    for column, entry in enumerate(page.entries, start=1):
        letter = get_column_letter(column)
        sheet.column_dimensions[letter].width = entry.width
        heading = _put_text(sheet.cell(HEADER_ROW, column), entry.heading)
        heading.font, heading.fill = _HEADING, _DARK
        for row, record in enumerate(records, start=HEADER_ROW + 1):
            value = record.get(entry.field, "")
            cell = _put(sheet.cell(row, column), value, entry.kind)
            cell.border = _BOX
            if not (value and entry.field in _GIVEN):
                cell.fill = _SHADED
            if entry.kind == "prose":
                _fit(sheet, row, value, entry.width, least=3)
        if records:
            cells = f"{letter}{HEADER_ROW + 1}:{letter}{HEADER_ROW + len(records)}"
            _validate(sheet, cells, entry, lists.get(entry.field, entry.choices))


def write_questions(sheet: Worksheet, questions: Sequence[Question], content: Content) -> None:
    records = [
        {"question": q.text, "answer": content.answers.get(q.text, ""), "unit": q.unit}
        for q in questions
    ]
    records.append({"question": plan.COMMENTS, "answer": content.comments})
    write_page(sheet, plan.QUESTIONS, records, {})
    for row, question in enumerate(questions, start=HEADER_ROW + 1):
        if question.kind == "choice":
            entry = plan.Entry("answer", "Answer", "list", f"One of: {'; '.join(question.choices)}")
            _validate(sheet, f"B{row}", entry, question.choices)
        elif question.kind == "number":
            _validate(sheet, f"B{row}", plan.Entry("answer", "Answer", hint="One number."), ())


def _begin(sheet: Worksheet, title: str) -> None:
    sheet.cell(1, 1, title).font = _TITLE
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]


def _fit(sheet: Worksheet, row: int, text: str, width: int, least: int = 1) -> None:
    lines = sum(math.ceil(len(line) / width) or 1 for line in text.splitlines())
    height = min(15 * max(lines, least) + 3, 409)
    sheet.row_dimensions[row].height = max(height, sheet.row_dimensions[row].height or 0)


def _put(cell: Any, value: str | bool, kind: plan.Kind) -> Any:
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if kind == "date":
        cell.value, cell.number_format = date.fromisoformat(value) if value else None, "yyyy-mm-dd"
        cell.alignment = _RIGHT
        return cell
    # An empty cell is formatted as text, because a number cell would drop a typed last zero.
    _put_text(cell, value)
    if kind in _NUMBERS:
        cell.alignment = _RIGHT
        found = re.fullmatch(r"-?[0-9]+(?:\.([0-9]+))?", value)
        if found and len(Decimal(value).as_tuple().digits) <= 15 and len(value) < 20:
            cell.value = float(value)
            cell.number_format = f"0.{'0' * len(found[1])}" if found[1] else "General"
    return cell


def _put_text(cell: Any, text: str) -> Any:
    cell.number_format, cell.alignment = "@", _WRAPPED
    if text:
        cell.value = clean_text(text)[: limits.CELL_LENGTH]
        cell.data_type = "s"  # or openpyxl would write "=1+1" as a formula
    return cell


def _validate(sheet: Worksheet, cells: str, entry: plan.Entry, choices: Sequence[str]) -> None:
    rule = DataValidation(allow_blank=True, showInputMessage=True, showErrorMessage=True)
    rule.promptTitle, rule.prompt = entry.heading[:32], clean_text(entry.hint)[:255]
    inline = clean_text(",".join(choices))
    if entry.kind in _BOUNDS:
        test, words = _BOUNDS[entry.kind]
        rule.type, rule.error = "custom", f"This must be {words}."
        rule.formula1 = f"IFERROR(VALUE({cells.partition(':')[0]}){test},TRUE)"
    elif entry.kind == "date":
        rule.type, rule.operator, rule.formula1 = "date", "greaterThan", "1"
        rule.error = rule.prompt = "Type a date, such as 2023-12-31."
    elif choices and len(inline) < 255 and not re.search('[,"]', "".join(choices)):
        rule.type, rule.formula1 = "list", f'"{inline}"'
        rule.showErrorMessage = entry.field not in _GIVEN  # an information value is free
        rule.error = "Choose from the list."
    elif not entry.hint:
        return
    rule.add(cells)
    sheet.add_data_validation(rule)
