"""A circulation's schedule, and the coordinator's changes to its slots."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from comparisons import access
from comparisons.actions import handovers, slots
from comparisons.actions.base import why_not_in
from comparisons.common.wording import counted
from comparisons.forms.schedule import DelayForm, LayOutForm, RemovalForm, SlotForm, SwapForm
from comparisons.models import BEFORE_CLOSING, Comparison, Loop, Slot
from comparisons.status.chart import chart_of
from comparisons.status.schedule import (
    eligible,
    itineraries,
    itinerary_of,
    stay_of,
    stays_in,
    unscheduled,
)
from comparisons.views.base import Request, act_in, posted


def circulation(request: Request, comparison_id: int) -> Comparison:
    comparison = access.get_comparison(request.user, comparison_id)
    if not comparison.is_circulation:
        raise Http404
    return comparison


def coordinated(request: Request, comparison_id: int) -> Comparison:
    comparison = circulation(request, comparison_id)
    access.require(request.user, access.Permission.COORDINATE, comparison)
    return comparison


def coordinated_loop(request: Request, comparison_id: int, loop_id: int) -> Loop:
    return get_object_or_404(coordinated(request, comparison_id).loops, pk=loop_id)


def slot_in(comparison: Comparison, slot_id: int) -> Slot:
    slot = get_object_or_404(Slot, loop__comparison=comparison, pk=slot_id)
    slot.loop.comparison = slot.participant.comparison = comparison  # saves reading it again
    return slot


def plan(
    comparison: Comparison,
    request: Request,
    form: forms.Form | None,
    perform: Callable[[dict[str, Any]], object],
    *,
    blocked: str = "",
    **page: Any,
) -> HttpResponse:
    """`act`, leading back to the schedule."""
    blocked = why_not_in(comparison, *BEFORE_CLOSING) or blocked
    page.setdefault("done", "The schedule has been changed.")
    back = comparison.url("schedule")
    return act_in(comparison, request, form, perform, back=back, blocked=blocked, **page)


def _told(comparison: Comparison) -> list[str]:
    return ["Each institute whose dates change is told by mail."] if comparison.called_at else []


def _of_a_new_order(comparison: Comparison) -> list[str]:
    under_way = [
        f"The artefacts of {stay.slot.loop} are on the way to {stay.slot.participant}. If another "
        "institute becomes the next, it is for you to have them sent on."
        for stay in stays_in(comparison)
        if stay.on_its_way
    ]
    return [*_told(comparison), *under_way]


def show_schedule(request: Request, comparison_id: int) -> HttpResponse:
    comparison = circulation(request, comparison_id)
    held, found = access.roles(request.user, comparison), itineraries(comparison)
    can_plan = held.coordinator and comparison.stage in BEFORE_CLOSING
    context = {
        "comparison": comparison,
        "itineraries": found,
        "chart": chart_of(found, comparison.today),
        "own": held.participant,
        "coordinates": held.coordinator,
        "can_plan": can_plan,
        "travelling": comparison.stage in handovers.TRAVELLING,
        "unscheduled": unscheduled(comparison) if can_plan else [],
        "can_swap": can_plan and sum(len(each.future) for each in found) > 1,
    }
    return render(request, "comparisons/schedule/schedule.html", context)


def lay_out(request: Request, **where: int) -> HttpResponse:
    loop = coordinated_loop(request, **where)
    comparison, itinerary = loop.comparison, itinerary_of(loop)
    first_day = comparison.dispatch_planned
    if itinerary.slots:
        first_day = itinerary.slots[-1].ends_on + timedelta(slots.USUAL_TRANSPORT + 1)
    waiting = unscheduled(comparison)
    others = [each for each in waiting if each.institute_id != comparison.pilot_laboratory_id]
    form = LayOutForm(
        *posted(request),
        among=eligible(comparison),
        has_future=bool(itinerary.future),
        initial={"participants": "\n".join(map(str, others)), "starts_on": first_day},
    )
    return plan(
        comparison,
        request,
        form,
        lambda data: slots.lay_out(loop, **data, by=request.user),
        title=f"Lay out {loop}",
        blocked="" if comparison.pilot_laboratory_id else slots.NO_PILOT,
        consequences=_of_a_new_order(comparison),
        button="Lay out the slots",
        done=lambda made: f"{loop} has {counted(len(made), 'new slot')}. You can change each one.",
    )


def _save_slot(request: Request, slot: Slot, **page: Any) -> HttpResponse:
    comparison = slot.loop.comparison
    initial = forms.model_to_dict(slot, ["participant", "starts_on", "ends_on"])
    return plan(
        comparison,
        request,
        SlotForm(*posted(request), among=eligible(comparison), initial=initial),
        lambda data: slots.save_slot(slot, **data, by=request.user),
        consequences=_of_a_new_order(comparison),
        button="Save the slot",
        **page,
    )


def insert_slot(request: Request, **where: int) -> HttpResponse:
    loop = coordinated_loop(request, **where)
    intro = "To put it before another slot, give it that slot's first day."
    return _save_slot(request, Slot(loop=loop), title=f"Insert a slot in {loop}", intro=intro)


def edit_slot(request: Request, comparison_id: int, slot_id: int) -> HttpResponse:
    slot = slot_in(coordinated(request, comparison_id), slot_id)
    blocked = "It has begun. You can state a delay." if slot.received_on else ""
    return _save_slot(request, slot, title=f"Change the slot of {slot.in_words}", blocked=blocked)


def swap_slots(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    future = [stay.slot for stay in stays_in(comparison) if not stay.slot.received_on]
    return plan(
        comparison,
        request,
        SwapForm(*posted(request), among=future),
        lambda data: slots.swap_slots(**data, by=request.user),
        title="Swap two slots",
        intro="The two institutes change places, and the dates stay.",
        blocked="" if len(future) > 1 else "Fewer than two slots are still to come.",
        consequences=_of_a_new_order(comparison),
        button="Swap them",
    )


def remove_slots(request: Request, **where: int) -> HttpResponse:
    loop = coordinated_loop(request, **where)
    future = itinerary_of(loop).future
    return plan(
        loop.comparison,
        request,
        RemovalForm(*posted(request), among=future),
        lambda data: slots.remove_slots(**data, by=request.user),
        title=f"Remove slots from {loop}",
        blocked="" if future else "No slot is still to come.",
        consequences=_of_a_new_order(loop.comparison),
        button="Remove the slots",
    )


def delay_slot(request: Request, comparison_id: int, slot_id: int) -> HttpResponse:
    slot = slot_in(coordinated(request, comparison_id), slot_id)
    comparison, how = slot.loop.comparison, "ends later" if slot.received_on else "moves"
    return plan(
        comparison,
        request,
        DelayForm(*posted(request)),
        lambda data: slots.delay(slot, **data, by=request.user),
        title=f"Delay the slot of {slot.in_words}",
        blocked="It is over. Delay the next one." if stay_of(slot).state == "done" else "",
        consequences=[
            f"This slot {how}, and all later slots of {slot.loop} move by as many days.",
            "The deadlines of those institutes move with them.",
            *_told(comparison),
        ],
        button="Move the slots",
    )
