"""The coordinator's stock, and what participants say of the bottles that they get."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import bottles, weighings
from comparisons.common.wording import counted
from comparisons.forms import bottles as bottle_forms
from comparisons.models import BEFORE_CLOSING, Bottle, Comparison, Occasion, Protocol
from comparisons.views.base import (
    Request,
    act_in,
    act_on,
    coordinated,
    permitted,
    posted,
    represented,
    with_bottles,
)

State = Bottle.State


def show_bottles(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(permitted(request, comparison_id, Permission.ORGANISE))
    stock = comparison.bottles.select_related("participant__institute", "replacement")
    coordinates = access.may(request.user, Permission.COORDINATE, comparison)
    states = Counter(comparison.bottles.values_list("state", flat=True))
    context = {
        "comparison": comparison,
        "protocol": comparison.protocol or Protocol(),
        "bottles": stock.prefetch_related("weighings"),
        "count": states.total(),
        "tally": [(State(state).label.lower(), count) for state, count in states.most_common()],
        "can_plan": coordinates and comparison.stage in BEFORE_CLOSING,
    }
    return render(request, "comparisons/bottles/bottles.html", context)


def _act(
    comparison: Comparison,
    request: Request,
    form: forms.Form | None,
    perform: Callable[[dict[str, Any]], object],
    **page: Any,
) -> HttpResponse:
    back = reverse("bottles", args=[comparison.pk])
    return act_in(comparison, request, form, perform, back=back, **page)


def _chosen(request: Request, comparison: Comparison, *states: Bottle.State) -> dict[str, Any]:
    """Form arguments: the bottles that fit the step, with those ticked on the list page."""
    initial = {"bottles": request.GET.getlist("bottles"), "on": comparison.today}
    return {"bottles": comparison.bottles.filter(state__in=states), "initial": initial}


def _none(fitting: QuerySet[Bottle], which: str) -> str:
    return "" if fitting.exists() else f"No bottle is {which}."


def create(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    form = bottle_forms.NewBottlesForm(*posted(request))
    return _act(
        comparison,
        request,
        form,
        lambda data: bottles.create_bottles(
            comparison, form.numbers, batch=data["batch"], by=request.user
        ),
        title="Add bottles",
        button="Add the bottles",
        done=lambda added: f"Added {counted(len(added), 'bottle')} to the stock.",
    )


def set_aside(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    states = (State.IN_STOCK, State.HOMOGENEITY, State.STABILITY, State.ALLOCATED)
    return _act(
        comparison,
        request,
        bottle_forms.SetAsideForm(*posted(request), **_chosen(request, comparison, *states)),
        lambda data: bottles.set_aside(list(data["bottles"]), data["use"], by=request.user),
        title="Set bottles aside, or put them back",
        button="Save",
        done="The state of the bottles has been changed.",
    )


def remove(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    return _act(
        comparison,
        request,
        bottle_forms.BottlesForm(*posted(request), **_chosen(request, comparison, State.IN_STOCK)),
        lambda data: bottles.remove_bottles(list(data["bottles"]), by=request.user),
        title="Remove bottles that were entered by mistake",
        button="Remove",
        done="The bottles have been removed.",
    )


def allocate(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    chosen = _chosen(request, comparison, State.IN_STOCK)
    return _act(
        comparison,
        request,
        bottle_forms.AllocateForm(*posted(request), comparison=comparison, **chosen),
        lambda data: bottles.allocate(list(data["bottles"]), data["participant"], by=request.user),
        title="Allocate bottles to one participant",
        blocked=_none(chosen["bottles"], "in stock"),
        button="Allocate",
        done="The bottles have been allocated. The institute is told when you dispatch them.",
    )


def allocate_to_all(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    return _act(
        comparison,
        request,
        None,
        lambda _: bottles.allocate_to_all(comparison, by=request.user),
        title="Allocate bottles to every participant",
        intro="Each gets the number that it registered for, from each batch. The bottles are taken "
        "from stock at even steps through the filling order.",
        button="Allocate",
        done=lambda count: f"Allocated {counted(count, 'bottle')}. Shipping has the labels.",
    )


def dispatch(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    chosen = _chosen(request, comparison, State.ALLOCATED)
    return _act(
        comparison,
        request,
        bottle_forms.DispatchForm(*posted(request), **chosen),
        lambda data: bottles.dispatch(list(data.pop("bottles")), **data, by=request.user),
        title="Dispatch bottles",
        intro="The participants are told. For a tracking number each, use the page Shipping.",
        blocked=_none(chosen["bottles"], "allocated and waiting to be sent"),
        button="Record the dispatch",
        done="The dispatch is on the record, and the institutes have been told.",
    )


def replace(request: Request, comparison_id: int, bottle_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    bottle = get_object_or_404(comparison.bottles, pk=bottle_id)
    stock = comparison.bottles.filter(state=State.IN_STOCK, batch=bottle.batch)
    return _act(
        comparison,
        request,
        bottle_forms.ReplacementForm(*posted(request), stock=stock),
        lambda data: bottles.replace(bottle, data["replacement"], by=request.user),
        title=f"Replace bottle {bottle}",
        blocked=_none(stock, "in stock"),
        button="Allocate the replacement",
        done="The replacement has been allocated, and is waiting to be dispatched.",
    )


def weigh(request: Request, comparison_id: int) -> HttpResponse:
    comparison = with_bottles(coordinated(request, comparison_id))
    stock, occasions = comparison.bottles.all(), list(Occasion)
    return _act(
        comparison,
        request,
        bottle_forms.WeighingForm(*posted(request), bottles=stock, occasions=occasions),
        lambda data: weighings.weigh(**data, by=request.user),
        title="Enter a weighing",
        button="Save the weighing",
        done="The weighing has been saved.",
    )


def weigh_own(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    with_bottles(participant.comparison)
    held = participant.bottles.filter(state__in=(State.RECEIVED, State.DAMAGED))
    occasions = [Occasion.ARRIVAL, Occasion.USE]
    return act_on(
        participant,
        request,
        bottle_forms.WeighingForm(*posted(request), bottles=held, occasions=occasions),
        lambda data: weighings.weigh(**data, by=request.user),
        title="Enter a weighing",
        intro="To correct a weighing, enter it again.",
        blocked=_none(held, "confirmed as received"),
        button="Save the weighing",
        done="The weighing has been saved.",
    )


def confirm_receipt(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    with_bottles(participant.comparison)
    coming = participant.bottles.filter(state__in=(State.ALLOCATED, State.DISPATCHED))
    initial = {"bottles": coming, "on": participant.comparison.today}
    return act_on(
        participant,
        request,
        bottle_forms.ReceiptForm(*posted(request), bottles=coming, initial=initial),
        lambda data: bottles.confirm_receipt(list(data.pop("bottles")), **data, by=request.user),
        title="Confirm receipt",
        intro="For bottles that arrived fit for use. Report any other as damaged or lost.",
        blocked=_none(coming, "on its way"),
        button="Confirm receipt",
        done="Receipt has been confirmed.",
    )


def report_trouble(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    with_bottles(participant.comparison)
    held = participant.bottles.exclude(state__in=(State.DAMAGED, State.LOST))
    return act_on(
        participant,
        request,
        bottle_forms.TroubleForm(*posted(request), bottles=held),
        lambda data: bottles.report_trouble(list(data.pop("bottles")), **data, by=request.user),
        title="Report a damaged or lost bottle",
        blocked=_none(held, f"allocated to {participant}"),
        button="Tell the coordinator",
        done="The coordinator has been told.",
    )
