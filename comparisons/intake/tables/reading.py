"""The one way from a file or pasted text to the rows of a table.

Whatever could change a number, or the set of rows, is understood or asked about. The rest is noted.
"""

from dataclasses import replace

from comparisons.intake.faults import Fault, InputError, question, quoted, shortlist
from comparisons.intake.files import Source, read_sheets
from comparisons.intake.files.sheet import Line, Sheet
from comparisons.intake.tables.cells import grid
from comparisons.intake.tables.columns.footnotes import Footnotes
from comparisons.intake.tables.columns.header import find_header
from comparisons.intake.tables.findings import Findings
from comparisons.intake.tables.layout import Layout
from comparisons.intake.tables.parts import parts_of
from comparisons.intake.tables.row import Row, Setting
from comparisons.intake.tables.rows import marks, sections
from comparisons.intake.tables.rows.data_rows import not_struck
from comparisons.intake.tables.rows.inclusion import which_count
from comparisons.intake.tables.rows.row_remarks import remarked
from comparisons.intake.tables.rows.stray_marks import one_number_each, without_stray_marks
from comparisons.intake.tables.table import SKIP, Block, Table
from comparisons.intake.tables.words.remarks import stated_units


def read_table(source: Source, layout: Layout, findings: Findings) -> list[Row]:
    sheets = read_sheets(source, layout.recognise, findings.answers)
    return table_in(sheets, layout, findings)


def table_in(sheets: list[Sheet], layout: Layout, findings: Findings) -> list[Row]:
    """The rows of the sheet that holds the table. There is at least one."""
    sheet = _choose_sheet(sheets, layout, findings)
    rows = rows_of(replace(sheet, name=sheet.name if len(sheets) > 1 else ""), layout, findings)
    if not rows:
        findings.check()
        findings.add(Fault("The table has no rows of data."))
        findings.check()
    return rows


def rows_of(sheet: Sheet, layout: Layout, findings: Findings, scope: str = "") -> list[Row]:
    """`scope` tells this sheet's questions from those of another."""
    for note in sheet.notes:
        findings.note(note)
    findings.code_page = sheet.code_page
    parts = list(parts_of(Table(sheet, layout, findings, scope)))
    several = any(section.meaning == sections.MEASURAND for _, _, section in parts)
    rows: list[Row] = []
    said: dict[str, str] = {}
    settings: dict[str, list[Setting]] = {}
    for number, (table, blocks, section) in enumerate(parts, start=1):
        if several and (number == 1 or section.meaning == sections.MEASURAND):
            said = _said_by_caption(layout, section.caption or f"Table {number}")
        extra = said | ({"exclude": "yes"} if section.meaning == sections.EXCLUDED else {})
        if section.meaning == sections.SAME and len(parts) > 1:
            extra |= _said_by_caption(layout, section.caption, named=False)
        if section.meaning == SKIP:
            continue
        if table.scope not in settings:
            settings[table.scope] = Setting.of_each(table, blocks)
        for block, setting in zip(blocks, settings[table.scope], strict=True):
            rows += _rows(table, block, setting, section.lines, extra)
    if "exclude" in layout.by_field and not layout.of_laboratories:
        return _without_excluded(rows)
    return rows


def _said_by_caption(layout: Layout, caption: str, *, named: bool = True) -> dict[str, str]:
    heading = layout.heading(caption)
    name = " ".join([heading.name, *heading.asides]) if heading.unit else caption
    unit = heading.unit or stated_units(caption)[0]
    said = {"measurand": (layout.measurand_named(name) or name) * named, "unit": unit}
    return {field: text for field, text in said.items() if text}


def _rows(
    table: Table, block: Block, setting: Setting, lines: list[Line], extra: dict[str, str]
) -> list[Row]:
    """`extra` holds the cells that a caption fills in."""
    fields = block.fields
    lines = not_struck(table, block, _once_each(table, block, lines))
    footnotes = Footnotes(table, block)
    by_remark = remarked(table, block, lines, setting.unread, footnotes)
    verdicts, lines = marks.marked(table, block, lines, setting.unread, footnotes)
    lines = without_stray_marks(
        table, block, one_number_each(table, block, lines), setting.notation
    )
    if block.measurand:
        extra = extra | {"measurand": f"{extra.get('measurand', '')} {block.measurand}".strip()}
    rows = []
    for line in lines:
        verdict = verdicts.get(line.number, "")
        full = line.cells + [""] * (len(table.headings) - len(line.cells))
        record = {name: full[index] for name, index in fields.items()}
        record |= {
            name: text for name, text in extra.items() if not record.get(name) or name == "exclude"
        }
        if verdict == marks.EXCLUDED:
            record["exclude"] = "yes"
        if verdict != SKIP and (said := by_remark.get(line.number, {})) is not None:
            rows.append(Row(record | said, setting, line.number))
    return rows


def _once_each(table: Table, block: Block, lines: list[Line]) -> list[Line]:
    """A result whose name and value are merged over several rows is one result."""
    main = [index for name, index in block.fields.items() if name in ("laboratory", "value")]
    if not table.sheet.merges or "value" not in block.fields:
        return lines
    covered = set.intersection(*(grid.covered_rows(table.sheet, index) for index in main))
    return [line for line in lines if line.number not in covered]


def _without_excluded(rows: list[Row]) -> list[Row]:
    counted = list(zip(rows, which_count(rows), strict=True))
    if left_out := [row.where for row, counts in counted if not counts]:
        rows[0].findings.note(f"Left out, as the table says: {shortlist(left_out)}.")
    return [row for row, counts in counted if counts]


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
        chosen = [sheet for sheet in visible if _named(sheet, layout) >= enough] or visible
    if len(chosen) > 1:
        names = tuple((sheet.name, sheet.name) for sheet in chosen)
        raise question("Several sheets may hold the table. Choose one.", "sheet", names)
    others = shortlist(quoted(sheet.name) for sheet in filled if sheet is not chosen[0])
    findings.note(f"Sheet {quoted(chosen[0].name)} was read. Sheets that were ignored: {others}.")
    return chosen[0]


def _named(sheet: Sheet, layout: Layout) -> int:
    upright = grid.turned(sheet)[0] if grid.runs_sideways(sheet, layout) else sheet
    return find_header(upright.lines, layout)[1]
