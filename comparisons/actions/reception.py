"""How a version sent now would be received: whether it counts, and whose approval it needs."""

from dataclasses import dataclass, replace
from datetime import datetime

from comparisons import access, clock
from comparisons.actions.base import Refused, require_stage, require_taking_part
from comparisons.actions.visit_results import adds_a_visit, visits_revised
from comparisons.intake.content import Content, ReportedResult
from comparisons.models import (
    AFTER_DISCLOSURE,
    AnomalyCheck,
    Approval,
    Participant,
    Stage,
    Submission,
    User,
)
from comparisons.models.submission import standings
from comparisons.status.deadlines import is_late

Standing = Submission.Standing


@dataclass(frozen=True)
class Reception:
    late: bool = False
    correction: bool = False
    information_only: bool = False
    needs: tuple[Approval, ...] = ()
    revised: tuple[str, ...] = ()  # visits that it changes after the artefact has come back

    @property
    def needs_reason(self) -> bool:
        return bool(self.needs or self.correction or self.revised)

    @property
    def standing(self) -> Standing:
        if self.needs:
            return Standing.AWAITING
        return Standing.INFORMATION if self.information_only else Standing.ACCEPTED

    @property
    def explanation(self) -> str:
        if not self.revised:
            return self._standing_in_words
        return (
            f"This version changes or removes results of {'; '.join(self.revised)}, after the "
            "artefact has come back. That needs a reason, and is noted as a deviation from the "
            f"protocol. {self._standing_in_words}"
        ).strip()

    @property
    def _standing_in_words(self) -> str:
        if self.information_only:
            words = "The results have been disclosed, so this will be kept for information only."
            replacing = f" It replaces the earlier one only with {Approval.CONSENT.label}."
            return words + replacing if self.needs else words
        if self.needs:
            both = "both of these: " if len(self.needs) > 1 else ""
            approvals = "; and ".join(approval.label for approval in self.needs)
            return f"This version will be kept, but counts only with {both}{approvals}."
        if self.late:
            return "The deadline has passed. This version will be accepted, and marked as late."
        return ""


def require_open(participant: Participant, by: User) -> None:
    """Raises `Refused` if the user can send nothing at all for this institute now."""
    comparison = participant.comparison
    require_stage(comparison, Stage.MEASUREMENT, Stage.CHECKING, *AFTER_DISCLOSURE)
    require_taking_part(participant)
    if participant.locked_at and not comparison.closed_at:
        raise Refused(
            f"{participant} has locked its results. If there is an error, tell the coordinator. "
            "A correction can be sent, with the reason, once reporting has closed."
        )
    if comparison.is_circulation and not participant.slots.exclude(received_on=None).exists():
        raise Refused(f"{participant} can report once it has confirmed the receipt of an artefact.")
    if access.belongs_to(by, participant):
        return
    if participant.submissions.filter(standing=Standing.AWAITING, by_coordinator=False).exists():
        raise Refused(f"A version that {participant} sent itself still waits for a decision.")


def why_not_send(participant: Participant, by: User) -> str:
    try:
        require_open(participant, by)
    except Refused as refusal:
        return str(refusal)
    return ""


def nominations(content: Content) -> dict[tuple[str, str], ReportedResult]:
    """By measurand and study. `Content.nominated` tells a circulation's visits apart too."""
    return {(each.measurand, each.study): each for each in content.results if not each.information}


def counting(participant: Participant, by: User) -> Content:
    """Of the version that counts. For the institute itself, or for a coordinator after closing."""
    sent = access.submissions(by, participant.comparison).filter(participant=participant)
    return sent.filter(standing=Standing.ACCEPTED).latest("version").content


def reception(
    participant: Participant, content: Content, *, by: User, arrived_at: datetime | None = None
) -> Reception:
    """Raises `Refused` if it cannot be sent now."""
    require_open(participant, by)
    comparison = participant.comparison
    if comparison.is_trial:
        return Reception()
    before, late = standings(participant.pk), is_late(participant, arrived_at or clock.now())
    received = _at_this_stage(participant, content, by, before, late=late)
    revised = visits_revised(participant, content, by) if Standing.ACCEPTED in before else ()
    return replace(received, revised=revised)


def _at_this_stage(
    participant: Participant, content: Content, by: User, before: list[str], *, late: bool
) -> Reception:
    """`before` has the standings of its earlier versions."""
    comparison, replaces = participant.comparison, Standing.ACCEPTED in before
    if comparison.disclosed_at:
        if replaces:
            return Reception(correction=True, needs=(Approval.AGREEMENT, Approval.CONSENT))
        # Each change voids the approvals of the report, so only the first comes in unasked.
        again = Standing.INFORMATION in before
        return Reception(late=True, information_only=True, needs=(Approval.CONSENT,) * again)

    if comparison.closed_at:
        asked_for = replaces and _answers_a_check(participant, content, by)
        needs = _approvals(participant, by, replaces, unasked=not asked_for)
        return Reception(late=late and not replaces, correction=replaces, needs=needs)

    # A further visit is a first result, and is taken like one.
    unasked = late and replaces and not adds_a_visit(participant, content, by)
    return Reception(late=late, needs=_approvals(participant, by, replaces, unasked))


def _answers_a_check(participant: Participant, content: Content, by: User) -> bool:
    """Whether it changes only what was asked about, and neither adds nor takes away a result."""
    checks = participant.checks.filter(outcome=AnomalyCheck.Outcome.OPEN)
    asked = set(checks.values_list("measurand__name", flat=True))  # None stands for all
    before, after = counting(participant, by).nominated, content.nominated
    if not asked or before.keys() != after.keys():
        return False
    return None in asked or all(
        before[key] == after[key] or key.measurand in asked for key in before
    )


def _approvals(
    participant: Participant, by: User, replaces: bool, unasked: bool
) -> tuple[Approval, ...]:
    # No coordinator alone may overwrite what an institute has sent.
    overwrites = (
        replaces
        and not access.belongs_to(by, participant)
        and participant.submissions.filter(by_coordinator=False).exists()
    )
    if overwrites or access.has_seen_others(participant):
        return (Approval.CONSENT,)
    return (Approval.ADMISSION,) if unasked else ()
