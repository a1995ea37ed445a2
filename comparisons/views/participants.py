"""The coordinator's board, one participant's page, and registration."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import directory, registration, withdrawal
from comparisons.actions.base import why_not_in
from comparisons.actions.handovers import TRAVELLING
from comparisons.actions.reception import why_not_send
from comparisons.agenda import decisions
from comparisons.forms.base import ReasonForm, RulingForm
from comparisons.forms.participants import (
    AcceptAllForm,
    AcceptanceForm,
    InviteInstitutesForm,
    RegistrationForm,
)
from comparisons.models import BEFORE_CLOSING, RUNNING, AnomalyCheck, Institute, Protocol, Role
from comparisons.status import board
from comparisons.status.deadlines import deadline_of
from comparisons.status.schedule import stays_of
from comparisons.views.base import (
    Request,
    act_in,
    act_on,
    coordinated,
    coordinated_participant,
    permitted,
    posted,
    represented,
)
from comparisons.views.people import invite_all


def show_board(request: Request, comparison_id: int) -> HttpResponse:
    comparison = permitted(request, comparison_id, Permission.ORGANISE)
    coordinates = access.may(request.user, Permission.COORDINATE, comparison)
    context = {
        "comparison": comparison,
        "rows": SimpleLazyObject(lambda: board.rows(request.user, comparison)),
        "past_deadline": board.past_deadline(request.user, comparison),
        "measurands": comparison.measurands.count(),
        "coordinates": coordinates,
        "unanswered": registration.unanswered(request.user, comparison),
        "can_plan": coordinates and comparison.stage in BEFORE_CLOSING,
    }
    return render(request, "comparisons/participants/board.html", context)


def show_participant(request: Request, comparison_id: int, participant_id: int) -> HttpResponse:
    user = request.user
    participant = access.get_participant(user, comparison_id, participant_id)
    comparison = participant.comparison
    own = access.belongs_to(user, participant)
    coordinates = access.may(user, Permission.COORDINATE, comparison)
    readable = access.submissions(user, comparison).filter(participant=participant)
    waiting = access.awaiting(user, comparison).filter(participant=participant)
    checks = access.anomaly_checks(user, comparison).filter(participant=participant)
    receipts = access.receipts(user, comparison)
    bottles = list(participant.bottles.prefetch_related("weighings"))
    context = {
        "comparison": comparison,
        "participant": participant,
        "protocol": comparison.protocol or Protocol(),
        "own": own,
        "coordinates": coordinates,
        "represents": own or coordinates,
        "arbiter": access.is_arbiter(user, participant),
        "running": comparison.stage in RUNNING,
        "open": comparison.stage in BEFORE_CLOSING,
        "deadline": deadline_of(participant),
        "registrations": participant.registrations.select_related("measurand"),
        "unanswered": registration.unanswered(user, comparison),
        "stays": stays_of(participant),
        "travelling": comparison.stage in TRAVELLING,
        "bottles": bottles,
        "expected_bottles": [bottle for bottle in bottles if bottle.on_its_way],
        "weighings": [weighing for bottle in bottles for weighing in bottle.weighings.all()],
        "receipts": [each for each in reversed(receipts) if each.participant_id == participant.pk],
        "readable": set(readable.values_list("version", flat=True)),
        "draft": access.draft(user, participant),
        "why_not_send": why_not_send(participant, user),
        "decisions": [step for each in waiting for step in decisions.choices(user, each)],
        "checks": checks,
        "open_check": checks.filter(outcome=AnomalyCheck.Outcome.OPEN).first(),
        "deviations": access.deviations(user, comparison).filter(participant=participant),
        "letters": participant.messages.select_related("author").prefetch_related("attachments"),
        "can_add_people": access.may_add_people(user, participant.institute),
    }
    return render(request, "comparisons/participants/participant.html", context)


def invite_institute(request: Request, comparison_id: int) -> HttpResponse:
    comparison, user = coordinated(request, comparison_id), request.user

    def invite(data: dict[str, Any]) -> None:
        institutes = list(data.get("institutes", []))
        if data["acronym"]:
            names = {name: data[name] for name in ("acronym", "name", "country")}
            institutes.append(directory.save_institute(Institute(), **names, by=user))
        for institute in institutes:
            registration.invite_institute(comparison, institute, agreed=data["agreed"], by=user)
        if data.get("email"):
            invite_all(request, data["email"], Role.PARTICIPANT, institutes[-1])

    opening = "a chair has authorised it" if comparison.is_trial else "the call has gone out"
    return act_in(
        comparison,
        request,
        InviteInstitutesForm(*posted(request), comparison=comparison),
        invite,
        title="Invite institutes",
        intro="" if comparison.called_at else f"They see the comparison once {opening}.",
        button="Invite",
        done="The list of participants has been updated.",
        back=reverse("board", args=[comparison.pk]),
    )


def register(request: Request, comparison_id: int) -> HttpResponse:
    user = request.user
    comparison = access.get_comparison(user, comparison_id)
    own = access.roles(user, comparison).participant
    form = RegistrationForm(*posted(request), comparison=comparison, participant=own)
    homeless = "" if user.institute else "Your account belongs to no institute."
    return act_in(
        comparison,
        request,
        form,
        lambda _: redirect(registration.register(comparison, form.choices, form.shipping, by=user)),
        title=f"Register {user.institute or ''}",
        blocked=homeless or registration.why_not_register(comparison, own),
        button="Send the registration",
        done="Your registration has been sent.",
    )


def register_for(request: Request, **where: int) -> HttpResponse:
    participant = coordinated_participant(request, **where)
    comparison = participant.comparison
    form = RegistrationForm(*posted(request), comparison=comparison, participant=participant)
    return act_on(
        participant,
        request,
        form,
        lambda _: registration.register_for(
            participant, form.choices, form.shipping, by=request.user
        ),
        title=f"Registration of {participant}",
        button="Save the registration",
        done="The registration has been saved.",
    )


def decide_registration(request: Request, **where: int) -> HttpResponse:
    participant = coordinated_participant(request, **where)
    return act_on(
        participant,
        request,
        AcceptanceForm(*posted(request)),
        lambda data: registration.decide_registration(participant, **data, by=request.user),
        title=f"Answer the registration of {participant}",
        button="Send the answer",
        done=f"{participant} has your answer.",
        back=reverse("board", args=[participant.comparison_id]),
    )


def accept_registrations(request: Request, comparison_id: int) -> HttpResponse:
    comparison, user = coordinated(request, comparison_id), request.user
    waiting = registration.unanswered(user, comparison)

    def accept(data: dict[str, Any]) -> None:
        for participant in data["registrations"]:
            registration.decide_registration(participant, accept=True, by=user)

    return act_in(
        comparison,
        request,
        AcceptAllForm(*posted(request), waiting=waiting),
        accept,
        title="Accept all registrations",
        blocked=why_not_in(comparison, *BEFORE_CLOSING)
        or ("" if waiting else "No registration waits for an answer."),
        consequences=["Each institute is told, and each acceptance goes on the record."],
        button="Accept the registrations",
        done="The registrations have been accepted.",
        back=comparison.url("board"),
    )


def set_registration_open(request: Request, comparison_id: int, is_open: bool) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    title = "Reopen registration" if is_open else "Close registration"
    return act_in(
        comparison,
        request,
        None,
        lambda _: registration.set_registration_open(comparison, is_open=is_open, by=request.user),
        title=title,
        intro="While it is open, institutes can register and change their measurands.",
        button=title,
        done=f"Registration is {'open' if is_open else 'closed'}.",
        back=reverse("board", args=[comparison.pk]),
    )


def withdraw(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    consequences = [
        "The withdrawal and its reason stay on the record. None of its results will count."
    ]
    if not participant.comparison.disclosed_at:
        consequences.append(
            "It will not see the others' results, and they will not see its results."
        )
    if participant.comparison.is_circulation and not participant.comparison.closed_at:
        consequences.append(
            "It gives up its slots to come, but must pass on artefacts that were sent to it."
        )
    if withdrawal.needs_ruling(participant, request.user):
        consequences.append("Others' results have been seen, so a chair must agree first.")
    return act_on(
        participant,
        request,
        ReasonForm(*posted(request)),
        lambda data: withdrawal.withdraw(participant, **data, by=request.user),
        title=f"Withdraw {participant}",
        consequences=consequences,
        button="Withdraw",
        done="This is on the record.",
    )


def rule_on_withdrawal(request: Request, **where: int) -> HttpResponse:
    participant = access.get_participant(request.user, **where)
    access.require_arbiter(request.user, participant)
    return act_on(
        participant,
        request,
        RulingForm(*posted(request)),
        lambda data: withdrawal.rule_on_withdrawal(
            participant, allow=data["granted"], reason=data["reason"], by=request.user
        ),
        title=f"May {participant} withdraw?",
        intro=f"Its reason: {participant.withdrawal_reason}",
        blocked="" if participant.asks_to_withdraw else f"{participant} has not asked to withdraw.",
        button="Record my ruling",
        done="Your ruling is on the record.",
    )
