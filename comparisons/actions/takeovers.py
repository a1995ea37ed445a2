"""Bringing in a comparison that is under way. It is its coordinators' private trial, until a chair
authorises it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import pairwise

from django.db import transaction

from comparisons import access, clock
from comparisons.access import Permission, audit
from comparisons.actions import imports, planning
from comparisons.actions.base import (
    Refused,
    begin,
    begin_on_site,
    record,
    refuse_if,
    require_intact,
    require_stage,
    required,
)
from comparisons.actions.erasing import erase
from comparisons.actions.notices import notify, participants_people
from comparisons.actions.quotations import require_no_withdrawn_value
from comparisons.actions.stages import fix_acronyms
from comparisons.common.wording import counted, day, listed
from comparisons.intake import LaboratoryResult
from comparisons.models import Comparison, Participant, Stage, Takeover, User, events

# Each date of the history, and the first stage at which it can be known.
DATES = {
    "authorised_on": ("Authorised", Stage.REGISTRATION),
    "called_on": ("Call for participation", Stage.REGISTRATION),
    "closed_on": ("Reporting closed", Stage.CHECKING),
    "disclosed_on": ("Results disclosed", Stage.DRAFT_A),
}


@dataclass(frozen=True)
class History:
    stage: str
    dates: Mapping[str, date | None] = field(default_factory=dict)  # by the names in `DATES`
    reported_on: Mapping[int, date | None] = field(default_factory=dict)  # by participant


@transaction.atomic
def begin_trial(details: planning.Details, stage: str, *, by: User) -> Comparison:
    imports.require_importable(details.pattern)
    comparison = planning.create_comparison(details, by=by)
    comparison.is_trial = True
    comparison.save()
    Takeover.objects.create(comparison=comparison, stage=_checked(stage))
    text = f"{comparison} began elsewhere. It is a private trial until a chair authorises it."
    record(comparison, events.TAKING_OVER, text, by=by, reason=details.source)
    return comparison


@transaction.atomic
def import_results(
    comparison: Comparison,
    rows: Sequence[LaboratoryResult],
    *,
    measurand: str = "",
    unit: str = "",
    by: User,
) -> None:
    """They replace an institute's earlier results for the same measurands. Its others stay."""
    begin_on_site()
    _begin(comparison, by)
    require_stage(comparison, Stage.PLANNING)
    what = imports.enter_results(comparison, rows, measurand, unit, by)
    record(comparison, events.TAKING_OVER, f"Imported {what}. The importer has seen them.", by=by)


@transaction.atomic
def state_history(comparison: Comparison, history: History, *, by: User) -> None:
    """Another stage has to be offered to the chair again."""
    takeover = _begin(comparison, by)
    if history.stage != takeover.stage:
        takeover.stage, takeover.offered_at = _checked(history.stage), None
    known = [(name, on) for name in DATES if (on := history.dates.get(name))]
    reported = {str(key): on for key, on in history.reported_on.items() if on}
    for name, on in [*known, *((f"reported-{key}", on) for key, on in reported.items())]:
        if on > comparison.today:
            raise Refused("That day is in the future.", name)
        if name in DATES and not takeover.has_reached(DATES[name][1]):
            raise Refused("The stage that you have chosen comes before this step.", name)
    for (earlier, first), (name, then) in pairwise(known):
        if then < first:
            raise Refused(f"This cannot be before “{DATES[earlier][0]}”.", name)
    called = history.dates.get("called_on")
    for key, on in reported.items():
        if called and on < called:
            raise Refused(f"This cannot be before “{DATES['called_on'][0]}”.", f"reported-{key}")
    for name in DATES:
        setattr(takeover, name, history.dates.get(name))
    takeover.reported_on = {key: on.isoformat() for key, on in reported.items()}
    takeover.save()
    facts = [f"stage {takeover.get_stage_display()}"]
    facts += [f"{DATES[name][0].lower()} on {day(on)}" for name, on in known]
    facts += [counted(len(reported), "date") + " of reporting"] * bool(reported)
    record(comparison, events.TAKING_OVER, f"Stated its history: {listed(facts)}.", by=by)


def why_not_go_on(comparison: Comparison) -> str:
    """Why it cannot be offered to a chair, or be authorised."""
    if not comparison.is_trial or comparison.stage == Stage.ABANDONED:
        return f"{comparison} is not a private trial."
    takeover = comparison.takeover
    taking_part = comparison.participants.filter(state=Participant.State.ACCEPTED)
    reported = taking_part.exclude(submissions=None).exists()
    if not comparison.measurands.exists():
        return "The comparison has no measurand yet."
    if takeover.has_reached(Stage.CHECKING):
        return "" if reported else "Import the results first."
    if not comparison.protocol:
        return "Publish the protocol first, since the institutes will report under it."
    if takeover.stage == Stage.REGISTRATION:
        return "There are results, so its stage is Measurement or later." if reported else ""
    if not taking_part.exists():
        return "No institute takes part yet."
    return "" if comparison.deadline else "Set the reporting deadline first."


def consequences(comparison: Comparison) -> list[str]:
    takeover = comparison.takeover
    seen = "Each institute sees only its own results. The chairs see none until reporting closes."
    if takeover.has_reached(Stage.DRAFT_A):
        seen = "The participants and the chairs see every result at once."
    elif takeover.has_reached(Stage.CHECKING):
        seen = "The chairs see every result. Each institute sees only its own, until disclosure."
    return [
        f"It continues at the stage {takeover.get_stage_display()}, and its institutes are told.",
        seen,
        "It can then no longer be deleted.",
    ]


@transaction.atomic
def offer_to_chair(comparison: Comparison, *, by: User) -> None:
    takeover = _begin(comparison, by)
    refuse_if(why_not_go_on(comparison))
    takeover.offered_at = clock.now()
    takeover.save()
    record(comparison, events.TAKING_OVER, "Asked a chair to authorise it.", by=by)
    sentence = "A comparison that began elsewhere waits for your authorisation."
    notify(access.chairs(comparison), comparison, sentence, detail=f"{by} asks to run it here.")


@transaction.atomic
def return_to_coordinators(comparison: Comparison, *, reason: str, by: User) -> None:
    takeover = _begin_as_chair(comparison, by)
    takeover.offered_at = None
    takeover.save()
    record(comparison, events.TAKING_OVER, "Did not authorise it.", by=by, reason=required(reason))
    sentence = "A chair has not authorised the comparison. The record gives the reason."
    notify(comparison.coordinators.all(), comparison, sentence, path=comparison.url("record"))


@transaction.atomic
def authorise_takeover(comparison: Comparison, *, by: User) -> None:
    begin_on_site()  # which notes who has seen the results
    takeover = _begin_as_chair(comparison, by)
    refuse_if(why_not_go_on(comparison))
    require_intact(comparison, outcomes=True)

    def then(on: date | None) -> datetime:
        return min(clock.end_of_day(on, comparison.time_zone), clock.now()) if on else clock.now()

    comparison.is_trial, comparison.authorised_by, comparison.stage = False, by, takeover.stage
    comparison.called_at = then(takeover.called_on)
    comparison.registration_open = takeover.stage == Stage.REGISTRATION
    text = f"Authorised {comparison} to go on here, at the stage {takeover.get_stage_display()}."
    if insiders := User.objects.filter(
        pk__in=comparison.insights.filter(about=None).values("user")
    ):
        text += f" Its results so far have been seen by {listed(insiders)}."
    record(comparison, events.AUTHORISED, text, by=by)
    if takeover.has_reached(Stage.CHECKING):
        comparison.closed_at = then(takeover.closed_on)
        reported = comparison.participants.filter(locked_at=None).exclude(submissions=None)
        reported.update(locked_at=clock.now())
        seal = audit.seal_of_measurands(comparison)
        record(comparison, events.REPORTING_CLOSED, "Reporting had closed.", by=by, seal=seal)
    if takeover.has_reached(Stage.DRAFT_A):
        require_no_withdrawn_value(comparison, by)
        fix_acronyms(comparison)
        comparison.disclosed_at = then(takeover.disclosed_on)
        seal = audit.seal_of_participants(comparison)
        record(comparison, events.DISCLOSED, "The results had been disclosed.", by=by, seal=seal)
    comparison.save()
    takeover.ended_at = clock.now()
    takeover.save()
    _announce(comparison)


def _announce(comparison: Comparison) -> None:
    told = [*comparison.coordinators.all(), *participants_people(comparison)]
    asks = "Please check what has been entered for your institute."
    if comparison.registration_open:
        told += access.members(comparison)
        asks = "Registration is open: read the protocol, and register if you have not yet."
    sentence = (
        f"This comparison now runs on KeyComp, at the stage {comparison.get_stage_display()}."
    )
    detail = f"{listed(comparison.coordinators.all())} brought it in. {asks}"
    notify(told, comparison, sentence, detail=detail)


@transaction.atomic
def delete_trial(comparison: Comparison, *, by: User) -> None:
    begin_on_site()
    _begin(comparison, by)
    # Administrators read the site's record, and the trial was private from them too.
    record(None, events.SITE_CHANGED, "Deleted a private trial.", by=by)
    erase(comparison)


def _checked(stage: str) -> str:
    if stage not in Takeover.STAGES:
        raise Refused("Choose the stage that the comparison has reached.", "stage")
    return stage


def _begin(
    comparison: Comparison, by: User, permission: Permission = Permission.COORDINATE
) -> Takeover:
    access.require(by, permission, begin(comparison))
    if not comparison.is_trial:
        raise Refused(f"{comparison} is not a private trial.")
    comparison.takeover.refresh_from_db()
    return comparison.takeover


def _begin_as_chair(comparison: Comparison, by: User) -> Takeover:
    takeover = _begin(comparison, by, Permission.CHAIR)
    if not takeover.offered_at:
        raise Refused("The coordinators have not asked for authorisation.")
    return takeover
