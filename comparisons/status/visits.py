"""Which artefacts an institute is to measure, and when."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from comparisons.access.circulation import VisitKey, reported_visits, visits_in
from comparisons.intake.content import Content, Visit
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
    return tuple(visits_by_participant(participant.comparison).get(participant.pk, ()))


def visits_by_participant(comparison: Comparison) -> dict[int, list[Visit]]:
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


def unreported_visits(participant: Participant, content: Content | None = None) -> list[Visit]:
    """Those received that have no result: in `content`, or else in what has been sent."""
    if content is None:
        reported = reported_visits(participant.comparison, participant)[participant.pk]
    else:
        reported = visits_in(content)
    return _lacking(visits_of(participant), reported)


def visits_to_report(comparison: Comparison) -> dict[int, list[Visit]]:
    """The same for every participant at once. No value is given out, so the blind may ask."""
    reported = reported_visits(comparison) if comparison.is_circulation else {}
    return {
        key: _lacking(visits, reported.get(key, set()))
        for key, visits in visits_by_participant(comparison).items()
    }


def _lacking(visits: Iterable[Visit], reported: set[VisitKey]) -> list[Visit]:
    return [v for v in visits if v.received and (v.artefact, v.number) not in reported]
