"""A circulation's loops and their artefacts, and replacing those that come to grief."""

from collections.abc import Iterable, Sequence

from django.db import transaction

from comparisons.actions.base import Refused, record, required
from comparisons.actions.notices import tell_participant
from comparisons.actions.quotations import require_unquoted
from comparisons.actions.rescheduling import begin_planning, rescheduling
from comparisons.common.wording import listed
from comparisons.intake import clean_name, name_key
from comparisons.models import Artefact, Comparison, Loop, Slot, User, events
from comparisons.status.schedule import itinerary_of

MOST_LOOPS, MOST_ARTEFACTS, LONGEST_NAME = 20, 200, 40

Described = tuple[str, str]  # an artefact's name and description


@transaction.atomic
def save_loop(loop: Loop, *, name: str, by: User) -> Loop:
    """Add `Loop(comparison=...)`, or rename one."""
    comparison = begin_planning(loop.comparison, by, *([loop] if loop.pk else []))
    others = list(comparison.loops.exclude(pk=loop.pk))
    if len(others) >= MOST_LOOPS:
        raise Refused(f"A comparison can have {MOST_LOOPS} loops.")
    name = _new_name(name, others, comparison, by, "name")
    text = f"Renamed {loop} to {name}." if loop.pk else f"Added {name}."
    loop.name = name
    loop.save()
    record(comparison, events.ARTEFACTS_CHANGED, text, by=by)
    return loop


@transaction.atomic
def remove_loop(loop: Loop, *, by: User) -> None:
    """With its artefacts and slots."""
    comparison = begin_planning(loop.comparison, by, loop)
    if itinerary_of(loop).latest:
        raise Refused(f"{loop} has begun. You can remove the slots that are still to come.")
    with rescheduling(comparison):
        record(comparison, events.ARTEFACTS_CHANGED, f"Removed {loop}.", by=by)
        loop.delete()


@transaction.atomic
def add_artefacts(loop: Loop, described: Sequence[Described], *, by: User) -> list[Artefact]:
    """Once the loop has left its first institute, they join it at the next slot."""
    comparison = begin_planning(loop.comparison, by, loop)
    if not described:
        raise Refused("Give at least one artefact.", "artefacts")
    itinerary = itinerary_of(loop)
    latest, first_slot = itinerary.latest, None
    if latest and (latest.previous or not latest.holds):
        first_slot = _joining_at(latest.following)
    with rescheduling(comparison):
        added = [_add(loop, each, first_slot, None, by, "artefacts") for each in described]
        joins = f", from the slot of {first_slot.in_words}" if first_slot else ""
        text = f"Added {listed(added)} to {loop}{joins}."
        record(comparison, events.ARTEFACTS_CHANGED, text, by=by)
    _tell_those_to_come(loop)
    return added


@transaction.atomic
def change_artefact(artefact: Artefact, *, name: str, description: str = "", by: User) -> None:
    comparison = begin_planning(artefact.loop.comparison, by, artefact)
    others = Artefact.objects.filter(loop__comparison=comparison).exclude(pk=artefact.pk)
    text = f"Changed the description of {artefact}."
    with rescheduling(comparison):
        if clean_name(name) != artefact.name:
            _require_unmeasured(artefact, "keeps its name")
            name = _new_name(name, others, comparison, by, "name")
            text, artefact.name = f"Renamed {artefact} to {name}.", name
        require_unquoted(description, comparison, by, "description")
        artefact.description = description.strip()
        artefact.save()
        record(comparison, events.ARTEFACTS_CHANGED, text, by=by)


@transaction.atomic
def remove_artefact(artefact: Artefact, *, by: User) -> None:
    """For one that was entered by mistake."""
    comparison = begin_planning(artefact.loop.comparison, by, artefact)
    _require_unmeasured(artefact, "can only be withdrawn")
    with rescheduling(comparison):
        record(comparison, events.ARTEFACTS_CHANGED, f"Removed the artefact {artefact}.", by=by)
        artefact.delete()
    _tell_those_to_come(artefact.loop)


@transaction.atomic
def withdraw_artefact(
    artefact: Artefact,
    last_slot: Slot,
    *,
    reason: str,
    replacement: Described | None = None,
    first_slot: Slot | None = None,
    by: User,
) -> Artefact | None:
    """Nobody after `last_slot` is asked for it. Returns the replacement, if there is one.

    That travels from `first_slot`, or else from the next slot that has not begun.
    """
    comparison = begin_planning(artefact.loop.comparison, by, artefact)
    if artefact.last_slot_id:
        raise Refused(f"{artefact} has already been withdrawn.")
    if last_slot not in slots_so_far(artefact):
        raise Refused(f"Choose a slot in which {artefact} was received.", "last_slot")
    require_unquoted(required(reason), comparison, by, "reason")
    loop, added = artefact.loop, None
    with rescheduling(comparison):
        artefact.last_slot, artefact.withdrawn_because = last_slot, reason.strip()
        artefact.save()
        text = f"Withdrew {artefact} after the slot of {last_slot.in_words}."
        if replacement:
            first_slot = first_slot or _joining_at(next(iter(itinerary_of(loop).future), None))
            if first_slot not in slots_from_now(loop):
                raise Refused(f"Choose a slot of {loop} that is not over.", "first_slot")
            added = _add(loop, replacement, first_slot, artefact, by, "name")
            text += f" {added} replaces it from the slot of {first_slot.in_words}."
        record(comparison, events.ARTEFACTS_CHANGED, text, by=by, reason=reason.strip())
    _tell_those_to_come(loop)
    return added


def slots_so_far(artefact: Artefact) -> list[Slot]:
    stays = itinerary_of(artefact.loop).stays
    return [stay.slot for stay in stays if stay.slot.received_on and artefact in stay.artefacts]


def slots_from_now(loop: Loop) -> list[Slot]:
    return [stay.slot for stay in itinerary_of(loop).stays if stay.state != "done"]


def _joining_at(slot: Slot | None) -> Slot:
    if slot is None:
        raise Refused("The loop has no slot to come. Add one first, for the new artefact.")
    return slot


def _add(
    loop: Loop,
    described: Described,
    first_slot: Slot | None,
    replaces: Artefact | None,
    by: User,
    field: str,
) -> Artefact:
    comparison, (name, description) = loop.comparison, described
    others = list(Artefact.objects.filter(loop__comparison=comparison))
    if len(others) >= MOST_ARTEFACTS:
        raise Refused(f"A comparison can have {MOST_ARTEFACTS} artefacts.", field)
    require_unquoted(description, comparison, by, field)
    return Artefact.objects.create(
        loop=loop,
        name=_new_name(name, others, comparison, by, field),
        description=description.strip(),
        first_slot=first_slot,
        replaces=replaces,
    )


def _new_name(
    name: str, others: Iterable[Loop | Artefact], comparison: Comparison, by: User, field: str
) -> str:
    name = clean_name(name)
    if not 0 < len(name) <= LONGEST_NAME:
        raise Refused(f"A name has from 1 to {LONGEST_NAME} characters.", field)
    if name_key(name) in (name_key(other.name) for other in others):
        raise Refused(f"The name {name} is already in use.", field)
    require_unquoted(name, comparison, by, field)
    return name


def _require_unmeasured(artefact: Artefact, consequence: str) -> None:
    """Until it leaves its first institute, `rescheduling` asks whether that has reported it."""
    stays = [stay for stay in itinerary_of(artefact.loop).stays if artefact in stay.artefacts]
    if artefact.last_slot_id or (stays and stays[0].state == "done"):
        raise Refused(f"{artefact} has travelled, so it {consequence}.")


def _tell_those_to_come(loop: Loop) -> None:
    if itinerary_of(loop).latest:
        for participant in dict.fromkeys(slot.participant for slot in slots_from_now(loop)):
            tell_participant(participant, "The artefacts that you are to measure have changed.")
