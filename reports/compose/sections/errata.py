"""What an erratum changed. It adds no table, so that the tables keep their numbers."""

from collections import defaultdict
from collections.abc import Iterator

from estimators.rounding import format_value
from reports.compose.facts import Facts
from reports.compose.sections.part import Part, paragraphs
from reports.compose.table_cells import Placed, cells_of, kind_of, same_digits
from reports.document import Block, Document, Heading, Items, Paragraph, Table, join, plain
from reports.exhibits.terms import in_general_terms

_MAIN_COLUMNS = {
    "reported": ("x", "u", "U", "k", "ν", "Shared u", "Date"),
    "reference": ("Value", "reference value", "u", "Drift, b", "u(b)"),
    "coefficients": ("Value", "u"),
    "doe": ("d", "U(d)", "Consistent"),
    "doe-laboratories": ("d", "U(d)", "Consistent"),
    "cmc": ("Least CMC U",),
    "cmc-laboratories": ("Least CMC U",),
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
    """A line for each of the main tables that has changed, whether it is printed or not."""
    earlier, tables = published.every_table(), corrected.every_table()
    order = {key.partition("--")[0]: None for key in (t.key for t in corrected.tables())}
    for key in (f"{slug}--{kind}" for slug in order for kind in _MAIN_COLUMNS):
        if key in earlier and key in tables and (rows := _changes(earlier[key], tables[key])):
            listing = "; ".join(f"{row}: {', '.join(rows[row])}" for row in rows)
            yield f"{plain(tables[key].caption)}. {listing}."


def _changes(published: Table, corrected: Table) -> dict[str, list[str]]:
    before, after, rows = cells_of(published), cells_of(corrected), defaultdict(list)
    expanded = {each.row: each.cell.number for each in after.values() if each.heading == "U(d)"}
    for address, placed in (before | after).items():
        was, now = (cells[address].text if address in cells else "" for cells in (before, after))
        main = in_general_terms(placed.heading) in _MAIN_COLUMNS[kind_of(corrected)]
        if not main or same_digits(was, now):
            continue
        if placed.heading in ("d", "U(d)") and _has_only_more_digits(placed, was, expanded):
            continue
        figures = f"{was or 'none'}\u00a0→\u00a0{now or 'none'}"
        rows[placed.row].append(
            figures if placed.heading == "Value" else f"{placed.heading} {figures}"
        )
    return rows


def _has_only_more_digits(now: Placed, was: str, expanded: dict[str, float | None]) -> bool:
    """Release 0.1.0 rounded d and U(d) to two digits of U(d) alone."""
    return was == format_value(now.cell.number, expanded.get(now.row))
