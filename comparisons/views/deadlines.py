"""Setting the deadline, and asking for and granting more time."""

from zoneinfo import ZoneInfo

from django.http import HttpResponse

from comparisons import access, clock
from comparisons.actions import deadlines
from comparisons.forms.base import InstantForm, ReasonForm
from comparisons.models import Extension, Participant
from comparisons.status.deadlines import deadline_of
from comparisons.views.base import (
    Request,
    act_in,
    act_on,
    coordinated,
    coordinated_participant,
    posted,
)


def set_deadline(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    zone, current = comparison.time_zone, comparison.deadline
    form = InstantForm(*posted(request), zone=zone)
    form.fields["reason"].required = bool(current and comparison.called_at)
    of_slots = (
        "Each institute's deadline runs from its own last slot, so a common one is optional. "
        "It counts for those whose own would be earlier."
    )
    return act_in(
        comparison,
        request,
        form,
        lambda data: deadlines.set_deadline(
            comparison, form.instant, reason=data["reason"], by=request.user
        ),
        title="Move the deadline" if current else "Set the deadline",
        intro=f"It is now {clock.in_words(current, zone)}." if current else "",
        consequences=[of_slots] if comparison.is_circulation else [],
        button="Save the deadline",
        done="The deadline has been saved.",
    )


def _current(participant: Participant) -> str:
    deadline, zone = deadline_of(participant), participant.comparison.time_zone
    return f"The deadline is now {clock.in_words(deadline.at, zone)}." if deadline else ""


def ask_for_extension(request: Request, **where: int) -> HttpResponse:
    participant = access.get_participant(request.user, **where)
    access.require_own(request.user, participant)
    form = InstantForm(*posted(request), zone=participant.comparison.time_zone)
    form.fields["reason"].required = True
    return act_on(
        participant,
        request,
        form,
        lambda data: deadlines.ask_for_extension(
            participant, form.instant, reason=data["reason"], by=request.user
        ),
        title="Ask for an extension",
        intro=f"{_current(participant)} Which new deadline do you ask for?",
        button="Send the request",
        done="The coordinator has your request.",
    )


def grant_extension(request: Request, **where: int) -> HttpResponse:
    participant = coordinated_participant(request, **where)
    zone = participant.comparison.time_zone
    asked = participant.extensions.filter(state=Extension.State.ASKED).first()
    initial = {"day": asked.until.astimezone(ZoneInfo(zone)).date()} if asked else {}
    form = InstantForm(*posted(request), zone=zone, initial=initial)
    form.fields["reason"].required = asked is None
    return act_on(
        participant,
        request,
        form,
        lambda data: deadlines.grant_extension(
            participant, form.instant, reason=data["reason"], by=request.user
        ),
        title=f"Extend the deadline of {participant}",
        intro=_current(participant),
        button="Grant the extension",
        done="The extension has been granted.",
    )


def decline_extension(request: Request, **where: int) -> HttpResponse:
    participant = coordinated_participant(request, **where)
    return act_on(
        participant,
        request,
        ReasonForm(*posted(request)),
        lambda data: deadlines.decline_extension(participant, **data, by=request.user),
        title=f"Decline the request of {participant}",
        button="Decline",
        done="The request has been declined.",
    )
