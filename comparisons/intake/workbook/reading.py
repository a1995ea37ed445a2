"""Reading a filled-in workbook. Headings find the cells, so rows and columns may be inserted."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from comparisons.intake.content import Asked, Content
from comparisons.intake.faults import InputError, quoted, shortlist
from comparisons.intake.files.sheet import Sheet
from comparisons.intake.notation.names import clean_name, name_key
from comparisons.intake.tables.findings import Findings
from comparisons.intake.tables.reading import rows_of
from comparisons.intake.tables.row import Row
from comparisons.intake.values import result_details
from comparisons.intake.values.asked_fields import applies
from comparisons.intake.values.nominations import Nominations, Slot, slot_of
from comparisons.intake.values.one_result import method_in
from comparisons.intake.values.protocol_answers import answer_in
from comparisons.intake.workbook import plan

_WHOSE = ("measurand", "study", "artefact", "visit")
_PREFILLED = (*_WHOSE, "unit", "question")


def is_workbook(sheets: list[Sheet]) -> bool:
    marked = any(plan.MARK in line.cells for sheet in sheets for line in sheet.lines[:10])
    return marked or {"summary", "replicates", "budget"} <= {name_key(s.name) for s in sheets}


def read_workbook(sheets: list[Sheet], asked: Asked, findings: Findings) -> Content:
    book = _Book(sheets, asked, findings)
    try:
        return book.read()
    except InputError as error:
        raise InputError(error.faults) from None  # without the columns of the last sheet
    finally:
        findings.columns = ()


class _Book:
    def __init__(self, sheets: list[Sheet], asked: Asked, findings: Findings) -> None:
        self.sheets = {name_key(sheet.name): sheet for sheet in sheets}
        self.asked, self.findings = asked, findings
        self.nominations = Nominations(asked)
        self.results = self.nominations.results

    def read(self) -> Content:
        self._check_origin()
        for row in filter(_filled, self._rows(plan.SUMMARY)):
            self._read_result(row)
        for slot, rows in self._by_result(self._rows(plan.REPLICATES), plan.REPLICATES):
            unit = self.results[slot].unit
            self._add(
                slot,
                replicates=tuple(filter(None, (result_details.replicate(r, unit) for r in rows))),
            )
        for slot, rows in self._by_result(self._rows(plan.BUDGET), plan.BUDGET):
            result = self.results[slot]
            lines = (result_details.budget_line(row, result.unit, result.value) for row in rows)
            self._add(slot, budget=tuple(filter(None, lines)))
        moisture = tuple(result_details.moisture_weighing(row) for row in self._rows(plan.MOISTURE))
        self._read_method()
        for slot, rows in self._by_result(self._rows(plan.IMPURITIES), plan.IMPURITIES):
            self._add(slot, impurities=tuple(result_details.impurities(rows)))
        answers, comments = self._read_questions()
        if unread := [quoted(sheet.name) for sheet in self.sheets.values() if sheet.lines]:
            self.findings.note(f"Sheets that were ignored: {shortlist(unread)}.")
        return Content(tuple(self.results.values()), moisture, answers, comments)

    def _check_origin(self) -> None:
        asked = self.asked
        start = self.sheets.pop(name_key(plan.START), Sheet())
        pairs = ([cell for cell in line.cells if cell] for line in start.lines)
        facts = {cells[0]: clean_name(cells[1]) for cells in pairs if len(cells) > 1}
        for label, expected in (("Comparison", asked.comparison), ("Institute", asked.institute)):
            if name_key(facts.get(label, expected)) != name_key(expected):
                raise InputError(
                    f"This workbook was made for {quoted(facts[label])}, not for {expected}. "
                    "Download your own, and copy your figures into it."
                )
        version = facts.get("Protocol version", str(asked.protocol_version))
        if version != str(asked.protocol_version):
            self.findings.note(
                f"The workbook was made from version {version[:10]} of the protocol, which is "
                f"now at version {asked.protocol_version}. Read what has changed."
            )
        if name_key(plan.SUMMARY.name) not in self.sheets:
            raise InputError(f"The sheet “{plan.SUMMARY.name}” is missing. Give it its name back.")

    def _rows(self, page: plan.Page) -> list[Row]:
        if not applies(page.name.lower(), self.asked.pattern):
            return []
        page = plan.page_for(page, self.asked.pattern)
        sheet = self.sheets.pop(name_key(page.name), None)
        if sheet is None or not sheet.lines:
            return []
        own = ([page.name], [page.hint])
        lines = [line for line in sheet.lines if [c for c in line.cells if c] not in own]
        return rows_of(replace(sheet, lines=lines), page.layout, self.findings, f"{page.name}-")

    def _read_result(self, row: Row) -> None:
        if not row.cells["value"]:
            row.fault("value", "Give the value, or empty the rest of this row.")
        elif not result_details.skip_unreported(row):
            row.require("measurand", "the measurand")
            if row.has("measurand"):
                self.nominations.add(row, row.name("measurand"))

    def _read_method(self) -> None:
        rows = self._rows(plan.METHOD)
        for_all = [row for row in rows if self.asked.circulates and not any(map(row.has, _WHOSE))]
        described = {slot: for_all for slot in self.results if for_all and not slot.information}
        described |= self._by_result([row for row in rows if row not in for_all], plan.METHOD)
        for slot, own in described.items():
            texts = [method_in(row) for row in own]
            self._add(slot, **{f: "\n".join(t[f] for t in texts if t[f]) for f in texts[0]})

    def _by_result(self, rows: list[Row], page: plan.Page) -> list[tuple[Slot, list[Row]]]:
        groups: dict[Slot, list[Row]] = defaultdict(list)
        above: Row | None = None
        for row in rows:
            if row.has("measurand"):
                above = row
            if not _filled(row):
                continue
            if above is None:
                row.fault("measurand", "Give the measurand.")
                continue
            if above is not row:
                self.findings.note(
                    f"Sheet {page.name}: rows with no measurand belong to the row above."
                )
                inherited = {
                    n: above.cells[n]
                    for n in (*_WHOSE[1:], "unit")
                    if above.has(n) and not row.has(n)
                }
                row = row.with_cells({**row.cells, **inherited})
            if slot := slot_of(row, above.name("measurand"), self.asked):
                groups[slot].append(row)
        for slot in [slot for slot in groups if slot not in self.results]:
            groups.pop(slot)[0].fault(
                "measurand",
                f"Sheet Summary has no value for {slot.name} ({slot.study_label}). "
                "Give one there, or empty its rows here.",
            )
        return list(groups.items())

    def _add(self, slot: Slot, **parts: Any) -> None:
        self.results[slot] = replace(self.results[slot], **parts)

    def _read_questions(self) -> tuple[dict[str, str], str]:
        questions = {name_key(question.text): question for question in self.asked.questions}
        answers, comments = {}, ""
        for row in filter(_filled, self._rows(plan.QUESTIONS)):
            text = row.text("question")
            if question := questions.get(name_key(text)):
                answers[question.text] = answer_in(row, question)
                continue
            if text != plan.COMMENTS:
                self.findings.note(
                    f"Sheet Questions, row {row.row_number}, is not a question of the protocol. "
                    "It was added to your comments."
                )
            label = "" if text in ("", plan.COMMENTS) else f"{text}: "
            comments = f"{comments}\n{label}{row.text('answer')}".strip()
        return {text: answer for text, answer in answers.items() if answer}, comments


def _filled(row: Row) -> bool:
    return any(cell for name, cell in row.cells.items() if name not in _PREFILLED)
