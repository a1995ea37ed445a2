"""The participants approve Draft A, and the chairs approve Draft B."""

from collections.abc import Callable
from functools import partial

from django.db import transaction

from comparisons import access
from comparisons.access import Permission, audit
from comparisons.access.review import chaired_groups
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    refuse_if,
    require_intact,
    require_taking_part,
    required,
    why_not_in,
)
from comparisons.actions.notices import notify, participants_people
from comparisons.common.wording import listed
from comparisons.jobs import Progress
from comparisons.models import AFTER_DISCLOSURE, Participant, User
from reports.actions.issuing import prepare_final, unwatched
from reports.actions.unlocked import prepare_then_store
from reports.drafts import number_changes
from reports.drafts.review_status import ReviewStatus
from reports.drafts.version_audit import mismatch_of
from reports.drafts.working_copy import WorkingReport
from reports.models import Ruling, Version, events


def why_not_decide(version: Version, stage: Version.Stage, working: WorkingReport) -> str:
    comparison = version.comparison
    if reason := why_not_in(comparison, *AFTER_DISCLOSURE):
        return reason
    if version.stage != stage:
        return f"This decision is for {stage.label}."
    latest = ReviewStatus(comparison).latest
    if latest and latest != version:
        return f"Version {version.label} has been followed by version {latest.label}."
    if number_changes.since(version, working):
        return (
            f"The numbers have changed since version {version.label} was issued. "
            "A coordinator has to issue a new version."
        )
    return ""


def why_not_publish(working: WorkingReport) -> str:
    """A chair can still return the draft."""
    taking_part = working.comparison.participants.filter(state=Participant.State.ACCEPTED)
    if leaving := taking_part.exclude(withdrawal_reason=""):
        return f"The withdrawal of {listed(leaving)} still waits for a chair's ruling."
    reason = working.why_not_evaluated()
    return reason and f"This version cannot be approved until a coordinator has acted. {reason}"


@transaction.atomic
def give_verdict(
    version: Version, participant: Participant, *, approves: bool, reason: str = "", by: User
) -> None:
    comparison = begin(version.comparison, participant)
    access.require_own(by, participant)
    if participant.comparison != comparison:
        raise Refused(f"{participant} is not taking part in {comparison}.")
    require_taking_part(participant)
    # The cache will do: a verdict holds only for this version's numbers, which Draft B compares.
    refuse_if(why_not_decide(version, Version.Stage.A, WorkingReport.cached(comparison, by)))
    reason = reason.strip() if approves else required(reason)
    verdict = version.verdicts.create(
        participant=participant, approves=approves, reason=reason, by=by
    )
    record(comparison, events.VERDICT_GIVEN, f"{verdict}.", by=by, about=participant, reason=reason)
    if not approves:
        _tell_coordinators(version, f"{participant} objects to version {version.label}.")
    elif not ReviewStatus(comparison).not_approving:
        _tell_coordinators(version, "Every participant has approved Draft A.")


def decide_to_go_on(version: Version, *, reason: str, by: User) -> None:
    """Allow Draft B although some participants object, or have not answered."""
    comparison = version.comparison

    def prepare() -> Callable[[], None]:
        access.require(by, Permission.CHAIR, comparison)
        refuse_if(why_not_decide(version, Version.Stage.A, WorkingReport(comparison, by)))
        if not ReviewStatus(comparison).why_not_agreed():
            raise Refused("Draft B can be issued already: it needs no such decision.")
        return store

    def store() -> None:
        _rule(version, Ruling.Kind.GO_ON, required(reason), by)
        sentence = "A chair has decided to go on to Draft B without every approval."
        people = [*participants_people(comparison), *comparison.coordinators.all()]
        notify(people, comparison, sentence, path=comparison.url("review"))

    prepare_then_store(comparison, prepare)


def rule_on_draft_b(
    version: Version, *, approves: bool, reason: str = "", by: User
) -> Version | None:
    """For each group that the user chairs. The last approval publishes, and returns the report."""
    prepare = partial(prepare_ruling, version, approves, reason, by, unwatched)
    return prepare_then_store(version.comparison, prepare)


def prepare_ruling(
    version: Version, approves: bool, reason: str, by: User, progress: Progress
) -> Callable[[], Version | None]:
    comparison = version.comparison
    access.require(by, Permission.CHAIR, comparison)
    if approves:
        require_intact(comparison, outcomes=True)
        progress(0.15)
        if fault := mismatch_of(version):  # it is this very object that would be published
            raise Refused(f"{audit.WARNING} {fault}")
        progress(0.4)
    working = WorkingReport(comparison, by)
    refuse_if(why_not_decide(version, Version.Stage.B, working))
    if not approves:
        return partial(_store_return, version, required(reason), by)
    refuse_if(why_not_publish(working))
    progress(0.7)
    others = set(ReviewStatus(comparison).groups_not_approving) - {*chaired_groups(by, comparison)}
    publish = None if others else prepare_final(version, by)

    def store() -> Version | None:
        _rule(version, Ruling.Kind.APPROVED, reason.strip(), by)
        if publish:
            return publish()
        _tell_coordinators(version, f"A chair has approved version {version.label}.")
        return None

    return store


def _store_return(version: Version, reason: str, by: User) -> None:
    _rule(version, Ruling.Kind.RETURNED, reason, by)
    _tell_coordinators(version, f"A chair has returned version {version.label}.")


def _rule(version: Version, kind: Ruling.Kind, reason: str, by: User) -> None:
    for group in chaired_groups(by, version.comparison):
        ruling = version.rulings.create(group=group, kind=kind, reason=reason, by=by)
        text = f"{ruling} (for {group})."
        record(version.comparison, events.CHAIR_RULED, text, by=by, reason=reason)


def _tell_coordinators(version: Version, sentence: str) -> None:
    comparison = version.comparison
    path = comparison.url("review")
    notify(comparison.coordinators.all(), comparison, sentence, path=path)
