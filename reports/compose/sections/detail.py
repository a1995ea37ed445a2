"""With many measurands, a chapter keeps its overview and leaves the rest to an appendix."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from reports.compose.facts import Facts
from reports.compose.sections.part import Part, cite
from reports.document import Cell, Column, Table
from reports.document.keys import IN_DETAIL

_MOST_MEASURANDS_IN_THE_BODY = 4


def has_many(facts: Facts) -> bool:
    """Such as 20 wavelengths. Each element of a material gets its own discussion, however many."""
    return bool(facts.pattern) and len(facts.measurands) > _MOST_MEASURANDS_IN_THE_BODY


def with_detail(
    facts: Facts, chapter: Part, detail: Iterable[Part], title: str, before: int = 0
) -> Iterator[Part]:
    """In the chapter, `detail` would stand before that many of its last parts."""
    parts, key = list(chapter.parts), chapter.key + IN_DETAIL
    if not has_many(facts):
        place = len(parts) - before
        yield replace(chapter, parts=[*parts[:place], *detail, *parts[place:]])
        return
    appendix = Part(key, title, parts=detail, numbering="appendix")
    if any(part.blocks for part in appendix.walk()):
        said = f"{chapter.text} {cite(f'see: {key}')} has the details for each measurand."
        chapter = replace(chapter, text=said.strip())
    yield from (chapter, appendix)


def stacked(key: str, caption: str, tables: Sequence[tuple[str, Table]]) -> Table:
    """The tables of several measurands as one, with the name of each before its rows."""
    columns = list(dict.fromkeys(column for _, each in tables for column in each.columns))
    rows = (
        [Cell.of(name), *(cells.get(column, Cell.of("")) for column in columns)]
        for name, each in tables
        for cells in (dict(zip(each.columns, row, strict=True)) for row in each.rows)
    )
    notes = max((each.notes for _, each in tables), key=lambda notes: len(repr(notes)))
    return Table.of(key, caption, [Column.words("Measurand"), *columns], rows, notes)
