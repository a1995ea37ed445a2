"""The steps that cannot be undone. Each first says who will then see what."""

from django.http import HttpResponse

from comparisons import access
from comparisons.access import Permission
from comparisons.actions import invitations, stages
from comparisons.common.wording import listed
from comparisons.forms.base import ReasonForm
from comparisons.models import ASSIGNED, Participant
from comparisons.status.open_matters import open_matters
from comparisons.status.schedule import stays_in
from comparisons.views.base import Request, act_in, coordinated, permitted, posted

State = Participant.State


def open_call(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    parts = comparison.participants.exclude(state=State.DECLINED)
    unmanned = parts.filter(institute__users=None)
    invited = listed(parts.exclude(pk__in=unmanned)) or "none so far"
    waiting = unmanned.filter(
        institute__in=invitations.pending().exclude(institute=None).values("institute")
    )
    uninvited = unmanned.exclude(pk__in=waiting)
    not_joined = (
        f"The people of {listed(waiting)} have not yet accepted their invitation to KeyComp, so "
        "they get no call by mail. They find it on their home page once they join."
    )
    untold = (
        f"Nobody of {listed(uninvited)} has an account yet, so they get no call. They find it on "
        "their home page once they join. You can invite them from the list of participants."
    )
    return act_in(
        comparison,
        request,
        None,
        lambda _: stages.open_call(comparison, by=request.user),
        title="Send the call for participation",
        consequences=[
            f"The invited institutes ({invited}) and the members of "
            f"{listed(comparison.groups.all())} are told, and can read the protocol.",
            *[not_joined] * waiting.exists(),
            *[untold] * uninvited.exists(),
            "They can register until you start the measurements.",
        ],
        blocked=stages.why_not_call(comparison),
        button="Send the call",
        done="The call has gone out.",
    )


def start_measurement(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    participants = comparison.participants
    consequences = [
        f"{listed(participants.filter(state=State.ACCEPTED))} can report results.",
        "Until reporting closes you see who has reported, and not what.",
        "Registration closes. You can reopen it.",
    ]
    if left := participants.filter(state__in=(State.INVITED, State.REGISTERED)):
        consequences.append(f"Not accepted so far, and so unable to report: {listed(left)}.")
    return act_in(
        comparison,
        request,
        None,
        lambda _: stages.start_measurement(comparison, by=request.user),
        title="Start the measurements",
        consequences=consequences,
        blocked=stages.why_not_start(comparison),
        button="Start the measurements",
        done="Participants can now report.",
    )


def close_reporting(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    organisers = dict.fromkeys([*comparison.coordinators.all(), *access.chairs(comparison)])
    consequences = [
        f"The coordinators and chairs will see every result: {listed(organisers)}.",
        "Participants still see only their own, until you disclose the results.",
        "A later result or correction counts only if it is admitted. If it comes from the "
        "institute of a coordinator or chair, "
        "it needs the consent of a chair from another institute.",
    ]
    if silent := comparison.participants.filter(state=State.ACCEPTED, submissions=None):
        consequences.append(f"Nothing has come from {listed(silent)}.")
    if waiting := [
        stay.slot.in_words for stay in stays_in(comparison) if not stay.slot.received_on
    ]:
        consequences.append(f"The artefacts have not yet reached {listed(waiting)}.")
    return act_in(
        comparison,
        request,
        None,
        lambda _: stages.close_reporting(comparison, by=request.user),
        title="Close reporting",
        intro="This cannot be undone.",
        consequences=consequences,
        blocked=stages.why_not_close(comparison),
        button="Close reporting",
        done="Reporting has closed. You can now see the results.",
    )


def disclose(request: Request, comparison_id: int) -> HttpResponse:
    comparison = coordinated(request, comparison_id)
    material = "the material's measurements, " * comparison.has_bottles
    if what := ASSIGNED.get(comparison.pattern):
        material = f"the {what} that goes with each, {material}"
    consequences = [
        f"The people of {listed(comparison.participants.filter(state=State.ACCEPTED))} will see "
        f"every result with its details and attachments, {material}the "
        "exclusions with their reasons, and every evaluation.",
        "Other members of the working group, and the public, still see nothing.",
        "A correction then needs two things: a chair's consent, and either every participant's "
        "agreement or a working group decision. A first result is then for information only.",
    ]
    blocked = stages.why_not_disclose(comparison)
    return act_in(
        comparison,
        request,
        None,
        lambda _: stages.disclose(comparison, by=request.user),
        title="Disclose the results",
        intro="This cannot be undone.",
        consequences=consequences,
        blocked=blocked,
        still_open=None if blocked else open_matters(request.user, comparison),
        button="Disclose the results",
        done="The participants can now see the results.",
    )


def abandon(request: Request, comparison_id: int) -> HttpResponse:
    comparison = permitted(request, comparison_id, Permission.ORGANISE)
    return act_in(
        comparison,
        request,
        ReasonForm(*posted(request)),
        lambda data: stages.abandon(comparison, **data, by=request.user),
        title=f"Abandon {comparison}",
        intro="This cannot be undone.",
        consequences=[
            "Nothing more can be reported or changed. The participants are told, "
            "and read your reason.",
            "Nothing is disclosed or deleted: everybody goes on seeing what they see now.",
        ],
        button="Abandon the comparison",
        done="The comparison has been abandoned.",
    )
