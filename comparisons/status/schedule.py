"""Where each loop's artefacts are, and where they go next.

Receipts are confirmed in order, so a loop's received slots come first. They are its past.
"""

from dataclasses import dataclass
from datetime import date

from django.db.models import Prefetch

from comparisons.models import Artefact, Comparison, Loop, Participant, Slot
from comparisons.status.visits import artefacts_in


@dataclass(frozen=True)
class Stay:
    """A slot in its place."""

    slot: Slot
    artefacts: list[Artefact]
    previous: Slot | None
    following: Slot | None

    @property
    def is_next(self) -> bool:
        """The only one of its loop whose receipt can be confirmed now."""
        return not self.slot.received_on and not (self.previous and not self.previous.received_on)

    @property
    def on_its_way(self) -> bool:
        return self.is_next and bool(self.previous and self.previous.dispatched_on)

    @property
    def is_latest(self) -> bool:
        """The last that has been received."""
        return bool(self.slot.received_on) and not (self.following and self.following.received_on)

    @property
    def holds(self) -> bool:
        return self.is_latest and not self.slot.dispatched_on

    @property
    def to_dispatch(self) -> bool:
        return self.holds and self.following is not None

    @property
    def destination(self) -> Participant | None:
        """The one institute whose address it is shown, and only while it needs it."""
        onward = self.following.participant if self.following and self.holds else None
        return onward if onward and onward.takes_part else None

    @property
    def state(self) -> str:
        if self.holds:
            return "here"
        return "done" if self.slot.received_on else "coming" if self.on_its_way else "planned"

    @property
    def due_on(self) -> date | None:
        """The day of the receipt or dispatch that the loop waits for, if it is this one's."""
        if self.to_dispatch:
            return self.slot.ends_on
        awaited = self.on_its_way or (self.is_next and not self.previous)
        return self.slot.starts_on if awaited else None

    @property
    def overdue(self) -> bool:
        return self.due_on is not None and self.due_on < self.slot.loop.comparison.today


@dataclass(frozen=True)
class Itinerary:
    loop: Loop
    artefacts: list[Artefact]
    stays: list[Stay]

    @property
    def slots(self) -> list[Slot]:
        return [stay.slot for stay in self.stays]

    @property
    def future(self) -> list[Slot]:
        return [slot for slot in self.slots if not slot.received_on]

    @property
    def latest(self) -> Stay | None:
        return next((stay for stay in self.stays if stay.is_latest), None)

    @property
    def artefacts_vary(self) -> bool:
        return any(stay.artefacts != self.artefacts for stay in self.stays)


def itineraries(comparison: Comparison) -> list[Itinerary]:
    if not comparison.is_circulation:
        return []
    slots = Slot.objects.select_related("participant__institute")
    artefacts = Artefact.objects.select_related(
        "replaces", "first_slot", "last_slot__participant__institute"
    )
    loops = comparison.loops.prefetch_related(
        Prefetch("slots", slots), Prefetch("artefacts", artefacts)
    )
    return [_itinerary(loop) for loop in loops]


def _itinerary(loop: Loop) -> Itinerary:
    slots, artefacts = list(loop.slots.all()), list(loop.artefacts.all())
    around = zip(slots, [None, *slots], [*slots[1:], None], strict=False)
    stays = []
    for slot, previous, following in around:
        slot.participant.comparison = loop.comparison  # saves reading it again
        stays.append(Stay(slot, artefacts_in(slot, slots, artefacts), previous, following))
    return Itinerary(loop, artefacts, stays)


def itinerary_of(loop: Loop) -> Itinerary:
    return next(each for each in itineraries(loop.comparison) if each.loop == loop)


def stay_of(slot: Slot) -> Stay:
    return next(stay for stay in itinerary_of(slot.loop).stays if stay.slot == slot)


def stays_in(comparison: Comparison) -> list[Stay]:
    """Of all loops, in the order of time."""
    stays = [stay for itinerary in itineraries(comparison) for stay in itinerary.stays]
    return sorted(stays, key=lambda stay: stay.slot.starts_on)


def eligible(comparison: Comparison) -> list[Participant]:
    """An invitation is enough, since the protocol shows the schedule to those who consider it."""
    gone = (Participant.State.DECLINED, Participant.State.WITHDRAWN)
    return list(comparison.participants.exclude(state__in=gone).select_related("institute"))


def unscheduled(comparison: Comparison) -> list[Participant]:
    placed = set(comparison.loops.values_list("slots__participant", flat=True))
    return [each for each in eligible(comparison) if each.pk not in placed]


def stays_of(participant: Participant) -> list[Stay]:
    stays = stays_in(participant.comparison)
    return [stay for stay in stays if stay.slot.participant_id == participant.pk]
