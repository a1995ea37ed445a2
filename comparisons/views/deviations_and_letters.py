"""Deviations, requests to check, and correspondence."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import corrections, correspondence, deviations
from comparisons.common.wording import counted
from comparisons.forms.participants import (
    AcceptDeviationsForm,
    AnnotationForm,
    CheckForm,
    DeviationForm,
    MessageForm,
)
from comparisons.models import AnomalyCheck
from comparisons.views.base import (
    Request,
    act_in,
    act_on,
    coordinated,
    coordinated_participant,
    posted,
    represented,
)


def show_deviations(request: Request, comparison_id: int) -> HttpResponse:
    comparison = access.get_comparison(request.user, comparison_id)
    deviations_seen = access.deviations(request.user, comparison)
    form = AcceptDeviationsForm(*posted(request), among=deviations_seen)

    def accept(data: dict[str, Any]) -> str:
        for each in data["deviations"]:
            annotation = data["annotation"] or each.annotation
            deviations.annotate_deviation(each, annotation=annotation, accept=True, by=request.user)
        return f"Accepted {counted(len(data['deviations']), 'deviation')}."

    coordinates = access.may(request.user, Permission.COORDINATE, comparison)
    return act_in(
        comparison,
        request,
        form,
        accept,
        title="Deviations",
        button="Accept the ticked deviations",
        done=str,
        back=request.path,
        template="comparisons/deviations_and_letters/deviations.html",
        deviations=deviations_seen,
        checks=access.anomaly_checks(request.user, comparison),
        coordinates=coordinates,
        ticking=coordinates and any(not each.accepted_by_id for each in deviations_seen),
    )


def add_deviation(request: Request, **where: int) -> HttpResponse:
    participant = coordinated_participant(request, **where)
    return act_on(
        participant,
        request,
        DeviationForm(*posted(request), comparison=participant.comparison),
        lambda data: deviations.add_deviation(participant, **data, by=request.user),
        title=f"Note a deviation of {participant}",
        button="Note the deviation",
        done="The deviation has been noted.",
    )


def annotate_deviation(request: Request, comparison_id: int, deviation_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    deviation = get_object_or_404(access.deviations(request.user, comparison), pk=deviation_id)
    return act_in(
        comparison,
        request,
        AnnotationForm(*posted(request), initial={"annotation": deviation.annotation}),
        lambda data: deviations.annotate_deviation(deviation, **data, by=request.user),
        title="Annotate a deviation",
        intro=str(deviation),
        button="Save",
        done="Your note on the deviation has been saved.",
        back=reverse("deviations", args=[comparison.pk]),
    )


def ask_to_check(request: Request, **where: int) -> HttpResponse:
    participant = coordinated_participant(request, **where)
    return act_on(
        participant,
        request,
        CheckForm(*posted(request), comparison=participant.comparison, initial=request.GET.dict()),
        lambda data: corrections.ask_to_check(participant, data["measurand"], by=request.user),
        title=f"Ask {participant} to check for errors",
        intro="The wording is fixed, so that it cannot give away the size or sign of an anomaly.",
        consequences=[f"They will read: “{AnomalyCheck.WORDING}”"],
        button="Send the request",
        done="The request has been sent.",
    )


def confirm_results(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    own = access.belongs_to(request.user, participant)
    behalf = f"You answer on behalf of {participant}. Do so only if it has told you to."
    return act_on(
        participant,
        request,
        None,
        lambda _: corrections.confirm_results(participant, by=request.user),
        title=f"Confirm the results of {participant}",
        intro="They have been checked for numerical and transcription errors, and are correct.",
        consequences=[] if own else [behalf],
        button="Confirm the results",
        done="The confirmation is on the record.",
    )


def write(request: Request, **where: int) -> HttpResponse:
    participant = access.get_participant(request.user, **where)
    own = access.belongs_to(request.user, participant)
    blind = "" if participant.comparison.disclosed_at else " Do not quote or hint at any result."
    return act_on(
        participant,
        request,
        MessageForm(*posted(request)),
        lambda data: correspondence.write(participant, **data, by=request.user),
        title="Write to the coordinators" if own else f"Write to {participant}",
        intro=f"The people of {participant}, the coordinators and the chairs can read this.{blind}",
        button="Send the message",
        done="Your message has been sent.",
    )


def write_to_all(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    return act_in(
        comparison,
        request,
        MessageForm(*posted(request)),
        lambda data: correspondence.write_to_all(comparison, **data, by=request.user),
        title="Write to every participant",
        intro="Each gets its own copy, and answers privately.",
        button="Send the message",
        done="Your message has been sent.",
        back=reverse("board", args=[comparison.pk]),
    )
