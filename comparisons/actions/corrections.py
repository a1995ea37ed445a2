"""Checking for anomalies, and deciding on late results and corrections."""

from collections.abc import Collection

from django.core.exceptions import PermissionDenied
from django.db import transaction

from comparisons import access, clock
from comparisons.access import Permission
from comparisons.access.newcomers import holders
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    require_stage,
    require_taking_part,
    required,
)
from comparisons.actions.deviations import notice_reporting, notice_revised_visits
from comparisons.actions.notices import (
    notify,
    participants_people,
    tell_arbiters,
    tell_coordinators,
    tell_participant,
)
from comparisons.models import (
    RUNNING,
    AnomalyCheck,
    Approval,
    Comparison,
    Measurand,
    Participant,
    Stage,
    Submission,
    User,
    events,
    statements,
)

Outcome = AnomalyCheck.Outcome
Standing = Submission.Standing


@transaction.atomic
def ask_to_check(
    participant: Participant, measurand: Measurand | None = None, *, by: User
) -> AnomalyCheck:
    comparison = begin(participant.comparison, participant)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, Stage.CHECKING)
    require_taking_part(participant)
    if not participant.submissions.filter(standing=Standing.ACCEPTED).exists():
        raise Refused(f"{participant} has no result to check.")
    if measurand and measurand.comparison != comparison:
        raise Refused(f"{comparison} has no measurand {measurand}.")
    if participant.checks.filter(outcome=Outcome.OPEN, measurand=measurand).exists():
        raise Refused(f"{participant} has been asked, and has not answered yet.")
    check = participant.checks.create(measurand=measurand)
    text = f"Asked {participant} to check {measurand or 'its results'} for errors."
    record(comparison, events.CHECK_ASKED, text, by=by, about=participant)
    notify(
        holders(comparison, participant),  # being asked says something about the result
        comparison,
        "Please check your result for errors.",
        path=participant.get_absolute_url(),
        detail=AnomalyCheck.WORDING,
    )
    return check


@transaction.atomic
def confirm_results(participant: Participant, *, by: User) -> None:
    """Answer the request to check: no error was found."""
    comparison = begin(participant.comparison, participant)
    access.require_own_or_coordinator(by, participant)
    require_stage(comparison, Stage.CHECKING)
    if not _answer_checks(participant, Outcome.CONFIRMED, by):
        raise Refused("No request to check is waiting for an answer.")


def _answer_checks(
    participant: Participant, outcome: Outcome, by: User, untouched: Collection[str] = ()
) -> bool:
    """Those about an `untouched` measurand stay open."""
    unanswered = participant.checks.filter(outcome=Outcome.OPEN).exclude(
        measurand__name__in=untouched
    )
    if not unanswered.update(outcome=outcome, answered_at=clock.now()):
        return False
    text = f"{participant} checked its results, and {outcome} them."
    record(participant.comparison, events.CHECK_ANSWERED, text, by=by, about=participant)
    tell_coordinators(participant, text)
    return True


def take_effect(submission: Submission, *, by: User) -> None:
    """What follows once a version counts."""
    participant = submission.participant
    if submission.correction:
        _answer_checks(participant, Outcome.CORRECTED, by, _untouched(submission, by))
    notice_revised_visits(submission)
    if submission.late or participant.comparison.closed_at:  # nothing else is noticed till then
        notice_reporting(participant.comparison, [participant], seen_by=by)


def _untouched(correction: Submission, by: User) -> set[str]:
    """The measurands that it reports as the version before did."""
    participant = correction.participant
    sent = access.submissions(by, participant.comparison).filter(participant=participant)
    after, before = sent.filter(standing=Standing.ACCEPTED).order_by("-version")[:2]
    was, now = before.content.results, after.content.results
    changed = {each.measurand for each in (*was, *now) if (each in was) != (each in now)}
    return {each.name for each in participant.comparison.measurands.all()} - changed


def ask_for_approvals(submission: Submission) -> None:
    participant, comparison = submission.participant, submission.participant.comparison
    sentence = f"Version {submission.version} from {participant} waits for your decision."
    if Approval.ADMISSION in submission.needs:
        tell_coordinators(participant, sentence)
    if Approval.CONSENT in submission.needs:
        tell_arbiters(participant, sentence)
    if Approval.AGREEMENT in submission.needs:
        others = participants_people(comparison).exclude(institute=participant.institute)
        notify(others, comparison, f"{participant} proposes a correction. Do you agree?")


def outstanding(submission: Submission) -> list[Approval]:
    """The approvals that a waiting version still lacks."""
    answers = {
        (each.approval, each.institute_id): each.granted for each in submission.decisions.all()
    }
    others = submission.participant.comparison.participants.filter(
        state=Participant.State.ACCEPTED
    ).exclude(pk=submission.participant_id)
    unanimous = all(answers.get((Approval.AGREEMENT, other.institute_id)) for other in others)
    return [
        Approval(need)
        for need in submission.needs
        if not answers.get((need, None)) and not (need == Approval.AGREEMENT and unanimous)
    ]


@transaction.atomic
def decide(
    submission: Submission,
    approval: str,
    *,
    granted: bool,
    reason: str = "",
    for_group: bool = False,
    by: User,
) -> None:
    """Give or refuse one approval. A chair records the working group's decision `for_group`.

    One participant's objection does not end the matter: the working group can still decide.
    """
    participant = submission.participant
    comparison = begin(participant.comparison, participant)
    submission.refresh_from_db(fields=["standing"])
    if not access.may_decide(by, submission, approval, for_group=for_group):
        raise PermissionDenied(f"This decision is not yours: it needs {Approval(approval).label}.")
    require_stage(comparison, *RUNNING, Stage.FINAL)
    require_taking_part(participant)
    if submission.standing != Standing.AWAITING or approval not in outstanding(submission):
        raise Refused("This version does not wait for that decision.")
    is_vote = approval == Approval.AGREEMENT and not for_group
    if not (is_vote and granted):
        required(reason)
    decision = submission.decisions.create(
        approval=approval,
        institute=by.institute if is_vote else None,
        granted=granted,
        reason=reason,
        by=by,
    )
    text = f"{decision} for version {submission.version} from {participant}."
    record(comparison, events.SUBMISSION_DECIDED, text, by=by, about=participant, reason=reason)
    if for_group and granted and access.is_arbiter(by, participant):
        # Whoever records that the group has agreed has given their own consent too.
        submission.decisions.create(approval=Approval.CONSENT, granted=True, by=by)
    if not granted and not is_vote:
        _settle(submission, Standing.DECLINED, by)
    elif not outstanding(submission):
        _settle(submission, _once_approved(submission), by)


def settle_agreed(comparison: Comparison, *, by: User) -> None:
    """For when the last participant whose answer was missing has left."""
    for submission in access.awaiting(by, comparison):
        if not outstanding(submission):
            _settle(submission, _once_approved(submission), by)


def _once_approved(submission: Submission) -> Standing:
    """After disclosure, only a correction to a result that counted can count."""
    disclosed = submission.participant.comparison.disclosed_at is not None
    return Standing.INFORMATION if disclosed and not submission.correction else Standing.ACCEPTED


def _settle(submission: Submission, standing: Standing, by: User) -> None:
    Submission.objects.filter(pk=submission.pk).update(standing=standing)
    submission.standing = standing
    participant = submission.participant
    sentence = f"Version {submission.version} from {participant}{statements.settlement(standing)}"
    record(participant.comparison, events.SUBMISSION_DECIDED, sentence, by=None, about=participant)
    tell_participant(participant, sentence)
    tell_coordinators(participant, sentence)
    if standing != Standing.DECLINED:
        take_effect(submission, by=by)
