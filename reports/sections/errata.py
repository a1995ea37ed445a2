"""What an erratum changed. It adds no table, so that the tables keep their numbers."""

from collections.abc import Iterator

from reports.document import Block, Document, Heading, Items, Paragraph, join, plain
from reports.document.difference import differences
from reports.facts import Facts
from reports.sections.part import Part, paragraphs

_MAIN_TABLES = ("--reported", "--reference", "--doe", "--cmc")


def errata(facts: Facts) -> Iterator[Part]:
    blocks: list[Block] = []
    for erratum in facts.errata:
        blocks.append(Heading(join(f"Changes to version {erratum.replaces}")))
        blocks += paragraphs(erratum.statement)
        if erratum.changes:
            blocks.append(Items(tuple((Paragraph(join(line)),) for line in erratum.changes)))
    if blocks:
        yield Part("erratum", "Erratum", blocks=blocks, numbering="none")


def changed_numbers(published: Document, corrected: Document) -> Iterator[str]:
    """A line for each row of the main tables that has changed."""
    captions = {table.key: plain(table.caption) for table in corrected.tables()}
    for change in differences(published, corrected):
        if change.key in captions and change.key.endswith(_MAIN_TABLES):
            rows: dict[str, list[str]] = {}
            for cell in change.cells:
                was, now = cell.before or "empty", cell.after or "empty"
                rows.setdefault(cell.row, []).append(f"{cell.column} was {was} and is {now}")
            yield from (f"{captions[change.key]}, {row}: {'; '.join(rows[row])}." for row in rows)
