"""The facts of a circulation. What institutes noted about a slot is not among them."""

from collections.abc import Iterator

from comparisons.models import Comparison, Participant, Slot
from comparisons.status.visits import artefacts_in
from reports.compose import facts
from reports.drafts.gathering.participants import iso


def pilot_laboratory(comparison: Comparison) -> str:
    """By the name under which it takes part."""
    if not (pilot := comparison.pilot_laboratory):
        return ""
    return str(comparison.participants.filter(institute=pilot).first() or pilot)


def loops(comparison: Comparison) -> Iterator[facts.Loop]:
    if comparison.pattern != Comparison.Pattern.CIRCULATION:
        return
    related = "slots__participant__institute", "artefacts__replaces"
    for loop in comparison.loops.prefetch_related(*related):
        slots, artefacts = list(loop.slots.all()), list(loop.artefacts.all())
        yield facts.Loop(
            loop.name,
            tuple(
                facts.Artefact(e.name, e.description, str(e.replaces or ""), e.withdrawn_because)
                for e in artefacts
            ),
            tuple(
                facts.Stay(
                    str(slot.participant),
                    tuple(map(str, artefacts_in(slot, slots, artefacts))),
                    *map(iso, (slot.starts_on, slot.ends_on, slot.received_on, slot.dispatched_on)),
                )
                for slot in slots
                if _took_place(slot)
            ),
        )


def _took_place(slot: Slot) -> bool:
    """An institute that withdrew may have had the artefacts before it did."""
    return bool(slot.received_on) or slot.participant.state == Participant.State.ACCEPTED
