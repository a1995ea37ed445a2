"""A circulation's schedule: who has a loop's artefacts, and when."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from django.db import transaction

from comparisons.actions.base import Refused, record, required
from comparisons.actions.quotations import require_unquoted
from comparisons.actions.rescheduling import (
    MOST_SLOTS,
    begin_planning,
    move,
    require_plausible,
    rescheduling,
)
from comparisons.common.wording import counted, listed
from comparisons.models import Artefact, Comparison, Loop, Participant, Slot, User, events
from comparisons.status.schedule import eligible, itinerary_of, stay_of, stays_of

NO_PILOT = "Name the pilot laboratory in the comparison's details first."
USUAL_TRANSPORT = 7  # days
LONGEST = 1000  # days, of a slot that is laid out, and of a delay


class Planned(NamedTuple):
    loop: Loop
    participant: Participant
    starts_on: date
    ends_on: date


@transaction.atomic
def lay_out(
    loop: Loop,
    participants: Sequence[Participant],
    *,
    starts_on: date,
    weeks: int,
    transport_days: int = USUAL_TRANSPORT,
    return_after: int | None = None,
    replace: bool = False,
    by: User,
) -> list[Slot]:
    """From the pilot through the institutes and back, with a return after every so many.

    They follow the slots that the loop has or, with `replace`, those that have begun.
    """
    comparison = begin_planning(loop.comparison, by, loop)
    pilot = comparison.participants.filter(institute=comparison.pilot_laboratory_id).first()
    if pilot is None:
        raise Refused(NO_PILOT)
    if not 0 < len(participants) <= MOST_SLOTS:
        raise Refused(f"Give from 1 to {MOST_SLOTS} institutes.", "participants")
    if not (0 < 7 * weeks <= LONGEST and 0 <= transport_days <= LONGEST):
        raise Refused(f"A slot, and its transport, can take up to {LONGEST} days.", "weeks")
    require_plausible(starts_on)
    kept = [slot for slot in loop.slots.all() if slot.received_on or not replace]
    order = _with_returns(participants, pilot, return_after)
    if kept and participants[0] != pilot:
        del order[0]  # the loop goes on from where it is
    step, length = timedelta(7 * weeks + transport_days), timedelta(7 * weeks - 1)
    starts = (starts_on + place * step for place in range(len(order)))
    rows = [Planned(loop, who, on, on + length) for who, on in zip(order, starts, strict=True)]
    return _enter(comparison, rows, replace, by)


def _with_returns(
    participants: Sequence[Participant], pilot: Participant, return_after: int | None
) -> list[Participant]:
    order, since = [pilot], 0
    for participant in [*participants, pilot]:
        if participant != pilot:
            order.append(participant)
            since += 1
        if since and (participant == pilot or since == return_after):
            order.append(pilot)
            since = 0
    if len(order) == 1:
        raise Refused("Give an institute other than the pilot.", "participants")
    return order


@transaction.atomic
def set_schedule(comparison: Comparison, rows: Sequence[Planned], *, by: User) -> list[Slot]:
    """In each loop that the rows name, they replace the slots that have not begun.

    The row of a slot that has begun is passed over, so a whole schedule can be given again.
    """
    begin_planning(comparison, by)
    past = Slot.objects.filter(loop__comparison=comparison).exclude(received_on=None)
    begun = set(past.values_list("loop", "participant", "starts_on"))
    new = [row for row in rows if (row.loop.pk, row.participant.pk, row.starts_on) not in begun]
    if not 0 < len(new) <= MOST_SLOTS:
        raise Refused(f"Give from 1 to {MOST_SLOTS} slots that have not begun.")
    return _enter(comparison, new, True, by)


def _enter(comparison: Comparison, rows: list[Planned], replace: bool, by: User) -> list[Slot]:
    _require_eligible(comparison, [row.participant for row in rows])
    by_loop, made = defaultdict(list), []
    for row in sorted(rows, key=lambda row: row.starts_on):
        by_loop[row.loop].append(Slot(**row._asdict()))
    if set(by_loop) - set(comparison.loops.all()):
        raise Refused(f"Choose among the loops of {comparison}.")
    with rescheduling(comparison):
        for loop, slots in by_loop.items():
            old = loop.slots.filter(received_on=None)
            dropped = list(old.values_list("pk", flat=True)) if replace else []
            made += Slot.objects.bulk_create(slots)
            loop.artefacts.filter(first_slot__in=dropped).update(first_slot=slots[0])
            loop.slots.filter(pk__in=dropped).delete()
            instead = f", in place of {len(dropped)}" if dropped else ""
            text = f"Planned {counted(len(slots), 'slot')} in {loop}{instead}: "
            text += f"{'; '.join(slot.in_words for slot in slots)}."
            record(comparison, events.SCHEDULE_CHANGED, text, by=by)
    return made


@transaction.atomic
def save_slot(
    slot: Slot,
    *,
    participant: Participant,
    starts_on: date,
    ends_on: date,
    make_room: bool = False,
    by: User,
) -> Slot:
    """Insert `Slot(loop=...)`, or change one that has not begun.

    With `make_room`, the later slots move as far as they must.
    """
    loop = slot.loop
    comparison = begin_planning(loop.comparison, by, loop, *([slot] if slot.pk else []))
    _require_future([slot])
    _require_eligible(comparison, [participant])
    require_plausible(starts_on, ends_on)
    text = f"Changed the slot of {slot.in_words} to" if slot.pk else "Added a slot for"
    with rescheduling(comparison):
        turn = slot.starts_on if slot.pk else starts_on  # one that is changed keeps its place
        later = [
            each for each in itinerary_of(loop).future if each != slot and each.starts_on >= turn
        ]
        if make_room and later:
            _make_room(later, ends_on)
        inserted = slot.pk is None
        slot.participant, slot.starts_on, slot.ends_on = participant, starts_on, ends_on
        slot.save()
        if inserted and later:  # an artefact that was to join next joins here
            loop.artefacts.filter(first_slot=later[0]).update(first_slot=slot)
        text = f"{text} {slot.in_words}, in {loop}."
        record(comparison, events.SCHEDULE_CHANGED, text, by=by)
    return slot


def _make_room(later: list[Slot], after: date) -> None:
    """The first of them keeps the time that it had for transport, up to a week."""
    first, previous = later[0], stay_of(later[0]).previous
    gap = (first.starts_on - previous.ends_on).days - 1 if previous else USUAL_TRANSPORT
    earliest = after + timedelta(1 + min(max(gap, 0), USUAL_TRANSPORT))
    move(later, max((earliest - first.starts_on).days, 0))


@transaction.atomic
def swap_slots(one: Slot, other: Slot, *, by: User) -> None:
    """The two institutes change places. The dates stay."""
    comparison = _begin_with([one, other], by)
    if one.participant == other.participant:
        raise Refused("Choose the slots of two different institutes.")
    _require_eligible(comparison, [one.participant, other.participant])
    with rescheduling(comparison):
        one.participant, other.participant = other.participant, one.participant
        Slot.objects.bulk_update([one, other], ["participant"])
        text = f"Swapped two slots, which are now: {one.in_words}; {other.in_words}."
        record(comparison, events.SCHEDULE_CHANGED, text, by=by)


@transaction.atomic
def remove_slots(slots: Sequence[Slot], *, close_gaps: bool = False, by: User) -> None:
    """With `close_gaps`, the later slots come forward."""
    comparison = _begin_with(slots, by)
    with rescheduling(comparison):
        for slot in dict.fromkeys(slots):
            _remove(slot, close_gaps, by)


def give_up_slots(participant: Participant, by: User) -> None:
    """Part of leaving. It must still pass on what it has, or what is on its way to it."""
    comparison = participant.comparison
    unused = [stay.slot for stay in stays_of(participant) if stay.state == "planned"]
    if unused and not comparison.closed_at:
        with rescheduling(comparison, leaving=participant):
            for slot in unused:
                _remove(slot, False, by)


def _remove(slot: Slot, close_gap: bool, by: User) -> None:
    stay = stay_of(slot)
    slot, loop, following = stay.slot, stay.slot.loop, stay.following
    text = f"Removed the slot of {slot.in_words} from {loop}."
    joining = Artefact.objects.filter(first_slot=slot)
    if following:
        joining.update(first_slot=following)
    elif joining:
        text += f" That leaves no slot for {listed(joining)}, which has been removed too."
        joining.delete()
    slot.delete()
    if following and close_gap:
        later = loop.slots.filter(starts_on__gt=slot.starts_on)
        move(later, (slot.starts_on - following.starts_on).days)
        text += " The later slots come forward."
    record(loop.comparison, events.SCHEDULE_CHANGED, text, by=by)


@transaction.atomic
def delay(slot: Slot, days: int, *, reason: str, by: User) -> None:
    """Move a slot and all after it, or lengthen one that has begun. Fewer than 0 days gain time."""
    comparison = begin_planning(slot.loop.comparison, by, slot)
    if not 0 < abs(days) <= LONGEST:
        raise Refused(f"Give a number of days from 1 to {LONGEST}, or its negative.", "days")
    require_unquoted(required(reason), comparison, by, "reason")
    if stay_of(slot).state == "done":
        raise Refused(f"The slot of {slot.in_words} is over. Delay the next one.")
    postpone(slot, days, by=by, reason=reason.strip())


def postpone(slot: Slot, days: int, *, by: User, reason: str) -> None:
    """Part of an action."""
    comparison = slot.loop.comparison
    with rescheduling(comparison):
        later = list(slot.loop.slots.filter(starts_on__gt=slot.starts_on))
        if slot.received_on:
            slot.ends_on += timedelta(days)
            slot.save(update_fields=["ends_on"])
        move(later if slot.received_on else [slot, *later], days)
        how = f"{counted(abs(days), 'day')} {'later' if days > 0 else 'earlier'}"
        text = f"{slot.loop} runs {how} from the slot of {slot.in_words}."
        record(comparison, events.SCHEDULE_CHANGED, text, by=by, reason=reason)


def _begin_with(slots: Sequence[Slot], by: User) -> Comparison:
    if len({slot.loop.comparison_id for slot in slots}) != 1:
        raise Refused("Choose at least one slot, all from one comparison.", "slots")
    comparison = begin_planning(slots[0].loop.comparison, by, *slots)
    _require_future(slots)
    return comparison


def _require_future(slots: Sequence[Slot]) -> None:
    if begun := [slot for slot in slots if slot.received_on]:
        raise Refused(f"The slot of {begun[0].in_words} has begun, so it stays as it is.")


def _require_eligible(comparison: Comparison, participants: Sequence[Participant]) -> None:
    invited = set(eligible(comparison))
    if others := listed(dict.fromkeys(each for each in participants if each not in invited)):
        raise Refused(f"{others} cannot have a slot without being invited to {comparison}.")
