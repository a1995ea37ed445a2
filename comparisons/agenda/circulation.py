"""What a circulation's schedule asks of its coordinators and of each institute."""

from collections.abc import Iterator
from datetime import date, datetime

from comparisons import access, clock
from comparisons.actions.handovers import TRAVELLING, why_not_dispatch
from comparisons.agenda import Step
from comparisons.common.wording import day, listed
from comparisons.models import BEFORE_CLOSING, Comparison, Stage, User
from comparisons.status.schedule import Itinerary, Stay, itineraries, unscheduled


def steps(user: User, comparison: Comparison) -> Iterator[Step]:
    if not comparison.is_circulation or comparison.disclosed_at:
        return
    held, found = access.roles(user, comparison), itineraries(comparison)
    if held.coordinator and comparison.stage in BEFORE_CLOSING:
        yield from _planning(comparison, found)
    if comparison.stage in TRAVELLING:
        for itinerary in found:
            unfinished = [stay for stay in itinerary.stays if stay.state != "done"]
            own = [stay for stay in unfinished if stay.slot.participant == held.participant]
            if own:  # the pilot's later slots can wait
                yield from _own(own[0], comparison)
            if held.coordinator:
                late = (stay for stay in unfinished if stay.overdue and stay not in own)
                yield from (_overdue(stay, comparison) for stay in late)


def _planning(comparison: Comparison, found: list[Itinerary]) -> Iterator[Step]:
    if not comparison.pilot_laboratory_id:
        detail = "The artefacts start from it, and return to it."
        yield Step("Name the pilot laboratory", comparison.url("edit_comparison"), detail, rank=19)
    if not found:
        detail = "Say which standards travel, in one loop or in several."
        yield Step("Enter the artefacts", comparison.url("add_loop"), detail, rank=20)
    for each in found:
        if not each.artefacts:
            url = comparison.url("add_artefacts", each.loop.pk)
            yield Step("Enter the artefacts", url, f"{each.loop} has none.", rank=20)
        if not each.stays:
            url = comparison.url("lay_out", each.loop.pk)
            detail = f"Say who has the artefacts of {each.loop}, and when."
            yield Step("Lay out the schedule", url, detail, rank=24)
    schedule = comparison.url("schedule")
    lacking = [each for each in unscheduled(comparison) if each.takes_part]
    if lacking and found and all(each.stays for each in found):
        yield Step("Add to the schedule", schedule, f"No slot yet: {listed(lacking)}.", rank=27)
    slots = [slot for each in found for slot in each.future]
    absent = dict.fromkeys(slot.participant for slot in slots if not slot.participant.takes_part)
    if absent and comparison.stage == Stage.MEASUREMENT:
        detail = f"In the schedule, but not taking part: {listed(absent)}."
        yield Step("Check the schedule", schedule, detail, rank=27)


def _own(stay: Stay, comparison: Comparison) -> Iterator[Step]:
    slot, artefacts = stay.slot, listed(stay.artefacts) or str(stay.slot.loop)
    due = _end_of(stay.due_on, comparison)
    if stay.to_dispatch and stay.following:
        detail = f"When you have measured {artefacts}, {stay.following.participant} is next."
        if not slot.participant.takes_part:
            detail = f"Please pass {artefacts} on to {stay.following.participant}."
        url, blocked = slot.url("dispatch_artefacts"), why_not_dispatch(stay)
        yield Step("Dispatch the artefacts", url, detail, due, blocked, rank=12)
    elif stay.is_next and (
        stay.on_its_way or not stay.previous or slot.starts_on <= comparison.today
    ):
        detail = f"Say when you have {artefacts}, and in what condition."
        detail = f"On the way to you: {artefacts}." if stay.on_its_way else detail
        yield Step("Confirm receipt", slot.url("receive_artefacts"), detail, due, rank=11)
    elif not slot.received_on and slot.participant.takes_part and not comparison.closed_at:
        coming = f"You are to have {artefacts} from {slot.period}."
        yield Step("Confirm receipt", slot.url("receive_artefacts"), blocked=coming, rank=14)


def _overdue(stay: Stay, comparison: Comparison) -> Step:
    slot = stay.slot
    assert stay.due_on is not None
    what = "dispatch" if stay.holds else "receipt"
    detail = (
        f"{slot.participant} has not confirmed the {what} that was planned for "
        f"{day(stay.due_on)}. Enter it for them, or state a delay."
    )
    due = _end_of(stay.due_on, comparison)
    return Step(f"Follow up {slot.loop}", comparison.url("schedule"), detail, due, rank=28)


def _end_of(when: date | None, comparison: Comparison) -> datetime | None:
    return clock.end_of_day(when, comparison.time_zone) if when else None
