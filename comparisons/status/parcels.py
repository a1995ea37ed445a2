"""What goes to each participant, and where to."""

from dataclasses import dataclass

from comparisons import access
from comparisons.models import Bottle, Comparison, Occasion, Participant, User


@dataclass(frozen=True)
class Parcel:
    participant: Participant
    to_send: list[Bottle]
    sent: list[Bottle]

    @property
    def lacks_address(self) -> bool:
        return not self.participant.address.strip()


def parcels(user: User, comparison: Comparison) -> list[Parcel]:
    taking_part = access.participants(user, comparison).filter(state=Participant.State.ACCEPTED)
    return [
        Parcel(
            each,
            [bottle for bottle in each.bottles.all() if bottle.state == Bottle.State.ALLOCATED],
            [bottle for bottle in each.bottles.all() if bottle.state != Bottle.State.ALLOCATED],
        )
        for each in taking_part.select_related("institute").prefetch_related("bottles")
    ]


def weighings_due(bottle: Bottle) -> list[str]:
    """Those that its participant has yet to enter, in words."""
    done = {weighing.occasion for weighing in bottle.weighings.all()}
    asked = (Occasion.ARRIVAL, Occasion.USE) if bottle.state == Bottle.State.RECEIVED else ()
    return [occasion.label.lower() for occasion in asked if occasion not in done]
