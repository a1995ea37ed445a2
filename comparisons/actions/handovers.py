"""Artefacts on their way: each institute confirms their receipt, and dispatches them."""

from datetime import date, timedelta

from django.db import transaction

from comparisons import access
from comparisons.access.circulation import reported_visits
from comparisons.actions.base import Refused, begin, record, refuse_if, required, why_not_in
from comparisons.actions.notices import tell_coordinators, tell_participant
from comparisons.actions.quotations import require_unquoted
from comparisons.actions.rescheduling import begin_planning, require_plausible
from comparisons.actions.slots import postpone
from comparisons.common.wording import day, listed
from comparisons.models import Deviation, Slot, Stage, User, events
from comparisons.status.schedule import Stay, stay_of
from comparisons.status.visits import visits_of

TRAVELLING = (Stage.REGISTRATION, Stage.MEASUREMENT, Stage.CHECKING)


def why_not_receive(stay: Stay) -> str:
    slot = stay.slot
    if reason := why_not_in(slot.loop.comparison, *TRAVELLING):
        return reason
    if stay.state == "done":
        return f"The artefacts have left {slot.participant}."
    if stay.previous and not stay.previous.received_on:
        return (
            f"{stay.previous.participant} comes before {slot.participant}, and has not confirmed "
            "receipt. A coordinator can do that for it, or change the schedule."
        )
    return ""


@transaction.atomic
def confirm_receipt(
    slot: Slot, *, on: date, condition: str = "", damaged: bool = False, by: User
) -> None:
    """Until they are dispatched, confirming again corrects the day or the condition."""
    stay = _begin(slot, by)
    refuse_if(why_not_receive(stay))
    comparison, participant = slot.loop.comparison, slot.participant
    _require_day(on, slot, stay.previous)
    condition = required(condition, "condition") if damaged else condition.strip()
    require_unquoted(condition, comparison, by, "condition")
    if not slot.received_on and on > slot.starts_on and not comparison.closed_at:
        late = f"The artefacts reached {participant} late."
        postpone(slot, (on - slot.starts_on).days, by=by, reason=late)
    slot.received_on, slot.condition = on, condition
    slot.save()
    text = f"{participant} received the artefacts of {slot.loop} on {day(on)}."
    if damaged:
        text += " It reports damage or loss."
        found = f"Damage or loss was found in {slot.loop}, which arrived on {day(on)}."
        participant.deviations.get_or_create(kind=Deviation.Kind.OTHER, description=found)
    record(comparison, events.ARTEFACTS_RECEIVED, text, by=by, about=participant, reason=condition)
    tell_coordinators(participant, text)


@transaction.atomic
def take_back_receipt(slot: Slot, *, by: User) -> None:
    """For one that was confirmed by mistake."""
    comparison = begin_planning(slot.loop.comparison, by, slot)
    participant = slot.participant
    if not stay_of(slot).holds:
        raise Refused(f"{participant} does not have the artefacts now.")
    if withdrawn := listed(slot.loop.artefacts.filter(last_slot=slot)):
        raise Refused(f"This was the last slot of {withdrawn}, so it stays as it is.")
    own = {(each.artefact, each.number) for each in visits_of(participant) if each.slot == slot.pk}
    if own & reported_visits(comparison, participant)[participant.pk]:
        raise Refused(f"{participant} has reported results of this slot.")
    slot.received_on, slot.condition = None, ""
    slot.save()
    text = f"Took back the receipt by {participant} in {slot.loop}."
    record(comparison, events.SCHEDULE_CHANGED, text, by=by)
    tell_participant(participant, "A coordinator has taken back your receipt of the artefacts.")


def why_not_dispatch(stay: Stay) -> str:
    slot = stay.slot
    if reason := why_not_in(slot.loop.comparison, *TRAVELLING):
        return reason
    if slot.dispatched_on and not stay.is_latest:
        return f"The dispatch on {day(slot.dispatched_on)} is on the record already."
    if not slot.received_on:
        return "Confirm the receipt first."
    if stay.following is None:
        return f"This is the last slot of {slot.loop}, so the artefacts stay here."
    if stay.holds and not stay.following.participant.takes_part:
        return (
            f"{stay.following.participant} is next, but is not taking part. Keep the artefacts "
            "until a coordinator has accepted its registration, or changed the schedule."
        )
    return ""


@transaction.atomic
def dispatch(slot: Slot, *, on: date, tracking: str = "", by: User) -> None:
    """It can be corrected until the next institute confirms receipt, and still entered after."""
    stay = _begin(slot, by)
    refuse_if(why_not_dispatch(stay))
    comparison, participant, following = slot.loop.comparison, slot.participant, stay.following
    assert following is not None
    slot.dispatched_on = None
    _require_day(on, slot, slot)
    if following.received_on and on > following.received_on:
        arrival = day(following.received_on)
        raise Refused(f"{following.participant} received them on {arrival}.", "on")
    require_unquoted(tracking, comparison, by, "tracking")
    slot.dispatched_on, slot.tracking = on, tracking.strip()
    slot.save()
    text = f"{participant} dispatched {listed(stay.artefacts) or slot.loop} to "
    text += f"{following.participant} on {day(on)}."
    record(comparison, events.ARTEFACTS_DISPATCHED, text, by=by, about=participant)
    if not stay.holds:
        return
    if on > slot.ends_on and not comparison.closed_at:
        late = f"The artefacts left {participant} late."
        postpone(slot, (on - slot.ends_on).days, by=by, reason=late)
    sent = f"{participant} dispatched the artefacts to {following.participant} on {day(on)}."
    tell_coordinators(participant, sent)
    sentence = "The artefacts are on their way to you. Please confirm when they arrive."
    tell_participant(following.participant, sentence, detail=sent)


def _begin(slot: Slot, by: User) -> Stay:
    comparison = begin(slot.loop.comparison, slot)
    slot.loop.comparison = slot.participant.comparison = comparison
    access.require_own_or_coordinator(by, slot.participant)
    return stay_of(slot)


def _require_day(on: date, slot: Slot, last: Slot | None) -> None:
    """`last` is the slot of the step before."""
    require_plausible(on)
    # A day's grace, since it may already be tomorrow where the user is.
    if on > slot.loop.comparison.today + timedelta(days=1):
        raise Refused("That day is in the future.", "on")
    if last and last.dispatched_on and on < last.dispatched_on:
        raise Refused(f"{last.participant} dispatched them on {day(last.dispatched_on)}.", "on")
    if last and last.received_on and on < last.received_on:
        raise Refused(f"{last.participant} received them on {day(last.received_on)}.", "on")
