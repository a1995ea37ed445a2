"""Each participant's own deadline."""

from dataclasses import dataclass
from datetime import datetime

from comparisons import clock
from comparisons.models import Bottle, Extension, Participant, Protocol


@dataclass(frozen=True)
class Deadline:
    at: datetime
    basis: str

    @property
    def passed(self) -> bool:
        return clock.now() > self.at


def deadline_of(participant: Participant) -> Deadline | None:
    return deadline_under(participant.comparison.protocol, participant)


def deadline_under(protocol: Protocol | None, participant: Participant) -> Deadline | None:
    """The latest of the common deadline, the measuring period from receipt, and any extension."""
    comparison = participant.comparison
    if comparison.deadline is None:
        return None
    candidates = [Deadline(comparison.deadline, "the common deadline")]
    for bottle in participant.bottles.all():
        received = bottle.received_on if bottle.state == Bottle.State.RECEIVED else None
        if protocol and received and (ends := protocol.period_ends(received)):
            at = clock.end_of_day(ends, comparison.time_zone)
            candidates.append(Deadline(at, "the measuring period"))
    candidates += [
        Deadline(extension.until, "an extension")
        for extension in participant.extensions.all()
        if extension.state == Extension.State.GRANTED
    ]
    return max(candidates, key=lambda deadline: deadline.at)
