"""A comparison's overview and record, and the forms that set it up."""

from dataclasses import fields
from typing import Any

from django.core.paginator import Paginator
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from comparisons import access, agenda
from comparisons.access import Permission, audit
from comparisons.access.newcomers import deciders
from comparisons.actions import invitations, pilot_study, planning
from comparisons.actions.planning import Details
from comparisons.forms.planning import (
    ChangeDetailsForm,
    CoordinatorForm,
    MeasurandForm,
    NewComparisonForm,
)
from comparisons.models import BEFORE_CLOSING, RUNNING, Measurand, Participant, Role, User
from comparisons.status.deadlines import deadline_of
from comparisons.status.history import past_steps
from comparisons.views.base import Request, act, act_in, coordinated, permitted, posted


def overview(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
    held = access.roles(request.user, comparison)
    own = held.participant
    taking_part = comparison.participants.filter(state=Participant.State.ACCEPTED)
    context = {
        "comparison": comparison,
        "held": held,
        "waiting": [
            (each, list(deciders(each))) for each in access.waiting_views(request.user, comparison)
        ],
        "steps": agenda.steps(request.user, comparison),
        "own_deadline": deadline_of(own) if own and own.takes_part else None,
        "taking_part": taking_part.select_related("institute"),
        "past_steps": list(past_steps(comparison)),
        "chairs": access.chairs(comparison),
        "invited_chairs": invitations.pending().filter(
            role=Role.CHAIR, group__comparisons=comparison
        ),
        "invitations": invitations.pending().filter(comparison=comparison)
        if held.organiser
        else [],
        "can_plan": held.coordinator and comparison.stage in BEFORE_CLOSING,
        "running": comparison.stage in RUNNING,
    }
    return render(request, "comparisons/planning/overview.html", context)


def record(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
    entries = access.entries(request.user, comparison).reverse()
    mismatches = audit.mismatches_for(request.user, comparison, digests=True)  # the chain's too
    context = {
        "layout": "comparisons/base.html",
        "comparison": comparison,
        "page": Paginator(entries, 200).get_page(request.GET.get("page")),
        "intact": not mismatches or audit.chain_is_intact(str(comparison.pk)),
        "mismatches": mismatches,
        "warning": audit.WARNING,
    }
    return render(request, "comparisons/planning/record.html", context)


def usual_details(user: User) -> dict[str, Any]:
    return {
        "time_zone": user.time_zone,
        "coordinating_institutes": [user.institute_id],
        "groups": list(user.memberships.values_list("group", flat=True)[:1]),
    }


def create(request: Request, comparison_id: int | None = None) -> HttpResponse:
    user = request.user
    original = access.get_comparison(user, comparison_id) if comparison_id else None
    initial = usual_details(user)
    if original:
        initial |= model_to_dict(original, ["title", "kind", "groups", "pattern"])

    def start(data: dict[str, Any]) -> HttpResponse:
        if original:
            return redirect(planning.copy_comparison(original, Details(**data), by=user))
        return redirect(planning.create_comparison(Details(**data), by=user))

    copied = f" It starts with the measurands and the protocol of {original}." if original else ""
    return act(
        request,
        NewComparisonForm(*posted(request), initial=initial),
        start,
        title="New comparison",
        intro="You will be its coordinator. Until the call, "
        f"only you and the chair see it.{copied}",
        button="Create the comparison",
        back=reverse("comparisons"),
    )


def edit_details(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    initial = model_to_dict(
        comparison, [*(field.name for field in fields(Details)), "pilot_limited_to"]
    )

    def save(data: dict[str, Any]) -> None:
        in_pilot = data.pop("pilot_limited_to", ())
        data.setdefault("pattern", comparison.pattern)
        details = Details(**data, source=comparison.source)
        planning.change_details(comparison, details, by=request.user)
        pilot_study.limit_pilot_study(comparison, in_pilot, by=request.user)

    return act_in(
        comparison,
        request,
        ChangeDetailsForm(*posted(request), initial=initial, comparison=comparison),
        save,
        title="Change the details",
        button="Save",
        done="Your changes have been saved.",
    )


def edit_measurand(
    request: Request, comparison_id: int, measurand_id: int | None = None
) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    measurand = Measurand(comparison=comparison)
    if measurand_id:
        measurand = get_object_or_404(comparison.measurands, pk=measurand_id)
    return act_in(
        comparison,
        request,
        MeasurandForm(
            *posted(request),
            initial=model_to_dict(measurand),
            nominal_quantity=comparison.nominal_quantity,
        ),
        lambda data: planning.save_measurand(measurand, **data, by=request.user),
        title=f"Change {measurand}" if measurand_id else "Add a measurand",
        button="Save the measurand",
        done="The measurand has been saved.",
    )


def remove_measurand(request: Request, comparison_id: int, measurand_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    measurand = get_object_or_404(comparison.measurands, pk=measurand_id)
    return act_in(
        comparison,
        request,
        None,
        lambda _: planning.remove_measurand(measurand, by=request.user),
        title=f"Remove {measurand}",
        intro="Any registrations for it are removed too.",
        button="Remove the measurand",
        done="The measurand has been removed.",
    )


EARLY_VIEW = (
    "A results coordinator sees each result as it arrives. That needs the consent of a chair, and "
    "begins only when their own institute has locked its results."
)


def name_results_coordinator(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    return act_in(
        comparison,
        request,
        CoordinatorForm(*posted(request), comparison=comparison),
        lambda data: planning.name_results_coordinator(comparison, data["user"], by=request.user),
        title="Name a results coordinator",
        intro=f"{EARLY_VIEW} To name somebody else, first add them as a coordinator.",
        button="Save",
        done="Your changes have been saved.",
    )


def allow_early_view(request: Request, comparison_id: int) -> HttpResponse:
    comparison = permitted(request, comparison_id, Permission.CHAIR)
    viewer = comparison.results_coordinator
    return act_in(
        comparison,
        request,
        None,
        lambda _: planning.allow_early_view(comparison, by=request.user),
        title="Consent to the early view",
        intro=EARLY_VIEW,
        consequences=[f"{viewer} will see every result before reporting closes."],
        blocked="" if viewer else "No results coordinator has been named.",
        button="Give my consent",
        done="Your consent is on the record.",
    )
