"""The schedule as bars on one axis of time. Places are in per cent of that axis."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from comparisons.models import Loop, Participant
from comparisons.status.schedule import Itinerary, Stay

MOST_TICKS = 5  # as many as fit on a phone
_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 1200)  # months


@dataclass(frozen=True)
class Bar:
    stay: Stay
    left: str
    width: str


@dataclass(frozen=True)
class Chart:
    loops: list[tuple[Loop, list[tuple[Participant, list[Bar]]]]]
    ticks: list[tuple[date, str]]
    today: str  # empty if it is off the axis
    first: date
    last: date


def chart_of(itineraries: list[Itinerary], today: date) -> Chart | None:
    slots = [slot for each in itineraries for slot in each.slots]
    if not slots:
        return None
    first, last = min(slot.starts_on for slot in slots), max(slot.ends_on for slot in slots)
    start, end = first.replace(day=1), last + timedelta(1)

    def share(days: timedelta) -> str:
        return f"{100 * (days / (end - start)):.2f}"

    loops = []
    for itinerary in itineraries:
        rows = defaultdict(list)
        for stay in itinerary.stays:
            slot = stay.slot
            length = slot.ends_on - slot.starts_on + timedelta(1)
            rows[slot.participant].append(Bar(stay, share(slot.starts_on - start), share(length)))
        if rows:
            loops.append((itinerary.loop, list(rows.items())))
    ticks = [(tick, share(tick - start)) for tick in _ticks(start, end)]
    return Chart(loops, ticks, share(today - start) if start <= today < end else "", first, last)


def _ticks(start: date, end: date) -> list[date]:
    """Each leaves room on its right for its label."""
    room = (end - start) / (MOST_TICKS + 2)
    months = next(step for step in _STEPS if timedelta(30 * step) * MOST_TICKS >= end - start)
    ticks = (start + relativedelta(months=months * n) for n in range(MOST_TICKS))
    return [tick for tick in ticks if tick <= end - room]
