"""The figures in a report's tables and sentences, against the same report composed again.

Only figures are compared: a later release may word or arrange a report in another way.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from estimators.rounding import read_figure
from reports.archive import first_engine
from reports.archive.sentences import differing_figures
from reports.compose.facts import Facts
from reports.compose.sections.part import subjects
from reports.compose.table_cells import Placed, cells_of, kind_of, same_digits
from reports.document import Document, plain

_IN_THE_WORKBOOK = (  # those that are computed
    *("reference", "coefficients", "doe", "doe-relative", "doe-laboratories"),
    *("cmc", "cmc-laboratories"),
)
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
    places, twins = issued.places(), again.every_table()
    for key, was, now in differing_figures(issued, again, facts):
        yield Mismatch(places.get(key, key), was, now, was in cited and _rounds_to(now, was))
    for key, table in issued.every_table().items():
        if key not in twins or table == twins[key]:
            continue
        known, computed = earlier.get(key.partition("--")[0], set()), cells_of(twins[key])
        name = places.get(key) or plain(table.caption)
        for address, printed in cells_of(table).items():
            if twin := computed.get(address):
                place = f"{name} › {printed.row} › {printed.column.label}"
                if _differ(printed, twin):
                    as_then = (printed.row, printed.heading, printed.text) in known
                    yield Mismatch(place, printed.text, twin.text, as_then)
                elif kind_of(table) in _IN_THE_WORKBOOK:
                    yield from _unrounded(place, printed, twin)


def _rounds_to(finer: str, coarser: str) -> bool:
    """Within one in the last place, since `finer` has been rounded itself."""
    fine, coarse = read_figure(finer), read_figure(coarser)
    if fine is None or coarse is None or fine.same_quantum(coarse):
        return False
    return abs(fine - coarse) < Decimal(1).scaleb(int(coarse.as_tuple().exponent))


def _differ(printed: Placed, twin: Placed) -> bool:
    was, now = printed.text, twin.text
    if not (was and now) or same_digits(was, now):
        return False
    if "e" in was and (setting := read_figure(was)) and setting == read_figure(now):
        return False  # release 0.1.0 gave a setting as Python writes it
    return bool(_FIGURE.fullmatch(was) or _FIGURE.fullmatch(now))


def _unrounded(place: str, printed: Placed, twin: Placed) -> Iterator[Mismatch]:
    """What the workbook has behind the printed digits."""
    was, now = printed.cell.number, twin.cell.number
    if was is not None and now is not None and not math.isclose(was, now):
        yield Mismatch(place, repr(was), repr(now))
