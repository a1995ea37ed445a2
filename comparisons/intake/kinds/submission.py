"""One institute's file: its reporting workbook, or a plain table of its results."""

from dataclasses import dataclass

from comparisons.intake.content import Asked, Content
from comparisons.intake.faults import Answers, Fault, FoundColumn, quoted, shortlist
from comparisons.intake.files import Source, read_sheets
from comparisons.intake.kinds.results_table import DETAIL_COLUMNS, ask_about_shared, prepare
from comparisons.intake.notation.names import name_key
from comparisons.intake.tables import layout
from comparisons.intake.tables.findings import Findings
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.reading import table_in
from comparisons.intake.tables.row import Row
from comparisons.intake.values import visit_fields
from comparisons.intake.values.asked_fields import columns_for
from comparisons.intake.values.nominations import STUDY, Nominations, find_measurand
from comparisons.intake.values.result_details import skip_unreported
from comparisons.intake.values.submission_size import check_content
from comparisons.intake.values.value_and_uncertainty import UNCERTAINTY_COLUMNS
from comparisons.intake.workbook.reading import is_workbook, read_workbook

_COLUMNS = (
    *visit_fields.COLUMNS,
    STUDY,
    layout.LABORATORY,
    layout.MEASURAND,
    layout.VALUE,
    layout.UNIT,
    *UNCERTAINTY_COLUMNS,
    *DETAIL_COLUMNS,
)


@dataclass(frozen=True)
class Submitted:
    """A plain table has `columns`, which can be reassigned. The workbook's are fixed."""

    content: Content
    notes: tuple[str, ...]
    columns: tuple[FoundColumn, ...] = ()
    code_page: str = ""

    @property
    def is_whole(self) -> bool:
        """A workbook says all that there is to say. A plain table has room for only a part."""
        return not self.columns


def read_submission(source: Source, asked: Asked, answers: Answers | None = None) -> Submitted:
    findings = Findings(answers)
    units = {measurand.unit for measurand in asked.measurands}
    names = tuple(measurand.name for measurand in asked.measurands)
    columns = columns_for(_COLUMNS, asked.pattern)
    table = Layout(columns, unit=units.pop() if len(units) == 1 else "", measurands=names)
    sheets = read_sheets(source, table.recognise, findings.answers)
    if is_workbook(sheets):
        content = read_workbook(sheets, asked, findings)
    else:
        content = _read_rows(table_in(sheets, table, findings), asked, findings)
    if not content.results and not findings.faults:
        findings.add(Fault("No result has a value. Fill in at least one."))
    findings.check()
    check_content(content)
    return Submitted(content, tuple(findings.notes), findings.columns, findings.code_page)


def _read_rows(rows: list[Row], asked: Asked, findings: Findings) -> Content:
    prepare(rows, uncertainty_required=True)
    _check_institute(rows, asked, findings)
    if asked.circulates:
        _require_dates(rows)
        ask_about_shared(rows[0])
    nominations = Nominations(asked)
    for row in rows:
        if not skip_unreported(row) and (name := row.name("measurand") or _measurand(row, asked)):
            nominations.add(row, name)
            if row.cells["value"][-1] in "0123456789)" and not row.unit("value"):
                findings.note("Values without a unit were taken to be in the protocol's unit.")
    return Content(tuple(nominations.results.values()))


def _require_dates(rows: list[Row]) -> None:
    """Said once, and not for each row."""
    if not any("measured_from" in row.cells or "measured_to" in row.cells for row in rows):
        message = "No column was recognised as the date of measurement. Add one headed “Date”."
        rows[0].findings.add(Fault(message, field="measured_from"))
        rows[0].findings.check()


def _check_institute(rows: list[Row], asked: Asked, findings: Findings) -> None:
    names = {name_key(name): name for row in rows if (name := row.name("laboratory"))}
    others = [name for key, name in names.items() if key != name_key(asked.institute)]
    if len(names) > 1:
        message = (
            f"The table has rows for {shortlist(map(quoted, others))}. The file is kept with your "
            f"submission, so it may hold results of {asked.institute} only. Delete the other rows."
        )
        findings.add(Fault(message, field="laboratory"))
        findings.check()
    elif others and findings.answers.get("laboratory") != others[0]:
        message = f"The table is for {quoted(others[0])}, but you report for {asked.institute}. "
        choice = (others[0], f"{others[0]} is another name for {asked.institute}")
        rows[0].fault(
            "laboratory", message + "Correct or confirm the name.", "laboratory", (choice,)
        )


def _measurand(row: Row, asked: Asked) -> str:
    """For a row that does not name it."""
    heading = row.heading("value")
    names = (heading.words, *heading.asides, row.findings.answers.get("measurand", ""))
    named = [m for name in names if (m := find_measurand(name, asked))]
    if len(named) == 1:
        return named[0].name
    if len(asked.measurands) == 1:
        only = asked.measurands[0].name
        row.findings.note(
            f"The values under {quoted(heading.text or 'Value')} were read as {only}, "
            f"the only measurand of {asked.comparison}."
        )
        return only
    choices = tuple((measurand.name, measurand.name) for measurand in asked.measurands)
    message = "Say which measurand this is. For several, add a column headed “Measurand”."
    row.fault("measurand", message, "measurand", choices)
    return ""
