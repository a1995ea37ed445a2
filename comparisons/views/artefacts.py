"""The coordinator's forms for loops and artefacts."""

from typing import Any

from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from comparisons.actions import artefacts
from comparisons.forms.schedule import (
    ArtefactForm,
    ArtefactsForm,
    LoopForm,
    NewLoopForm,
    WithdrawalForm,
)
from comparisons.models import Artefact, Loop
from comparisons.views.base import Request, posted
from comparisons.views.schedule import coordinated, coordinated_loop, plan


def _artefact(request: Request, comparison_id: int, artefact_id: int) -> Artefact:
    comparison = coordinated(request, comparison_id)
    return get_object_or_404(Artefact, loop__comparison=comparison, pk=artefact_id)


def add_loop(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)

    def add(data: dict[str, Any]) -> None:
        loop = artefacts.save_loop(Loop(comparison=comparison), name=data["name"], by=request.user)
        artefacts.add_artefacts(loop, data["artefacts"], by=request.user)

    return plan(
        comparison,
        request,
        NewLoopForm(*posted(request), initial={"name": f"Loop {comparison.loops.count() + 1}"}),
        add,
        title="Add a loop of artefacts",
        intro="The artefacts of a loop travel together. Several loops can run at the same time, "
        "and the pilot's measurements join them.",
        button="Add the loop",
        done="The loop has been added. Next, lay out its slots.",
    )


def rename_loop(request: Request, **where: int) -> HttpResponse:
    loop = coordinated_loop(request, **where)
    return plan(
        loop.comparison,
        request,
        LoopForm(*posted(request), initial={"name": loop.name}),
        lambda data: artefacts.save_loop(loop, **data, by=request.user),
        title=f"Rename {loop}",
        button="Save",
        done="The loop has been renamed.",
    )


def remove_loop(request: Request, **where: int) -> HttpResponse:
    loop = coordinated_loop(request, **where)
    return plan(
        loop.comparison,
        request,
        None,
        lambda _: artefacts.remove_loop(loop, by=request.user),
        title=f"Remove {loop}",
        intro="Its artefacts and slots are removed too.",
        button="Remove the loop",
        done="The loop has been removed.",
    )


def add_artefacts(request: Request, **where: int) -> HttpResponse:
    loop = coordinated_loop(request, **where)
    return plan(
        loop.comparison,
        request,
        ArtefactsForm(*posted(request)),
        lambda data: artefacts.add_artefacts(loop, data["artefacts"], by=request.user),
        title=f"Add artefacts to {loop}",
        intro="If the loop has left its first institute, they join it at the next slot.",
        button="Add the artefacts",
        done="The artefacts have been added.",
    )


def edit_artefact(request: Request, **where: int) -> HttpResponse:
    artefact = _artefact(request, **where)
    return plan(
        artefact.loop.comparison,
        request,
        ArtefactForm(*posted(request), initial=model_to_dict(artefact)),
        lambda data: artefacts.change_artefact(artefact, **data, by=request.user),
        title=f"Change {artefact}",
        button="Save",
        done="The artefact has been saved.",
    )


def remove_artefact(request: Request, **where: int) -> HttpResponse:
    artefact = _artefact(request, **where)
    return plan(
        artefact.loop.comparison,
        request,
        None,
        lambda _: artefacts.remove_artefact(artefact, by=request.user),
        title=f"Remove {artefact}",
        intro="This is for an artefact that has not travelled.",
        button="Remove the artefact",
        done="The artefact has been removed.",
    )


def withdraw_artefact(request: Request, **where: int) -> HttpResponse:
    artefact = _artefact(request, **where)
    so_far, from_now = artefacts.slots_so_far(artefact), artefacts.slots_from_now(artefact.loop)

    def withdraw(data: dict[str, Any]) -> None:
        described = data.pop("name"), data.pop("description")
        replacement = described if described[0] else None
        artefacts.withdraw_artefact(artefact, **data, replacement=replacement, by=request.user)

    return plan(
        artefact.loop.comparison,
        request,
        WithdrawalForm(*posted(request), so_far=so_far, from_now=from_now),
        withdraw,
        title=f"Withdraw or replace {artefact}",
        blocked="" if so_far else "Nobody has received it yet. Change or remove it instead.",
        consequences=[
            "The results that have been measured on it still count.",
            "A replacement has its own reference value. Only institutes that measure other "
            "artefacts too can join it to the rest, so give the pilot a slot with it.",
            "The institutes that are still to come are told.",
        ],
        button="Withdraw it",
        done=f"{artefact} has been withdrawn.",
    )
