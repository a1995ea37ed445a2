"""Each participant's own deadline."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime

from comparisons import clock
from comparisons.models import Bottle, Comparison, Extension, Participant, Protocol, Slot


@dataclass(frozen=True)
class Deadline:
    at: datetime
    basis: str

    @property
    def passed(self) -> bool:
        return clock.now() > self.at


def deadline_of(participant: Participant) -> Deadline | None:
    return deadlines_in(participant.comparison, [participant]).get(participant.pk)


def is_late(participant: Participant, moment: datetime) -> bool:
    common = participant.comparison.deadline  # nobody's own is earlier
    own = None if common and moment <= common else deadline_of(participant)
    return own is not None and moment > own.at


def deadlines_in(
    comparison: Comparison, participants: Iterable[Participant]
) -> dict[int, Deadline]:
    """By id: the latest of the common deadline, its own period, and any extension."""
    if comparison.deadline is None and not comparison.is_circulation:
        return {}
    common = [Deadline(comparison.deadline, "the common deadline")] if comparison.deadline else []
    found = {each.pk: list(common) for each in participants}
    periods = _from_slots if comparison.is_circulation else _from_bottles
    for key, ends, basis in periods(comparison, list(found)):
        found[key].append(Deadline(clock.end_of_day(ends, comparison.time_zone), basis))
    granted = Extension.objects.filter(participant__in=found, state=Extension.State.GRANTED)
    for key, until in granted.values_list("participant", "until"):
        found[key].append(Deadline(until, "an extension"))
    return {key: max(own, key=lambda deadline: deadline.at) for key, own in found.items() if own}


def _from_bottles(comparison: Comparison, keys: list[int]) -> Iterator[tuple[int, date, str]]:
    received = Bottle.objects.filter(participant__in=keys, state=Bottle.State.RECEIVED)
    arrivals = received.values_list("participant", "received_on")
    protocol = comparison.protocol if arrivals else None
    for key, day in arrivals:
        if protocol and day and (ends := protocol.period_ends(day)):
            yield key, ends, "the measuring period"


def _from_slots(comparison: Comparison, keys: list[int]) -> Iterator[tuple[int, date, str]]:
    protocol = comparison.protocol or Protocol()
    slots = Slot.objects.filter(participant__in=keys)
    for key, planned, left in slots.values_list("participant", "ends_on", "dispatched_on"):
        ended = max(planned, left or planned)
        yield key, protocol.period_ends(ended) or ended, "the end of its last slot"
