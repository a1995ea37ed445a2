"""Entering the samples' reference values, or the responses to the institutes' standards."""

import math
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.access.assigned import Key
from comparisons.access.samples import called
from comparisons.actions.base import (
    Refused,
    begin,
    record,
    refusal_noted,
    refuse_if,
    remember_insight,
    require_stage,
    require_taking_part,
    required,
    why_not_in,
)
from comparisons.actions.notices import notify, participants_people
from comparisons.actions.quotations import require_discreet_reason
from comparisons.common.wording import counted, listed
from comparisons.intake import ListedValue, name_key
from comparisons.intake.faults import quoted
from comparisons.intake.notation.units import same_unit
from comparisons.intake.tables.findings import Findings
from comparisons.models import (
    AFTER_DISCLOSURE,
    ASSIGNED,
    RUNNING,
    AssignedValue,
    Bottle,
    Comparison,
    Measurand,
    NamedSample,
    Participant,
    Stage,
    User,
    events,
)
from comparisons.models.assigned import seal_of
from comparisons.models.events import Event

MOST_VALUES = 5000


def why_not_assign(comparison: Comparison) -> str:
    if comparison.pattern not in ASSIGNED:
        return f"In {comparison}, no sample or standard has a value of its own."
    if reason := why_not_in(comparison, *RUNNING, Stage.FINAL):
        return reason
    if not comparison.measurands.exists():
        return "Add a measurand first."
    if comparison.pattern == Comparison.Pattern.OWN_REFERENCE:
        return "" if comparison.bottles.exists() else "Enter the samples first, under “Bottles”."
    return "" if comparison.participants.exists() else "Invite the institutes first."


@transaction.atomic
def enter_values(
    comparison: Comparison, values: Sequence[ListedValue], *, reason: str = "", by: User
) -> int:
    """Return how many were new or changed. A table that grows can be entered again.

    To replace a value needs a reason, and from disclosure on so does a new one.
    """
    _begin(comparison, by)
    if not 0 < len(values) <= MOST_VALUES:
        raise Refused(f"One table can have from 1 to {MOST_VALUES} values.")
    present = access.assigned_presence(by, comparison)
    # Only what the user sees is passed over, or they could test a guess at another's value.
    seen = {row.pk: _figures(row) for row in access.assigned_in_full(by, comparison)}
    rows = [
        row
        for row in _rows(comparison, values, by)
        if row.key not in present or seen.get(present[row.key].pk) != _figures(row)
    ]
    if not rows:
        return 0
    _require_one_unit(rows, {key: each.unit for key, each in present.items()})
    what, replacing = ASSIGNED[comparison.pattern], [row for row in rows if row.key in present]
    if not reason.strip() and (replacing or comparison.disclosed_at):
        why = "The results have been disclosed"
        if replacing:
            others = f", and {len(replacing) - 1} more" if len(replacing) > 1 else ""
            why = f"This replaces the {what} for {replacing[0]}{others}"
        raise Refused(f"{why}. Please give the reason.", "reason")
    text = f"Entered {_described(rows, what)}"
    text += f", {len(replacing)} in place of an earlier one." if replacing else "."
    _store(comparison, rows, events.VALUES_ASSIGNED, text, reason, by)
    if not comparison.disclosed_at:
        remember_insight(comparison, by)
    return len(rows)


@transaction.atomic
def withdraw_values(comparison: Comparison, ids: Sequence[int], *, reason: str, by: User) -> None:
    """They count no longer, and no earlier ones take their place. Their figures are kept."""
    _begin(comparison, by)
    standing = {each.pk: key for key, each in access.assigned_presence(by, comparison).items()}
    if not ids:
        raise Refused("Choose at least one value.")
    if not standing.keys() >= set(ids):
        raise Refused("One of these values has been replaced or withdrawn already.")
    measurands = comparison.measurands.in_bulk()
    subject = "bottle_id" if _of_samples(comparison) else "participant_id"
    rows = [
        AssignedValue(measurand=measurands[measurand], **{subject: its})
        for measurand, its in map(standing.__getitem__, dict.fromkeys(ids))
    ]
    text = f"Withdrew {_described(rows, ASSIGNED[comparison.pattern])}."
    _store(comparison, rows, events.VALUES_WITHDRAWN, text, required(reason), by)


@transaction.atomic
def name_sample(
    participant: Participant,
    measurands: Sequence[Measurand],
    bottle: Bottle,
    *,
    reason: str,
    by: User,
) -> None:
    """Say which sample the institute measured, whatever its results and the allocation say."""
    comparison = participant.comparison
    _begin(comparison, by, participant, bottle)
    require_stage(comparison, Stage.CHECKING, *AFTER_DISCLOSURE)
    require_taking_part(participant)
    if not _of_samples(comparison) or bottle.comparison != comparison:
        raise Refused(f"{comparison} has no sample {bottle}.")
    if not measurands or any(each.comparison_id != comparison.pk for each in measurands):
        raise Refused(f"Choose at least one measurand of {comparison}.", "measurands")
    rows = [
        NamedSample(participant=participant, measurand=each, bottle=bottle) for each in measurands
    ]
    text = f"Stated that {participant} measured {listed(measurands)} in sample {bottle}."
    _store(comparison, rows, events.SAMPLE_NAMED, text, required(reason), by, participant)


def _begin(comparison: Comparison, by: User, *rows: Participant | Bottle) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison, *rows))
    refuse_if(why_not_assign(comparison))


def _of_samples(comparison: Comparison) -> bool:
    return comparison.pattern == Comparison.Pattern.OWN_REFERENCE


def _figures(row: AssignedValue) -> tuple[str, str, str]:
    return row.value, row.uncertainty, row.unit


def _described(rows: Sequence[AssignedValue], what: str) -> str:
    return f"{counted(len(rows), what)} for {listed(dict.fromkeys(row.measurand for row in rows))}"


def _store(
    comparison: Comparison,
    rows: Sequence[AssignedValue] | Sequence[NamedSample],
    event: Event,
    text: str,
    reason: str,
    by: User,
    about: Participant | None = None,
) -> None:
    if comparison.disclosed_at:  # the participants read a reason from then on
        require_discreet_reason(reason, comparison, by)
    for row in rows:
        row.reason = reason.strip()
    seal = seal_of(row.facts for row in rows)
    entry = record(comparison, event, text, by=by, about=about, seal=seal)
    for row in rows:
        row.entry = entry
    type(rows[0])._default_manager.bulk_create(rows)  # type: ignore[arg-type]
    if comparison.disclosed_at:
        sentence = f"The {ASSIGNED[comparison.pattern]}s have changed since disclosure."
        notify(participants_people(comparison), comparison, sentence)


def _rows(comparison: Comparison, values: Sequence[ListedValue], by: User) -> list[AssignedValue]:
    """Raises `InputError` with every row that is at fault."""
    measurands = {each.name: each for each in comparison.measurands.all()}
    participants = {name_key(str(each)): each for each in access.participants(by, comparison)}
    bottles = list(comparison.bottles.all())
    named = {name_key(str(each)): each for each in bottles}
    findings, rows = Findings(), dict[Key, AssignedValue]()
    for value in values:
        with refusal_noted(value.row, findings):
            if value.measurand not in measurands:
                raise Refused(f"{comparison} has no measurand {quoted(value.measurand)}.")
            row = _checked(value, measurands[value.measurand], _of_samples(comparison))
            whose = participants.get(name_key(value.institute))
            if whose is None and (value.institute or not _of_samples(comparison)):
                raise Refused(f"{quoted(value.institute)} is not a participant of this comparison.")
            if _of_samples(comparison):
                row.bottle = named.get(name_key(value.sample)) or _bottle(value.sample, bottles)
                if whose and row.bottle.participant_id not in (None, whose.pk):
                    raise Refused(
                        f"Sample {row.bottle} is allocated to {row.bottle.participant}, and not to "
                        f"{whose}. Correct the allocation, or leave the institute out."
                    )
            else:
                row.participant = whose
            if rows.setdefault(row.key, row) is not row:
                raise Refused(f"The table has {row} twice.")
    findings.check()
    return list(rows.values())


def _bottle(name: str, bottles: list[Bottle]) -> Bottle:
    found = called(name, bottles) if name else []
    if len(found) > 1:
        raise Refused(f"{quoted(name)} may be {listed(found)}. Give the sample’s full name.")
    if not found:
        raise Refused(f"There is no sample {quoted(name)}. Check the list under “Bottles”.")
    return found[0]


def _checked(value: ListedValue, measurand: Measurand, of_samples: bool) -> AssignedValue:
    for text in (value.value, value.uncertainty):
        try:
            usable = len(text) <= 60 and math.isfinite(Decimal(text)) and math.isfinite(float(text))
        except (InvalidOperation, ValueError):
            usable = False
        if not usable:
            raise Refused(f"{quoted(text)} is not a number of at most 60 characters.")
    if float(value.uncertainty) < 0:
        raise Refused("An uncertainty cannot be negative.")
    if of_samples and value.unit and not same_unit(value.unit, measurand.unit):
        raise Refused(f"Give the reference values for {measurand} in {measurand.unit}.")
    if len(value.unit) > 40:
        raise Refused("A unit has at most 40 characters.")
    unit = measurand.unit if of_samples else value.unit
    return AssignedValue(
        measurand=measurand, value=value.value, uncertainty=value.uncertainty, unit=unit
    )


def _require_one_unit(rows: list[AssignedValue], earlier: dict[Key, str]) -> None:
    """One function goes through all the responses for a measurand."""
    first = {row.measurand_id: row for row in rows}
    for (measurand, _), unit in (earlier | {row.key: row.unit for row in rows}).items():
        row = first.get(measurand)
        if row and unit != row.unit and not (unit and row.unit and same_unit(unit, row.unit)):
            units = listed(quoted(each) if each else "none" for each in (unit, row.unit))
            raise Refused(
                f"The responses for {row.measurand} would have different units: {units}. "
                "Give all in the same unit."
            )
