"""A comparison that began elsewhere, from its private trial to the chair's authorisation."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import takeovers
from comparisons.actions.imports import BOTTLES_ONLY
from comparisons.actions.planning import Details
from comparisons.common.wording import listed
from comparisons.forms.takeovers import HistoryForm, TakeoverRulingForm, TrialForm
from comparisons.models import Takeover
from comparisons.views.base import Request, act, act_in, permitted, posted
from comparisons.views.planning import usual_details


def trial(
    request: Request, comparison_id: int, who: Permission = Permission.COORDINATE
) -> Takeover:
    comparison = permitted(request, comparison_id, who)
    return get_object_or_404(Takeover, comparison=comparison, comparison__is_trial=True)


def begin(request: Request) -> HttpResponse:
    def start(data: dict[str, Any]) -> HttpResponse:
        stage = data.pop("stage")
        return redirect(takeovers.begin_trial(Details(**data), stage, by=request.user))

    return act(
        request,
        TrialForm(*posted(request), initial=usual_details(request.user)),
        start,
        title="Bring in a comparison that is under way",
        intro="It starts as your private trial. You can enter what you have, try the evaluation "
        "and the report, or delete it again. Nobody is told until a chair has authorised it. "
        + BOTTLES_ONLY,
        button="Start the trial",
        back=reverse("comparisons"),
    )


def history(request: Request, comparison_id: int) -> HttpResponse:
    takeover = trial(request, comparison_id)
    form = HistoryForm(*posted(request), takeover=takeover)
    return act_in(
        takeover.comparison,
        request,
        form,
        lambda _: takeovers.state_history(takeover.comparison, form.history, by=request.user),
        title="What has happened so far",
        intro="Give the dates that you know. The report leaves out the others.",
        button="Save the history",
        done="The history has been saved.",
    )


def offer(request: Request, comparison_id: int) -> HttpResponse:
    comparison = trial(request, comparison_id).comparison
    chairs = listed(access.chairs(comparison))
    return act_in(
        comparison,
        request,
        None,
        lambda _: takeovers.offer_to_chair(comparison, by=request.user),
        title="Ask the chair to authorise it",
        intro=f"{chairs} can then open the comparison, without its results. Once it is authorised:",
        consequences=takeovers.consequences(comparison),
        blocked=takeovers.why_not_go_on(comparison)
        or ("" if chairs else "The working group has no chair yet."),
        button="Ask the chair",
        done="The chair has been asked.",
    )


def rule(request: Request, comparison_id: int) -> HttpResponse:
    comparison = trial(request, comparison_id, Permission.CHAIR).comparison

    def decide(data: dict[str, Any]) -> HttpResponse:
        if data["authorises"]:
            takeovers.authorise_takeover(comparison, by=request.user)
            return redirect(comparison)
        takeovers.return_to_coordinators(comparison, reason=data["reason"], by=request.user)
        return redirect("home")

    return act_in(
        comparison,
        request,
        TakeoverRulingForm(*posted(request)),
        decide,
        title=f"Authorise {comparison}, or return it",
        intro=f"{listed(comparison.coordinators.all())} entered it for the institutes, and "
        "has seen the results so far. The record lists what was entered.",
        consequences=takeovers.consequences(comparison),
        blocked=takeovers.why_not_go_on(comparison),
        button="Give the decision",
        done="Your decision is on the record.",
    )


def delete(request: Request, comparison_id: int) -> HttpResponse:
    comparison = trial(request, comparison_id).comparison

    def erase(_: object) -> HttpResponse:
        takeovers.delete_trial(comparison, by=request.user)
        return redirect("comparisons")

    return act_in(
        comparison,
        request,
        None,
        erase,
        title=f"Delete the trial {comparison}",
        consequences=[
            "Its results, evaluations, text and record are deleted. This cannot be undone.",
            "Institutes that it added to the site stay. An administrator can delete them.",
        ],
        button="Delete the trial",
        done=f"{comparison} has been deleted.",
    )
