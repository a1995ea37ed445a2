"""An institute's receipt and dispatch of the artefacts."""

from django.http import HttpResponse

from comparisons import access
from comparisons.actions import handovers
from comparisons.common.wording import day, listed
from comparisons.forms.schedule import DispatchForm, ReceiptForm
from comparisons.status.schedule import Stay, stay_of
from comparisons.views.base import Request, act_on, posted
from comparisons.views.schedule import circulation, coordinated, slot_in


def _stay(request: Request, comparison_id: int, slot_id: int) -> Stay:
    slot = slot_in(circulation(request, comparison_id), slot_id)
    access.require_own_or_coordinator(request.user, slot.participant)
    return stay_of(slot)


def _if_late(stay: Stay, planned: str) -> list[str]:
    if stay.slot.loop.comparison.closed_at:
        return []
    return [
        f"If the day is later than {planned}, the later slots move by as many days, and those "
        "institutes are told."
    ]


def receive(request: Request, **where: int) -> HttpResponse:
    stay = _stay(request, **where)
    slot = stay.slot
    initial = {"on": slot.received_on or slot.loop.comparison.today, "condition": slot.condition}
    return act_on(
        slot.participant,
        request,
        ReceiptForm(*posted(request), initial=initial),
        lambda data: handovers.confirm_receipt(slot, **data, by=request.user),
        title=f"Confirm that {slot.participant} has the artefacts",
        intro=f"{slot.loop}: {listed(stay.artefacts) or 'it has no artefact'}.",
        blocked=handovers.why_not_receive(stay),
        consequences=[] if slot.received_on else _if_late(stay, day(slot.starts_on)),
        button="Confirm receipt",
        done="The receipt is on the record.",
    )


def take_back(request: Request, comparison_id: int, slot_id: int) -> HttpResponse:
    slot = slot_in(coordinated(request, comparison_id), slot_id)
    return act_on(
        slot.participant,
        request,
        None,
        lambda _: handovers.take_back_receipt(slot, by=request.user),
        title=f"Take back the receipt by {slot.participant}",
        intro="This is for a receipt that was confirmed by mistake.",
        consequences=["Slots that it has moved stay where they are. A delay can move them back."],
        button="Take it back",
        done="The receipt has been taken back.",
    )


def dispatch(request: Request, **where: int) -> HttpResponse:
    stay = _stay(request, **where)
    slot, following = stay.slot, stay.following
    initial = {"on": slot.dispatched_on or slot.loop.comparison.today, "tracking": slot.tracking}
    return act_on(
        slot.participant,
        request,
        DispatchForm(*posted(request), initial=initial),
        lambda data: handovers.dispatch(slot, **data, by=request.user),
        title=f"Dispatch to {following.participant}" if following else "Dispatch",
        intro=f"{slot.loop}: {listed(stay.artefacts) or 'it has no artefact'}.",
        blocked=handovers.why_not_dispatch(stay),
        consequences=_if_late(stay, day(slot.ends_on)) if stay.holds else [],
        button="Record the dispatch",
        done="The dispatch is on the record.",
        template="comparisons/handovers/dispatch.html",
        stay=stay,
    )
