"""The samples' reference values, or the responses to the institutes' standards."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from comparisons import access, intake
from comparisons.access import Permission
from comparisons.access.people import ever_in
from comparisons.actions import assigned_values
from comparisons.actions.base import why_not_in
from comparisons.actions.drafts import Upload
from comparisons.common.wording import counted, listed
from comparisons.forms.assigned_values import ChangeForm, SampleForm, WithdrawalForm
from comparisons.intake import Answers
from comparisons.models import (
    AFTER_DISCLOSURE,
    ASSIGNED,
    Comparison,
    Participant,
    Stage,
    User,
)
from comparisons.status import assigned
from comparisons.views.base import Request, act_in, coordinated, coordinated_participant, posted
from comparisons.views.uploads.preview import Look, preview

_TABLES = {
    Comparison.Pattern.OWN_REFERENCE.value: (
        "A row for each sample and measurand, with the reference value and its uncertainty.",
        "Sample;Measurand;Reference value;u\nD0417;CO2;400.12;0.05\nD0423;CO2;399.87;0.05",
    ),
    Comparison.Pattern.REFERENCE_FUNCTION.value: (
        "A row for each institute and measurand, with the response to its standard and the "
        "uncertainty of that. Any unit will do, if it is the same for all.",
        "Institute;Measurand;Response;u\nLab A;CO2;0.99712;0.00020\nLab B;CO2;1.05398;0.00021",
    ),
}


def _what(comparison: Comparison) -> str:
    if comparison.pattern not in ASSIGNED:
        raise Http404
    return ASSIGNED[comparison.pattern]


def show_values(request: Request, comparison_id: int) -> HttpResponse:
    user = request.user
    comparison = access.get_comparison(user, comparison_id)
    if not assigned.is_shown(user, comparison):
        raise Http404
    lines = assigned.lines(user, comparison)
    coordinates = access.may(user, Permission.COORDINATE, comparison)
    blocked = assigned_values.why_not_assign(comparison)
    context = {
        "comparison": comparison,
        "what": _what(comparison),
        "of_samples": comparison.has_bottles,
        "lines": lines,
        "lacking": sum(line.lacking for line in lines),
        "needed": sum(line.needed for line in lines),
        "any_present": any(line.present for line in lines),
        "with_results": any(line.result for line in lines),
        "changes": assigned.changes(user, comparison, lines),
        "not_blind": assigned.not_blind(comparison),
        "blocked": blocked if coordinates else "",
        "may_enter": coordinates and not blocked,
        "warning": _of_knowledge(user, comparison) if coordinates else "",
    }
    return render(request, "comparisons/assigned_values/values.html", context)


def _of_knowledge(user: User, comparison: Comparison) -> str:
    """What entering values will mean for the user's own institute, while that can be avoided."""
    out = (Participant.State.DECLINED, Participant.State.WITHDRAWN)
    own = ever_in(user, comparison).filter(locked_at=None).exclude(state__in=out)
    if comparison.closed_at or comparison.is_trial or not own:
        return ""
    return (
        f"{listed(own)} takes part too. Once you have entered a {_what(comparison)}, any results "
        "that it sends count only with the consent of a chair from another institute. No consent "
        "is needed if it has locked its results first."
    )


def upload_values(request: Request, comparison_id: int) -> HttpResponse:
    user, comparison = request.user, coordinated(request, comparison_id)
    what, back = _what(comparison), comparison.url("assigned_values")
    intro, example = _TABLES[comparison.pattern]

    def read(upload: Upload, answers: Answers, typed: dict[str, Any]) -> Look:
        units = dict(comparison.measurands.values_list("name", "unit"))
        table = intake.read_assigned_values(upload.data, comparison.pattern, units, answers)

        def store() -> HttpResponse:
            nonlocal stored
            stored = assigned_values.enter_values(comparison, table.rows, **typed, by=user)
            return redirect(back)

        return Look(table, store)

    stored = 0
    seen_by = "Only you see them until reporting closes. The other organisers see that they exist."
    if comparison.disclosed_at:
        seen_by = "The participants are told, and see those that belong to a result."
    elif comparison.closed_at or comparison.is_trial:
        seen_by = "The organisers see them now, and the participants from disclosure on."
    consequences = [
        seen_by,
        "A value that you see there already is passed over. Any other takes the place of the "
        "earlier one, and an evaluation that used that goes out of date.",
        _of_knowledge(user, comparison),
    ]
    response = preview(
        request,
        read,
        ChangeForm(*posted(request)),
        template="comparisons/assigned_values/upload.html",
        title=f"Upload {what}s",
        intro=f"{intro} With one measurand, its column can be left out.",
        example=example,
        consequences=list(filter(None, consequences)),
        button=f"Store the {what}s",
        back=back,
        blocked=assigned_values.why_not_assign(comparison),
        comparison=comparison,
        what=what,
        of_samples=comparison.has_bottles,
    )
    if response.status_code == 302:
        done = f"Stored {counted(stored, what)}." if stored else "The table had nothing new."
        messages.success(request, done)
    return response


def withdraw_values(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    what, lines = _what(comparison), assigned.lines(request.user, comparison)
    none = "" if any(line.present for line in lines) else f"No {what} has been entered."
    return act_in(
        comparison,
        request,
        WithdrawalForm(*posted(request), lines=lines),
        lambda data: assigned_values.withdraw_values(
            comparison, data["values"], reason=data["reason"], by=request.user
        ),
        title=f"Withdraw {what}s",
        intro="To correct a value, upload the right one instead.",
        consequences=[
            "They count no longer, and no earlier values take their place.",
            f"A measurand cannot be evaluated while one of its results has no {what}.",
        ],
        button="Withdraw",
        done=f"The {what}s have been withdrawn.",
        back=comparison.url("assigned_values"),
        blocked=assigned_values.why_not_assign(comparison) or none,
    )


def name_sample(request: Request, **where: int) -> HttpResponse:
    participant = coordinated_participant(request, **where)
    comparison = participant.comparison
    if comparison.pattern != Comparison.Pattern.OWN_REFERENCE:
        raise Http404
    own = [
        each for each in assigned.lines(request.user, comparison) if each.participant == participant
    ]
    in_doubt = [each for each in own if each.doubt] or own
    initial = {"measurands": [each.measurand.pk for each in in_doubt]}
    return act_in(
        comparison,
        request,
        SampleForm(*posted(request), comparison=comparison, initial=initial),
        lambda data: assigned_values.name_sample(
            participant,
            list(data["measurands"]),
            data["bottle"],
            reason=data["reason"],
            by=request.user,
        ),
        title=f"Say which sample {participant} measured",
        intro="Ask the institute first. Do not go by which reference value fits its result best.",
        consequences=[
            "Its results are compared with the reference values of this sample, whatever they and "
            "the allocation say.",
            "This goes on the record, where the institute reads it.",
        ],
        button="Save",
        done=f"The sample of {participant} has been saved.",
        back=comparison.url("assigned_values"),
        blocked=why_not_in(comparison, Stage.CHECKING, *AFTER_DISCLOSURE),
    )
