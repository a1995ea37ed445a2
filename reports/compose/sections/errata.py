"""What an erratum changed. It adds no table, so that the tables keep their numbers."""

from collections import defaultdict
from collections.abc import Iterator

from reports.compose.facts import Facts
from reports.compose.sections.part import Part, paragraphs
from reports.document import Block, Document, Heading, Items, Paragraph, join, plain
from reports.document.difference import differences

_MAIN_COLUMNS = {
    "reported": ("x", "u", "U", "k", "ν"),
    "reference": ("Value",),
    "doe": ("d", "U(d)", "Consistent"),
    "cmc": ("Least CMC U",),
}


def errata(facts: Facts) -> Iterator[Part]:
    blocks: list[Block] = []
    for erratum in facts.errata:
        blocks.append(Heading(join(f"Changes to version {erratum.replaces}")))
        blocks += paragraphs(erratum.statement)
        if erratum.changes:
            blocks.append(Items(tuple((Paragraph(join(line)),) for line in erratum.changes)))
    if blocks:
        yield Part("erratum", "Erratum", blocks=blocks, numbering="none", required=["erratum"])


def changed_numbers(published: Document, corrected: Document) -> Iterator[str]:
    """A line for each of the main tables that has changed."""
    tables = {table.key: table for table in corrected.tables()}
    for change in differences(published, corrected):
        name = change.key.partition("--")[2]
        if change.key not in tables or name not in _MAIN_COLUMNS:
            continue
        table, rows = tables[change.key], defaultdict(list)
        headings = {column.label: plain(column.heading) for column in table.columns}
        for cell in change.cells:
            if (heading := headings.get(cell.column)) in _MAIN_COLUMNS[name]:
                figures = f"{cell.before or 'none'}\u00a0→\u00a0{cell.after or 'none'}"
                rows[cell.row].append(figures if heading == "Value" else f"{heading} {figures}")
        if rows:
            listing = "; ".join(f"{row}: {', '.join(rows[row])}" for row in rows)
            yield f"{plain(table.caption)}. {listing}."
