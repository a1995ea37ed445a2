"""Which artefacts an institute is to measure, and when."""

from collections import Counter

from comparisons.access.circulation import reported_visits, visits_in
from comparisons.intake.content import Content, Visit
from comparisons.models import Artefact, Comparison, Loop, Participant, Slot


def artefacts_in(slot: Slot, slots: list[Slot], artefacts: list[Artefact]) -> list[Artefact]:
    """`slots` and `artefacts` are all those of its loop, in order."""
    places: dict[int | None, int] = {each.pk: place for place, each in enumerate(slots)}
    return [
        each
        for each in artefacts
        if places.get(each.first_slot_id, 0)
        <= places[slot.pk]
        <= places.get(each.last_slot_id, len(slots))
    ]


def visits_of(participant: Participant) -> tuple[Visit, ...]:
    if participant.comparison.pattern != Comparison.Pattern.CIRCULATION:
        return ()
    loops = Loop.objects.filter(slots__participant=participant).distinct()
    visits, counts = [], Counter[str]()
    for loop in loops.prefetch_related("slots", "artefacts"):
        slots, artefacts = list(loop.slots.all()), list(loop.artefacts.all())
        for slot in (each for each in slots if each.participant_id == participant.pk):
            first, last = slot.received_on or slot.starts_on, slot.dispatched_on or slot.ends_on
            for name in map(str, artefacts_in(slot, slots, artefacts)):
                counts[name] += 1
                days = first.isoformat(), max(first, last).isoformat()
                visits.append(Visit(name, counts[name], *days, received=bool(slot.received_on)))
    return tuple(visits)


def unreported_visits(participant: Participant, content: Content | None = None) -> list[Visit]:
    """Those received that have no result: in `content`, or else in what has been sent."""
    if content is None:
        reported = reported_visits(participant.comparison, participant)[participant.pk]
    else:
        reported = visits_in(content)
    received = (each for each in visits_of(participant) if each.received)
    return [each for each in received if (each.artefact, each.number) not in reported]
