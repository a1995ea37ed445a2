"""From one stage to the next. People take these steps; the clock never does."""

from django.db import transaction
from django.db.models import OuterRef, Q, Subquery

from comparisons import access, clock
from comparisons.access import Permission, audit
from comparisons.actions.base import (
    begin,
    record,
    refuse_if,
    require_intact,
    require_stage,
    required,
    why_not_advance,
)
from comparisons.actions.deviations import notice_reporting
from comparisons.actions.newcomers import end_needless_waits
from comparisons.actions.notices import notify, participants_people, tell_everyone
from comparisons.actions.quotations import require_no_withdrawn_value
from comparisons.common.wording import day, listed
from comparisons.models import (
    AFTER_DISCLOSURE,
    RUNNING,
    AnomalyCheck,
    Comparison,
    Institute,
    Participant,
    Stage,
    Submission,
    User,
    events,
)
from comparisons.models.events import Event
from comparisons.status.assigned import without_sample
from comparisons.status.deadlines import deadlines_in


def why_not_call(comparison: Comparison) -> str:
    if reason := why_not_advance(comparison, Stage.PLANNING):
        return reason
    if not comparison.measurands.exists():
        return "The comparison has no measurand yet."
    if not comparison.protocol:
        return "The protocol has not been published yet."
    if not comparison.authorised_by:
        chairs = listed(access.chairs(comparison)) or "the working group has no chair yet"
        return f"A chair must authorise the comparison first ({chairs})."
    return ""


@transaction.atomic
def open_call(comparison: Comparison, *, by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    refuse_if(why_not_call(comparison))
    comparison.registration_open, comparison.called_at = True, clock.now()
    _enter(comparison, Stage.REGISTRATION, events.CALL_OPENED, "Called for participants.", by)
    called = [*participants_people(comparison), *access.members(comparison)]
    sentence = "Call for participation: read the protocol, and register."
    notify(called, comparison, sentence, detail=about_the_call(comparison, by))


def about_the_call(comparison: Comparison, by: User) -> str:
    sender = f"{by} ({by.institute})" if by.institute else str(by)
    kind, groups = comparison.get_kind_display().lower(), listed(comparison.groups.all())
    lines = [
        f"{sender} invites your institute to take part in this {kind} of {groups}.",
        f"Measurands: {listed(comparison.measurands.all())}.",
    ]
    if comparison.registration_ends and comparison.registration_ends >= comparison.today:
        lines.append(f"Please register by {day(comparison.registration_ends)}.")
    if comparison.dispatch_planned and comparison.dispatch_planned >= comparison.today:
        what = "samples" if comparison.has_bottles else "standards"
        lines.append(f"Dispatch of the {what} is planned for {day(comparison.dispatch_planned)}.")
    if comparison.is_circulation:
        lines.append("The standards travel from one institute to the next, by a schedule.")
    elif comparison.deadline:
        lines.append(
            f"Results are due by {clock.in_words(comparison.deadline, comparison.time_zone)}."
        )
    return "\n".join(lines)


def why_not_start(comparison: Comparison) -> str:
    if reason := why_not_advance(comparison, Stage.REGISTRATION):
        return reason
    if not comparison.participants.filter(state=Participant.State.ACCEPTED).exists():
        return "No institute has been accepted yet."
    if comparison.is_circulation:
        return _why_not_circulate(comparison)
    if not comparison.deadline or comparison.deadline < clock.now():
        return "Set a reporting deadline in the future first."
    return ""


def _why_not_circulate(comparison: Comparison) -> str:
    if not comparison.pilot_laboratory_id:
        return "Name the pilot laboratory first."
    loops = comparison.loops.all()
    if not loops or loops.filter(Q(artefacts=None) | Q(slots=None)).exists():
        return "Enter the artefacts and lay out the schedule of each loop first."
    return ""


@transaction.atomic
def start_measurement(comparison: Comparison, *, by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    refuse_if(why_not_start(comparison))
    comparison.registration_open = False
    text = "Closed registration and opened reporting."
    _enter(comparison, Stage.MEASUREMENT, events.MEASUREMENT_STARTED, text, by)
    detail = f"{by} asks for your results. Your deadline runs from your own slot in the schedule."
    if comparison.deadline and not comparison.is_circulation:
        due = clock.in_words(comparison.deadline, comparison.time_zone)
        detail = f"{by} asks for your results. The common deadline is {due}."
    sentence = "Registration has closed, and results can now be reported."
    tell_everyone(comparison, sentence, detail=detail)


def why_not_close(comparison: Comparison) -> str:
    if reason := why_not_advance(comparison, Stage.MEASUREMENT):
        return reason
    unlocked = comparison.participants.filter(state=Participant.State.ACCEPTED, locked_at=None)
    unlocked = unlocked.select_related("institute")
    overdue = {key for key, own in deadlines_in(comparison, unlocked).items() if own.passed}
    if waited_for := [each for each in unlocked if each.pk not in overdue]:
        return (
            "Every institute must have locked its results, withdrawn or passed its deadline. "
            f"Still open: {listed(waited_for)}."
        )
    if lacking := without_sample(comparison):
        return f"No sample is allocated to {listed(lacking)}. Do that under “Bottles” first."
    return ""


@transaction.atomic
def close_reporting(comparison: Comparison, *, by: User) -> None:
    """From here the coordinators and chairs see every result. The participants do not yet."""
    access.require(by, Permission.COORDINATE, begin(comparison))
    refuse_if(why_not_close(comparison))
    comparison.registration_open, comparison.closed_at = False, clock.now()
    seal = audit.seal_of_measurands(comparison)
    _enter(comparison, Stage.CHECKING, events.REPORTING_CLOSED, "Closed reporting.", by, seal)
    notice_reporting(comparison, comparison.participants.all(), seen_by=by)
    tell_everyone(comparison, "Reporting has closed. The results are now being checked.")


def why_not_disclose(comparison: Comparison) -> str:
    if reason := why_not_advance(comparison, Stage.CHECKING):
        return reason
    taking_part = comparison.participants.filter(state=Participant.State.ACCEPTED)
    if waiting := taking_part.filter(submissions__standing=Submission.Standing.AWAITING):
        return f"A version from {listed(waiting)} still waits for a decision."
    if leaving := taking_part.exclude(withdrawal_reason=""):
        return f"The withdrawal of {listed(leaving)} still waits for a chair's ruling."
    return ""


@transaction.atomic
def disclose(comparison: Comparison, *, by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    refuse_if(why_not_disclose(comparison))
    require_intact(comparison, outcomes=True)
    require_no_withdrawn_value(comparison, by)
    checks = AnomalyCheck.objects.filter(participant__comparison=comparison)
    checks.filter(outcome=AnomalyCheck.Outcome.OPEN).update(outcome=AnomalyCheck.Outcome.LAPSED)
    fix_acronyms(comparison)
    comparison.disclosed_at = clock.now()
    text = "Disclosed the results to the participants."
    seal = audit.seal_of_participants(comparison)
    _enter(comparison, Stage.DRAFT_A, events.DISCLOSED, text, by, seal)
    end_needless_waits(comparison)
    tell_everyone(comparison, "The results have been disclosed to the participants.")


def fix_acronyms(comparison: Comparison) -> None:
    """Part of disclosure: from here a new name of an institute does not reach this comparison."""
    named = Institute.objects.filter(pk=OuterRef("institute")).values("acronym")
    comparison.participants.update(acronym=Subquery(named))


@transaction.atomic
def advance_review(comparison: Comparison, stage: Stage, *, by: User) -> None:
    """Move to Draft B or Final. The review that calls this has checked who may, and when."""
    require_stage(begin(comparison), AFTER_DISCLOSURE[AFTER_DISCLOSURE.index(stage, 1) - 1])
    _enter(comparison, stage, events.STAGE_CHANGED, f"Moved on to the stage {stage.label}.", by)


@transaction.atomic
def abandon(comparison: Comparison, *, reason: str, by: User) -> None:
    """Nobody sees more afterwards than they did before."""
    access.require(by, Permission.ORGANISE, begin(comparison))
    require_stage(comparison, *RUNNING)
    comparison.stage, comparison.abandoned_because = Stage.ABANDONED, required(reason)
    comparison.registration_open = False
    comparison.save()
    record(comparison, events.ABANDONED, "Abandoned the comparison.", by=by, reason=reason)
    tell_everyone(comparison, "The comparison has been abandoned.")


def _enter(
    comparison: Comparison, stage: Stage, event: Event, text: str, by: User, seal: str = ""
) -> None:
    comparison.stage = stage
    comparison.save()
    record(comparison, event, text, by=by, seal=seal)
