"""Reporting: fill in, read it over, send, and keep the receipt."""

from dataclasses import replace
from math import isinf
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from comparisons import access, clock, intake
from comparisons.actions import Refused, corrections, drafts, submissions
from comparisons.actions.contents import why_not_accept
from comparisons.actions.reception import reception, why_not_send
from comparisons.actions.visit_results import why_not_of_its_visits
from comparisons.agenda import decisions
from comparisons.forms.base import RulingForm
from comparisons.forms.paste_boxes import LOOK, look_at
from comparisons.forms.submissions import ReportingForm, SendForm
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import Approval, Stage, Submission, User
from comparisons.models.submission import standings
from comparisons.status.asked import asked_of
from comparisons.status.deadlines import deadline_of
from comparisons.views.base import Request, act, act_on, download, posted, represented
from estimators import EvaluationError, material
from estimators.rounding import format_significant


def report(request: Request, **where: int) -> HttpResponse:
    user, participant = request.user, represented(request, **where)
    asked, start = asked_of(participant), drafts.starting_point(user, participant)
    data, files = posted(request)
    # The link to the upload page brings along what was typed, so that it is not left behind.
    to_upload = "upload" in request.POST
    onward = HttpResponseClientRedirect(participant.url("upload_results"))
    form = ReportingForm(data and data.copy(), files, asked=asked, start=start)
    if LOOK in request.POST:
        return look_at(request.POST[LOOK], form.whole, *form.parts)
    form.whole.chosen_by(user, request.path)
    if form.is_valid(result_needed=not to_upload):
        if to_upload and not form.changes_anything:
            return onward
        whole = form.whole.cleaned_data
        try:
            drafts.save_draft(
                participant,
                form.content,
                add=whole["attachments"],
                remove=whole.get("remove", ()),
                revision=whole["revision"],
                by=user,
            )
        except Refused as refusal:
            form.whole.add_error(None, str(refusal))
            if refusal.field == "revision":  # they have been told, and may now save over it
                form.whole.data["revision"] = form.whole.initial["revision"]  # type: ignore[index]
        else:
            form.whole.release_files()
            for note in form.notes:
                messages.info(request, note)
            return onward if to_upload else redirect(participant.url("review_draft"))
    form.whole.hold_files()
    context = {
        "comparison": participant.comparison,
        "participant": participant,
        "own": access.belongs_to(user, participant),
        "asked": asked,
        "form": form,
        "deadline": deadline_of(participant),
        "blocked": why_not_send(participant, user),
        "to_upload": to_upload,
    }
    return render(request, "comparisons/submissions/reporting_form.html", context)


def _offered_dof(result: ReportedResult) -> str:
    """What the budget gives, if the result states no degrees of freedom."""
    dof = None if result.dof else intake.effective_dof(result.budget)
    return "" if dof is None or isinf(dof) else f"{max(dof, 1):.1f}"


def _shown(content: Content) -> dict[str, Any]:
    weighings = [
        [float(mass or 0) for mass in (each.wet_mass, each.dry_mass, each.container_mass)]
        for each in content.moisture
    ]
    try:
        moisture = format_significant(100 * material.moisture(weighings).value, 3)
    except EvaluationError:
        moisture = ""
    return {"content": content, "moisture_percent": moisture}


@access.same_roles()
def review_draft(request: Request, **where: int) -> HttpResponse:
    user, participant = request.user, represented(request, **where)
    comparison, draft = participant.comparison, access.draft(user, participant)
    if draft is None:
        last = access.latest_submission(user, participant)
        sent_twice = last and last.request_key == request.POST.get("revision")
        return redirect(last if last and sent_twice else participant.url("report"))
    content, own = draft.content, access.belongs_to(user, participant)
    unreadable = why_not_accept(content)
    form = SendForm(
        *posted(request),
        initial={"revision": draft.revision},
        zone=comparison.time_zone,
        by_coordinator=not own,
    )

    def send(data: dict[str, Any]) -> HttpResponse:
        sent = submissions.send_draft(
            participant,
            data["revision"],
            reason=data["reason"],
            lock=data["lock"],
            arrived_at=form.arrived_at(clock.now()),
            by=user,
        )
        # A message would cost two more commits, to put it in the session and to take it out.
        return redirect(f"{sent.get_absolute_url()}?sent")

    def to_read_over() -> dict[str, Any]:
        blocked = why_not_send(participant, user) or unreadable
        blocked = blocked or why_not_of_its_visits(participant, content)
        received = None if blocked else reception(participant, content, by=user)
        measuring = comparison.stage == Stage.MEASUREMENT and not submissions.why_not_lock(
            participant, content
        )
        form.fit_to_show(
            asks_reason=bool(received and received.needs_reason),
            can_lock=bool(received and not received.needs and measuring),
        )
        last = access.latest_submission(user, participant)
        return _shown(content) | {
            "blocked": blocked,
            "own": own,
            "draft": draft,
            "attachments": draft.attachments.all(),
            "reception": received,
            "warnings": intake.warnings_for(content, asked_of(participant)),
            "last": last,
            "changes": intake.changes_between(last.content, content, comparison.pattern)
            if last
            else [],
            "offers": [(each, dof) for each in content.results if (dof := _offered_dof(each))],
        }

    return act_on(
        participant,
        request,
        form,
        send,
        title="Check and send",
        button="Send the results",
        template="comparisons/submissions/review_draft.html",
        atomic=False,
        when_shown=to_read_over,
    )


@require_POST
def use_effective_dof(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    if draft := access.draft(request.user, participant):
        results = [
            replace(each, dof=each.dof or _offered_dof(each)) for each in draft.content.results
        ]
        try:
            content = replace(draft.content, results=tuple(results))
            drafts.save_draft(participant, content, revision=draft.revision, by=request.user)
        except Refused as refusal:
            messages.error(request, str(refusal))
    return redirect(participant.url("review_draft"))


def discard_draft(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    return act_on(
        participant,
        request,
        None,
        lambda _: drafts.discard_draft(participant, by=request.user),
        title="Discard the draft",
        intro="Versions that have been sent are not affected.",
        button="Discard the draft",
        done="The draft has been discarded.",
    )


def lock_results(request: Request, **where: int) -> HttpResponse:
    participant = represented(request, **where)
    return act_on(
        participant,
        request,
        None,
        lambda _: submissions.lock_results(participant, by=request.user),
        title=f"Lock the results of {participant}",
        intro="This cannot be undone.",
        consequences=[
            "The last version that was sent is final. "
            "No other can be sent before reporting closes.",
            "Reporting can close as soon as every institute has locked. "
            "The coordinators and chairs then see the results.",
        ],
        blocked=submissions.why_not_lock(participant),
        button="Lock the results",
        done="The results are locked.",
    )


def _before(user: User, submission: Submission) -> Submission | None:
    if submission.version == 1:
        return None
    readable = access.submissions(user, submission.participant.comparison)
    return readable.filter(
        participant=submission.participant, version__lt=submission.version
    ).last()


def _newest_after(user: User, submission: Submission) -> Submission | None:
    if len(standings(submission.participant_id)) == submission.version:
        return None
    newest = access.latest_submission(user, submission.participant)
    return newest if newest and newest.version > submission.version else None


def _changes(user: User, submission: Submission) -> dict[str, Any]:
    last = _before(user, submission)
    pattern = submission.participant.comparison.pattern
    changes = intake.changes_between(last.content, submission.content, pattern) if last else []
    return {"last": last, "changes": changes}


def show_submission(request: Request, **where: int) -> HttpResponse:
    user = request.user
    submission = access.get_submission(user, **where)
    participant = submission.participant
    comparison = participant.comparison
    waiting = submission.standing == Submission.Standing.AWAITING
    attachments = submission.attached
    if submission.sent_by_id == user.pk:
        submission.sent_by = user  # saves reading it again
    context = {
        "comparison": comparison,
        "participant": participant,
        "submission": submission,
        "just_sent": "sent" in request.GET and submission.sent_by_id == user.pk,
        "attachments": attachments,
        "intact": submission.is_intact_with(attachments),
        "newer": _newest_after(user, submission),
        "outstanding": corrections.outstanding(submission) if waiting else [],
        "choices": list(decisions.choices(user, submission)) if waiting else [],
        "has_page": access.belongs_to(user, participant)
        or access.participants(user, comparison).filter(pk=participant.pk).exists(),
        "warnings": intake.warnings_for(submission.content, asked_of(participant)),
    }
    context |= _shown(submission.content) | _changes(user, submission)
    return render(request, "comparisons/submissions/submission.html", context)


def attachment(
    request: Request, comparison_id: int, participant_id: int, attachment_id: UUID
) -> FileResponse:
    attached = access.get_attachment(request.user, comparison_id, participant_id, attachment_id)
    return download(attached.file.read(), attached.name)


def decide(
    request: Request, comparison_id: int, participant_id: int, version: int, kind: str
) -> HttpResponse:
    user, for_group = request.user, kind == decisions.GROUP
    comparison = access.get_comparison(user, comparison_id)
    where = {"participant": participant_id, "version": version}
    submission = get_object_or_404(access.awaiting(user, comparison), **where)
    if kind not in decisions.TITLES:
        raise Http404
    approval = Approval.AGREEMENT if for_group else Approval(kind)
    if not access.may_decide(user, submission, approval, for_group=for_group):
        raise PermissionDenied(f"This decision is not yours: it needs {approval.label}.")
    readable = access.submissions(user, comparison).filter(**where).first()
    form = RulingForm(*posted(request))
    if kind == Approval.AGREEMENT:
        form.fields["reason"].required = False
        form.fields["reason"].help_text = "Required if you answer No. It goes on the record."
    return act(
        request,
        form,
        lambda data: corrections.decide(submission, approval, for_group=for_group, **data, by=user),
        title=f"Should version {version} from {submission.participant} count?",
        intro=f"{decisions.TITLES[kind]}.",
        button="Record the decision",
        done="The decision is on the record.",
        back=comparison.get_absolute_url(),
        template="comparisons/submissions/decide.html",
        comparison=comparison,
        readable=readable,
        **(_changes(user, readable) if readable else {}),
    )
