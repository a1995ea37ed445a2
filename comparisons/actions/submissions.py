"""Sending results, and locking them."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet

from comparisons import access, clock
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    refuse_if,
    remember_insight,
    require_stage,
    require_taking_part,
    required,
)
from comparisons.actions.contents import why_not_accept
from comparisons.actions.corrections import ask_for_approvals, take_effect
from comparisons.actions.notices import notify, people_of, tell_coordinators
from comparisons.actions.reception import Reception, counting, nominations, reception
from comparisons.actions.visit_results import why_not_of_its_visits
from comparisons.common.digests import digest
from comparisons.common.wording import listed
from comparisons.intake.checks.warnings import subject
from comparisons.intake.content import Content
from comparisons.intake.faults import shortlist
from comparisons.intake.values.asked_fields import applies
from comparisons.models import (
    Attachment,
    Comparison,
    Participant,
    Stage,
    Study,
    Submission,
    User,
    events,
    statements,
)
from comparisons.models.comparison import measurands_of
from comparisons.models.participant import registered_by
from comparisons.models.prepared import prepared
from comparisons.models.submission import standings
from comparisons.status.visits import unreported_visits

Standing = Submission.Standing


@transaction.atomic
@access.same_roles()
def send(
    participant: Participant,
    content: Content,
    *,
    by: User,
    attachments: Sequence[Attachment] = (),
    reason: str = "",
    lock: bool = False,
    arrived_at: datetime | None = None,
    request_key: str = "",
) -> Submission:
    """Store a new version. Sending again with the same `request_key` returns the same one.

    A coordinator may enter a result that came by e-mail, with the time at which it arrived.
    """
    begin(participant.comparison, participant)
    access.require_own_or_coordinator(by, participant)
    if request_key and (earlier := already_sent(participant, request_key, by)):
        return earlier
    return _send(participant, content, attachments, reason, lock, arrived_at, request_key, by=by)


@transaction.atomic
@access.same_roles()
def send_draft(
    participant: Participant,
    revision: str,
    *,
    by: User,
    reason: str = "",
    lock: bool = False,
    arrived_at: datetime | None = None,
) -> Submission:
    """Send exactly the draft that the user has read."""
    begin(participant.comparison, participant)
    if earlier := already_sent(participant, revision, by):
        return earlier
    draft = access.draft(by, participant)
    if draft is None or draft.revision != revision:
        raise Refused("The draft was changed after you opened this page. Please read it again.")
    submission = _send(
        participant, draft.content, draft.attached, reason, lock, arrived_at, revision, by=by
    )
    draft.delete()  # its attachments now belong to the submission
    return submission


def _send(
    participant: Participant,
    content: Content,
    attachments: Sequence[Attachment],
    reason: str,
    lock: bool,
    arrived_at: datetime | None,
    request_key: str,
    *,
    by: User,
) -> Submission:
    comparison = participant.comparison
    if arrived_at and (access.belongs_to(by, participant) or arrived_at > clock.now()):
        raise Refused(
            "Only a result that came by e-mail has an earlier time of arrival.", "arrived"
        )
    refuse_if(why_not_accept(content))
    received = reception(participant, content, by=by, arrived_at=arrived_at)
    refuse_if(why_not_of_its_visits(participant, content))
    _check(content, comparison)
    _require_chosen_study(participant, content)
    if received.needs_reason:
        required(reason)
    if received.correction and comparison.disclosed_at:
        _require_no_new_results(participant, content, by)

    details = {"reason": reason, "arrived_at": arrived_at, "request_key": request_key}
    given = {name: value for name, value in details.items() if value}
    submission = store(participant, content, received, attachments, by=by, **given)
    if submission.version > 1:
        waiting = participant.submissions.filter(standing=Standing.AWAITING)
        waiting.exclude(pk=submission.pk).update(standing=Standing.REPLACED)
    _announce(submission)
    if received.needs:
        ask_for_approvals(submission)
    else:
        take_effect(submission, by=by)
        if lock and comparison.stage == Stage.MEASUREMENT:
            _lock(participant, by)
    return submission


def store(
    participant: Participant,
    content: Content,
    received: Reception,
    attachments: Sequence[Attachment],
    *,
    by: User,
    **details: object,
) -> Submission:
    """Write and record the next version. The calling action has made its checks."""
    submission = Submission(
        participant=participant,
        version=len(standings(participant.pk)) + 1,
        stored_content=content.to_dict(),
        sent_by=by,
        by_coordinator=not access.belongs_to(by, participant),
        late=received.late,
        correction=received.correction,
        standing=received.standing,
        needs=list(received.needs),
        **details,
    )
    submission.digest = digest(submission.receipt_facts(list(attachments)))
    submission.save()
    if attachments:
        submission.attachments.add(*attachments)
    comparison = participant.comparison
    if submission.by_coordinator:
        remember_insight(comparison, by, participant)
    verb = "Entered for" if submission.by_coordinator else "Sent by"
    text = f"{verb} {participant}{statements.receipt(submission)}"
    record(comparison, events.SUBMITTED, text, by=by, about=participant, seal=submission.seal)
    return submission


@transaction.atomic
def lock_results(participant: Participant, *, by: User) -> None:
    """Give up the rest of the time, so that reporting can close."""
    comparison = begin(participant.comparison, participant)
    access.require_own_or_coordinator(by, participant)
    require_stage(comparison, Stage.MEASUREMENT)
    require_taking_part(participant)
    if participant.locked_at:
        raise Refused(f"{participant} has already locked its results.")
    accepted = participant.submissions.filter(standing=Standing.ACCEPTED)
    entered = accepted.values_list("by_coordinator", flat=True).last()
    if entered is None:
        raise Refused("There is nothing to lock: no result has been accepted yet.")
    if not entered:
        access.require_own(by, participant)
    _lock(participant, by)


def why_not_lock(participant: Participant, content: Content | None = None) -> str:
    """With `content` about to be sent, or else with what has been.

    A lock can open the early view, so nothing may be left to measure or to report.
    """
    if not participant.comparison.is_circulation:
        return ""
    if to_come := participant.slots.filter(received_on=None).order_by("starts_on").first():
        return f"{participant} cannot lock yet: its slot of {to_come.period} is still to come."
    if left := unreported_visits(participant, content):
        visits = listed(f"{each.artefact} (visit {each.number})" for each in left)
        return f"{participant} cannot lock yet: it has still to report {visits}."
    return ""


def _lock(participant: Participant, by: User) -> None:
    if reason := why_not_lock(participant):
        raise Refused(reason, "lock")
    participant.locked_at = clock.now()
    participant.save(update_fields=["locked_at"])
    text = f"Locked the results of {participant}."
    record(participant.comparison, events.LOCKED, text, by=by, about=participant)
    tell_coordinators(participant, f"{participant} has locked its results.")


def already_sent(participant: Participant, request_key: str, by: User) -> Submission | None:
    if not _sent_with(participant.pk, request_key):
        return None  # the usual case, which need not ask who may read what
    readable = access.submissions(by, participant.comparison)
    return readable.filter(participant=participant, request_key=request_key).first()


@prepared
def _sent_with(participant: int, request_key: str) -> QuerySet[Submission, int]:
    sent = Submission.objects.filter(participant=participant, request_key=request_key)
    return sent.values_list("pk", flat=True)


def _check(content: Content, comparison: Comparison) -> None:
    if not content.results:
        raise Refused("There is no result to send.")
    nominated = [result for result in content.results if not result.information]
    units = {each.name: each.unit for each in measurands_of(comparison.pk)}
    in_pilot = {measurand.name for measurand in comparison.pilot_measurands}
    for result in nominated:
        if units.get(result.measurand) != result.unit:
            raise Refused(f"{comparison} has no measurand {result.measurand} in {result.unit}.")
        if result.study not in (Study.values if comparison.pilot_code else [Study.KEY]):
            raise Refused(f"{comparison} has no parallel pilot study.")
        if result.study == Study.PILOT and result.measurand not in in_pilot:
            raise Refused(
                f"The pilot study {comparison.pilot_code} does not include {result.measurand}."
            )
    if content.moisture and not applies("moisture", comparison.pattern):
        raise Refused(f"{comparison} takes no moisture weighings.")
    if not applies("impurities", comparison.pattern) and any(r.impurities for r in content.results):
        raise Refused(f"{comparison} takes no impurities.")
    counts = Counter(result.place for result in nominated)
    if repeated := [subject(r) for place, r in content.nominated.items() if counts[place] > 1]:
        raise Refused(
            f"Only one result can be nominated for {shortlist(repeated)}. "
            "Report the others as information values."
        )


def _require_chosen_study(participant: Participant, content: Content) -> None:
    registered = set(registered_by(participant.pk))
    for measurand, study in nominations(content).keys() - registered:
        if any(name == measurand for name, _ in registered):
            chosen = "the pilot study" if study == Study.KEY else "the comparison"
            raise Refused(f"{participant} registered {measurand} for {chosen} only.")


def _require_no_new_results(participant: Participant, content: Content, by: User) -> None:
    before = counting(participant, by).nominated
    if new := [subject(each) for place, each in content.nominated.items() if place not in before]:
        raise Refused(
            f"After disclosure, a first result for {shortlist(sorted(new))} "
            "can only be an information value."
        )


def _announce(submission: Submission) -> None:
    participant, comparison = submission.participant, submission.participant.comparison
    how = "was entered by a coordinator" if submission.by_coordinator else "has been received"
    notify(
        people_of(participant.institute_id),
        comparison,
        f"Receipt: version {submission.version} from {participant} {how}.",
        path=submission.get_absolute_url(),
        detail=(
            f"Time: {clock.in_words(submission.sent_at, comparison.time_zone)}\n"
            f"Status: {submission.get_standing_display()}{', late' if submission.late else ''}\n"
            f"Fingerprint: {submission.digest}\n"
            "Please keep this mail. The fingerprint would show any later change to this version."
        ),
    )
    tell_coordinators(participant, f"{participant} has reported (version {submission.version}).")
