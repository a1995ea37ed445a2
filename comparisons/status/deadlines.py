"""Each participant's own deadline."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from comparisons import clock
from comparisons.models import Bottle, Comparison, Extension, Participant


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
    own = deadline_of(participant) if common and moment > common else None
    return own is not None and moment > own.at


def deadlines_in(
    comparison: Comparison, participants: Iterable[Participant]
) -> dict[int, Deadline]:
    """By id: the latest of the common deadline, the period from receipt, and any extension."""
    if comparison.deadline is None:
        return {}
    found = {
        each.pk: [Deadline(comparison.deadline, "the common deadline")] for each in participants
    }
    received = Bottle.objects.filter(participant__in=found, state=Bottle.State.RECEIVED)
    arrivals = received.values_list("participant", "received_on")
    protocol = comparison.protocol if arrivals else None
    for key, day in arrivals:
        if protocol and day and (ends := protocol.period_ends(day)):
            at = clock.end_of_day(ends, comparison.time_zone)
            found[key].append(Deadline(at, "the measuring period"))
    granted = Extension.objects.filter(participant__in=found, state=Extension.State.GRANTED)
    for key, until in granted.values_list("participant", "until"):
        found[key].append(Deadline(until, "an extension"))
    return {key: max(own, key=lambda deadline: deadline.at) for key, own in found.items()}
