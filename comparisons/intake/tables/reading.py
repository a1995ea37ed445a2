"""The one way from a file or pasted text to the rows of a table."""

import re
from dataclasses import replace

from comparisons.intake import limits
from comparisons.intake.faults import Fault, InputError, question, quoted, shortlist
from comparisons.intake.files import Source, read_sheets
from comparisons.intake.files.sheet import Line, Sheet, Unreadable
from comparisons.intake.notation.dates import date_order
from comparisons.intake.notation.names import clean_name, is_nothing
from comparisons.intake.notation.numbers import is_number, unit_in
from comparisons.intake.tables.column_matching import assign, continues_header, find_header, place
from comparisons.intake.tables.headings import Heading
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.row import Findings, Row, Setting

_MARKED = re.compile(r"[#*†‡]|//|([-=_`~])\1\1")
_NOTE = re.compile(r"(notes?|remarks?|source|nb) ?\d?:|[#*†‡]+ ?\w+ \S+ \S+ ", re.IGNORECASE)
_FIGURE = re.compile(r"[-−–<≤+(. ]*\d|\S{1,12} ?\d\S*$|(?i:nan|inf)$")


def read_table(source: Source, layout: Layout, findings: Findings) -> list[Row]:
    sheets = read_sheets(source, layout.recognise, findings.answers)
    return table_in(sheets, layout, findings)


def table_in(sheets: list[Sheet], layout: Layout, findings: Findings) -> list[Row]:
    """The rows of the sheet that holds the table. There is at least one."""
    sheet = _choose_sheet(sheets, layout, findings)
    rows = rows_of(replace(sheet, name=sheet.name if len(sheets) > 1 else ""), layout, findings)
    if not rows:
        findings.add(Fault("The table has no rows of data."))
        findings.check()
    return rows


def rows_of(sheet: Sheet, layout: Layout, findings: Findings) -> list[Row]:
    for note in sheet.notes:
        findings.note(note)
    findings.code_page = sheet.code_page
    headings, body = _split(sheet, layout, findings)
    earlier = len(findings.faults)
    fields = assign(headings, body, layout, findings)
    if len(findings.faults) > earlier:
        findings.faults[earlier:] = [
            replace(f, sheet=sheet.name) for f in findings.faults[earlier:]
        ]
        findings.check()
    if "measurand" not in fields:  # refuse at once what is too long even if half of it is notes
        limits.check_results(len(body) // 2, layout.most)
    body = _data_lines(sheet, body, fields, layout, findings)
    if sheet.separator in (",", " "):
        body = _unshifted(sheet, body, layout, findings)
    full = (line.cells + [""] * (len(headings) - len(line.cells)) for line in body)
    records = [{name: cells[index] for name, index in fields.items()} for cells in full]

    def cells(kind: str) -> list[str]:
        return [row[name] for name in fields if layout.kind(name) == kind for row in records]

    setting = Setting(
        findings,
        findings.notation(cells("number")),
        findings.answers.get("dates") or date_order(cells("date")),
        sheet.name,
        {name: headings[index] for name, index in fields.items()},
        {name: place(index, headings[index]) for name, index in fields.items()},
    )
    return [Row(row, setting, line.number) for row, line in zip(records, body, strict=True)]


def _choose_sheet(sheets: list[Sheet], layout: Layout, findings: Findings) -> Sheet:
    filled = [sheet for sheet in sheets if sheet.lines]
    if not filled:
        raise InputError("There is no table here: the file or text is empty.")
    if len(filled) == 1:
        return filled[0]
    chosen = [sheet for sheet in filled if sheet.name == findings.answers.get("sheet")]
    if not chosen:
        visible = [sheet for sheet in filled if not sheet.hidden] or filled
        enough = max(2, len(layout.required))
        chosen = [sheet for sheet in visible if find_header(sheet, layout)[1] >= enough] or visible
    if len(chosen) > 1:
        names = tuple((sheet.name, sheet.name) for sheet in chosen)
        raise question("Several sheets may hold the table. Choose one.", "sheet", names)
    others = shortlist(quoted(sheet.name) for sheet in filled if sheet is not chosen[0])
    findings.note(f"Sheet {quoted(chosen[0].name)} was read. Sheets that were ignored: {others}.")
    return chosen[0]


def _split(sheet: Sheet, layout: Layout, findings: Findings) -> tuple[list[Heading], list[Line]]:
    at, _ = find_header(sheet, layout)
    body = sheet.lines[at + 1 :]
    width = max((len(line.cells) for line in sheet.lines[max(at, 0) :]), default=0)
    if at < 0:
        return _without_header(body, width, layout, findings)
    _note_rows(sheet, sheet.lines[:at], "Skipped above the header", findings)
    texts = [sheet.lines[at].cell(index) for index in range(width)]
    if body and continues_header(body[0], sheet.lines[at], layout):
        below = [body[0].cell(index).strip("/()[] ") for index in range(width)]
        texts = [f"{a} ({b})" if a and b else a or b for a, b in zip(texts, below, strict=True)]
        body = body[1:]
    return [layout.heading(text) for text in texts], body


def _without_header(
    body: list[Line], width: int, layout: Layout, findings: Findings
) -> tuple[list[Heading], list[Line]]:
    """A bare column or row of numbers can only be the values, where they are all that is needed."""
    if [column.field for column in layout.required] == ["value"]:
        if len(body) == 1 and width > 2 and all(map(is_number, body[0].cells)):
            body, width = [Line(body[0].number, [cell]) for cell in body[0].cells], 1
        if width == 1:
            findings.note("There is no header, so the numbers were taken as the values.")
            return [Heading(words="value")], body
    return [Heading()] * width, body


def _data_lines(
    sheet: Sheet, body: list[Line], fields: dict[str, int], layout: Layout, findings: Findings
) -> list[Line]:
    """Leave out what is not data, and say so. A row that may be mistyped data stays."""
    figures = [i for name, i in fields.items() if layout.kind(name) != "text" or name == "bottle"]
    naming = [fields[name] for name in ("laboratory", "source", "bottle") if name in fields]
    header = [line.cells for line in sheet.lines[: len(sheet.lines) - len(body)]]
    kept: list[Line] = []
    summaries: list[Line] = []
    remarks: list[Line] = []
    previous = body[0].number if body else 0
    apart = False
    for line in body:
        label = line.label
        has_figures = any(map(_is_figure, map(line.cell, figures)))
        apart = not has_figures and (apart or line.number > previous + 1)
        previous = line.number
        if summary := next(filter(layout.is_summary, {label, *map(line.cell, naming)}), ""):
            summaries.append(Line(line.number, [summary]))
        elif (
            line.cells in header
            or (layout.remarks and _is_remark(line, has_figures, apart))
            or (not has_figures and all(is_nothing(line.cell(i)) for i in fields.values()))
        ):
            remarks.append(line)
        else:
            kept.append(line)
    _note_rows(sheet, summaries, "Skipped as computed from the other rows", findings)
    _note_rows(sheet, remarks, "Skipped as not data", findings)
    hidden = [line for line in kept if line.number in sheet.hidden_rows]
    _note_rows(sheet, hidden, "Hidden in the file, but read", findings)
    if body and not sheet.name and body[-1].number - body[0].number >= len(body):
        findings.note("Empty rows were skipped.")
    return kept


def _is_figure(cell: str) -> bool:
    """Whether a cell holds a number or a date, or is a poor attempt at one."""
    return isinstance(cell, Unreadable) or bool(_FIGURE.match(cell))


def _is_remark(line: Line, has_figures: bool, apart: bool) -> bool:
    label = line.label
    if has_figures:
        # "Note: k = 2, 95 %" is a note, but a row with a bare number in it may be data.
        return bool(_NOTE.match(label)) and all(map(unit_in, filter(is_number, line.cells)))
    if _NOTE.match(label) or _MARKED.match(label) or label.endswith(":"):
        return True
    alone = sum(map(bool, line.cells)) == 1
    words = len(label.split()) if label[0].isalpha() else 0
    return words >= 4 or (apart and (words >= 2 or (alone and words == 1)))


def _unshifted(sheet: Sheet, body: list[Line], layout: Layout, findings: Findings) -> list[Line]:
    """A separator inside a name or number pushes the other cells into the wrong columns."""
    at, _ = find_header(sheet, layout)
    if at < 0:
        return body
    width = len(sheet.lines[at].cells)
    all_longer = all(len(line.cells) > width for line in body)
    sound = []
    for line in body:
        extra = line.cells[width:]
        may_be_split = re.search(r"(^|,)-?\d+,\d+(,|$)", ",".join(line.cells)) if extra else None
        if any(extra) or (may_be_split and not all_longer):
            message = (
                f"The row has {len(line.cells)} cells, but the header has {width}. Put quotation "
                f"marks around a name or number that contains “{sheet.separator}”, "
                "or separate the cells with semicolons."
            )
            findings.add(Fault(message, line.number))
        else:
            sound.append(line)
    return sound


def _note_rows(sheet: Sheet, lines: list[Line], what: str, findings: Findings) -> None:
    if lines:
        rows = (f"row {line.number} {quoted(clean_name(line.label[:80]))}" for line in lines)
        where = f" in sheet {sheet.name}" if sheet.name else ""
        findings.note(f"{what}{where}: {shortlist(rows)}.")
