"""The figures in a report's tables and sentences, against the same report composed again.

Only figures are compared: a later release may word or arrange a report in another way.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from reports.archive import first_engine
from reports.compose.facts import Facts
from reports.compose.sections.part import subjects
from reports.document import Document, plain
from reports.document.difference import Change, differences

_IN_THE_WORKBOOK = ("reference", "doe", "doe-relative", "cmc")  # those that are computed
_NUMBER = r"[<−+(\s]*\d[\d.]*\S*( × 10\S+)?"
_FIGURE = re.compile(rf"{_NUMBER}(( to | of | / ){_NUMBER})?|yes|no|no claim")


@dataclass(frozen=True)
class Mismatch:
    place: str
    issued: str
    computed: str
    rounded_otherwise: bool = False  # as the release that issued it did

    def __str__(self) -> str:
        return f"{self.place}: the report has {self.issued}, and computing gives {self.computed}"


def mismatches(issued: Document, again: Document, facts: Facts) -> Iterator[Mismatch]:
    earlier = {
        subject.slug: set(first_engine.printed(adopted))
        for subject in subjects(facts)
        if (adopted := subject.facts.adopted) and adopted["engine_version"] == first_engine.VERSION
    }
    cited = {digits for each in earlier.values() for _, _, digits in each}
    tables = {table.key: table for table in issued.tables()}
    for change in differences(again, issued):
        yield from _in_sentences(change, cited)
        if not change.cells:
            continue
        known = earlier.get(change.key.partition("--")[0], set())
        headings = {each.label: plain(each.heading) for each in tables[change.key].columns}
        for cell in change.cells:
            figures = _FIGURE.fullmatch(cell.before) or _FIGURE.fullmatch(cell.after)
            if figures and cell.before and cell.after:
                place = f"{change.place} › {cell.row} › {cell.column}"
                as_then = (cell.row, headings[cell.column], cell.after) in known
                yield Mismatch(place, cell.after, cell.before, as_then)
    yield from _unrounded(issued, again)


def _in_sentences(change: Change, cited: set[str]) -> Iterator[Mismatch]:
    """One figure in the place of another, between the same words."""
    for first, second in pairwise(change.words):
        computed, issued = first.text.strip(), second.text.strip()
        replaced = (first.kind, second.kind) == ("removed", "added")
        if replaced and re.fullmatch(_NUMBER, computed) and re.fullmatch(_NUMBER, issued):
            yield Mismatch(change.place, issued, computed, issued.strip("().,;") in cited)


def _unrounded(issued: Document, again: Document) -> Iterator[Mismatch]:
    """What the workbook has behind the printed digits."""
    tables, places = {table.key: table for table in again.tables()}, issued.places()
    for table in issued.tables():
        twin = tables.get(table.key)
        if not twin or table.key.partition("--")[2] not in _IN_THE_WORKBOOK:
            continue
        if (twin.columns, len(twin.rows)) != (table.columns, len(table.rows)):
            continue
        for row, twin_row in zip(table.rows, twin.rows, strict=True):
            for column, was, now in zip(table.columns, row, twin_row, strict=True):
                if was.number is None or now.number is None or was.text != now.text:
                    continue
                if not math.isclose(was.number, now.number):
                    place = f"{places[table.key]} › {plain(row[0].text)} › {column.label}"
                    yield Mismatch(place, repr(was.number), repr(now.number))
