"""Which artefacts an institute is to measure, and when."""

from collections import Counter, defaultdict

from comparisons.intake.content import Visit
from comparisons.models import Artefact, Comparison, Participant, Slot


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
    return tuple(visits_in(participant.comparison).get(participant.pk, ()))


def visits_in(comparison: Comparison) -> dict[int, list[Visit]]:
    """By participant."""
    if not comparison.is_circulation:
        return {}
    visits, counts = defaultdict(list), Counter[tuple[int, str]]()
    for loop in comparison.loops.prefetch_related("slots", "artefacts"):
        slots, artefacts = list(loop.slots.all()), list(loop.artefacts.all())
        for slot in slots:
            first, last = slot.received_on or slot.starts_on, slot.dispatched_on or slot.ends_on
            days = first.isoformat(), max(first, last).isoformat()
            for name in map(str, artefacts_in(slot, slots, artefacts)):
                counts[key := (slot.participant_id, name)] += 1
                visit = Visit(name, counts[key], *days, bool(slot.received_on), slot.pk)
                visits[slot.participant_id].append(visit)
    return dict(visits)
