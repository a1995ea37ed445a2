"""A sheet, taken apart into its tables, and these into their columns and sections."""

import itertools
from collections.abc import Iterator

from comparisons.intake import limits
from comparisons.intake.tables.cells import grid
from comparisons.intake.tables.cells.spaced import cut_into_cells
from comparisons.intake.tables.columns import matching
from comparisons.intake.tables.columns.blocks import find_blocks
from comparisons.intake.tables.columns.header import find_header, take_header
from comparisons.intake.tables.columns.unread_columns import ask_about_unread, of_one_group
from comparisons.intake.tables.columns.unread_headings import ask_about_headings
from comparisons.intake.tables.rows import sections
from comparisons.intake.tables.rows.data_rows import data_lines
from comparisons.intake.tables.rows.sections import Section
from comparisons.intake.tables.table import SKIP, Block, Table


def parts_of(first: Table) -> Iterator[tuple[Table, list[Block], Section]]:
    """Each section, with its table and that table's blocks of columns."""
    _set_upright(first)
    table, lines, meaning = first, first.sheet.lines, sections.SAME
    if not lines:
        return
    for count in itertools.count(1):
        limits.check_count(count, limits.TABLES, "tables")
        at = find_header(lines[: None if table is first else 2], table.layout)[0]
        take_header(table, lines, at)
        blocks = find_blocks(table)
        end = sections.next_table_at(table, blocks)
        table.body, lines = table.body[:end], table.body[end:]
        if table is not first:
            meaning = _meaning_of_later(first, table)
        if meaning != SKIP:
            found = _sections(table, blocks, is_first=table is first)
            found[0].meaning = meaning
            yield from ((table, blocks, section) for section in found)
        if not lines:
            return
        scope = f"{first.scope}table-{lines[0].number}-"
        table = Table(first.sheet, first.layout, first.findings, scope)


def _set_upright(table: Table) -> None:
    """With cells, of which each row is one entry."""
    sheet = cut_into_cells(table) if table.sheet.separator == " " else table.sheet
    table.sheet = grid.with_merges_filled(sheet)
    if table.layout.free_form and grid.runs_sideways(table.sheet, table.layout):
        table.sheet, table.titles = grid.turned(table.sheet)
        table.findings.note(
            "The headings stand in the first column, so each column was read as a row."
        )


def _meaning_of_later(first: Table, table: Table) -> str:
    opening = [*table.titles, *table.header, *table.body]
    if all(
        table.layout.is_summary(line.label) or sum(map(bool, line.cells)) < 2 for line in table.body
    ):
        first.note_rows("Skipped as computed from the other rows", opening)
        return SKIP
    return sections.meaning_of(
        first, opening[0], table.titles[0].label[:120] if table.titles else ""
    )


def _sections(table: Table, blocks: list[Block], *, is_first: bool) -> list[Section]:
    layout = table.layout
    _name_by_first_column(table, blocks)
    if is_first:
        table.findings.columns = matching.described(table, blocks)
    if not table.header:
        table.settle()
    for column in layout.required:
        if column.field not in blocks[0].fields:
            matching.ask_for_missing(table, blocks, column.field)
    if any(column.field not in blocks[0].fields for column in layout.required):
        table.findings.check()
    if "measurand" not in blocks[0].fields:  # too long even if half of it is notes
        limits.check_results(len(table.body) // 2, layout.most)
    table.body = data_lines(table, blocks)
    ask_about_unread(table, blocks)
    table.body = of_one_group(table, blocks, table.body)
    found = sections.sections_of(table, blocks[0], table.body)
    if len(found) > 1:  # the captions speak of their own rows only
        captions = {section.caption for section in found}
        table.titles, table.remarks = (
            [line for line in lines if sections.text_of(line) not in captions]
            for lines in (table.titles, table.remarks)
        )
    for block in blocks:
        ask_about_headings(table, block)
    table.settle()
    return found


def _name_by_first_column(table: Table, blocks: list[Block]) -> None:
    """A program that writes a table often leaves the column of names without a heading."""
    if not table.layout.of_laboratories or not table.header or "laboratory" in blocks[0].fields:
        return
    first = next(iter(table.unread(blocks)), None)
    if (
        first is None
        or first > min(blocks[0].fields.values(), default=0)
        or table.answer("column", first)
    ):
        return
    if not table.headings[first].text and not table.holds_numbers(first):
        table.findings.note(f"{table.column(first).capitalize()} was taken as the laboratory.")
        for block in blocks:
            block.fields["laboratory"] = first
