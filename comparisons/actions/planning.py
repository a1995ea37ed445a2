"""Setting up a comparison: its details, its measurands, and who watches results arrive."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import (
    Refused,
    begin,
    begin_on_site,
    record,
    require_stage,
    required,
)
from comparisons.actions.notices import notify, tell_everyone
from comparisons.actions.patterns import (
    require_fitting_details,
    why_not_change_pattern,
    why_not_change_pilot,
)
from comparisons.actions.registration import invite_institute
from comparisons.intake import clean_name, name_key
from comparisons.intake.kinds.measurands import ListedMeasurand
from comparisons.models import (
    BEFORE_CLOSING,
    RUNNING,
    AssignedValue,
    Comparison,
    Institute,
    Measurand,
    Protocol,
    Registration,
    Stage,
    Study,
    User,
    WorkingGroup,
    events,
)

MOST_LISTED = 200  # measurands in one table


@dataclass(frozen=True)
class Details:
    code: str
    title: str
    groups: Sequence[WorkingGroup]
    kind: str = Comparison.Kind.KEY
    coordinating_institutes: Sequence[Institute] = ()
    time_zone: str = "UTC"
    pilot_code: str = ""
    registration_ends: date | None = None
    dispatch_planned: date | None = None
    draft_a_planned: date | None = None
    source: str = ""
    pattern: str = Comparison.Pattern.ONE_VALUE
    pilot_laboratory: Institute | None = None
    nominal_quantity: str = ""


@transaction.atomic
def create_comparison(details: Details, *, by: User) -> Comparison:
    """Anybody may propose one, and coordinates it. Nothing is called until a chair agrees."""
    begin_on_site()
    comparison = Comparison()
    _apply(details, comparison)
    comparison.coordinators.add(by)
    record(comparison, events.CREATED, f"Created {comparison}.", by=by)
    _announce_pilot(comparison, by)
    return comparison


@transaction.atomic
def copy_comparison(original: Comparison, details: Details, *, by: User) -> Comparison:
    """Start from another's measurands and protocol. Nothing of its participants is copied."""
    if not access.comparisons(by).filter(pk=original.pk).exists():
        raise Refused("There is no such comparison.")
    comparison = create_comparison(details, by=by)
    copied = ["name", "unit", "expected_low", "expected_high"]
    if comparison.is_circulation and comparison.nominal_quantity in ("", original.nominal_quantity):
        comparison.nominal_quantity = original.nominal_quantity
        comparison.save()
        copied.append("nominal")
    for measurand in original.measurands.values(*copied):
        comparison.measurands.create(**measurand)
    if comparison.pilot_code:
        names = original.pilot_limited_to.values("name")
        comparison.pilot_limited_to.set(comparison.measurands.filter(name__in=names))
    if protocol := original.protocol:
        copy = Protocol(comparison=comparison, version=1, **protocol.terms)
        copy.fit_to_pattern()
        copy.save()
        copy.attachments.set(protocol.attachments.all())
    text = f"Copied the measurands and the protocol of {original}."
    record(comparison, events.MEASURANDS_CHANGED, text, by=by)
    return comparison


@transaction.atomic
def change_details(comparison: Comparison, details: Details, *, by: User) -> None:
    begin_on_site()
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_stage(comparison, *RUNNING)
    if set(details.groups) != set(comparison.groups.all()) or details.kind != comparison.kind:
        if comparison.stage != Stage.PLANNING:
            raise Refused("The kind and the working groups are fixed once the call has gone out.")
        comparison.authorised_by = comparison.early_view_allowed_by = None
    piloted = Registration.objects.filter(measurand__comparison=comparison, study=Study.PILOT)
    if not details.pilot_code and piloted.exists():
        raise Refused("Institutes have registered for the pilot study.", "pilot_code")
    new_pattern = details.pattern != comparison.pattern
    if new_pattern and (reason := why_not_change_pattern(comparison)):
        raise Refused(reason, "pattern")
    new_pilot = details.pilot_laboratory != comparison.pilot_laboratory
    if new_pilot and (reason := why_not_change_pilot(comparison)):
        raise Refused(reason, "pilot_laboratory")
    _apply(details, comparison)
    text = f"Changed the details of {comparison}: {comparison.title}."
    if new_pattern:
        text += f" It now compares {comparison.get_pattern_display().lower()}."
        for draft in comparison.protocols.all():
            draft.fit_to_pattern()
            draft.save()
    if not comparison.nominal_quantity:
        comparison.measurands.update(nominal="")
    record(comparison, events.DETAILS_CHANGED, text, by=by)
    if new_pilot:
        _announce_pilot(comparison, by)


def _announce_pilot(comparison: Comparison, by: User) -> None:
    """It measures too, and the others need its address, so it registers as they do."""
    if pilot := comparison.pilot_laboratory:
        record(comparison, events.DETAILS_CHANGED, f"Named {pilot} as the pilot laboratory.", by=by)
        if not comparison.participants.filter(institute=pilot).exists():
            invite_institute(comparison, pilot, by=by)


def _apply(details: Details, comparison: Comparison) -> None:
    code = required(clean_name(details.code), "code")
    taken = Comparison.objects.exclude(pk=comparison.pk).values_list("code", flat=True)
    if code.casefold() in map(str.casefold, taken):
        raise Refused(f"The code {code} is already in use.", "code")
    if not details.groups:
        raise Refused("Choose the working group that the comparison belongs to.", "groups")
    fields: dict[str, Any] = vars(details).copy()
    fields.update(code=code, title=required(details.title, "title"))
    groups, institutes = fields.pop("groups"), fields.pop("coordinating_institutes")
    for name, value in fields.items():
        setattr(comparison, name, value)
    comparison.nominal_quantity = clean_name(details.nominal_quantity)
    require_fitting_details(comparison)
    comparison.save()
    comparison.groups.set(groups)
    comparison.coordinating_institutes.set(institutes)


@transaction.atomic
def save_measurand(
    measurand: Measurand,
    *,
    name: str,
    unit: str,
    expected_low: str = "",
    expected_high: str = "",
    nominal: str = "",
    by: User,
) -> Measurand:
    """Add `Measurand(comparison=...)`, or change an existing one."""
    _save_measurand(measurand, name, unit, expected_low, expected_high, nominal, by)
    tell_everyone(measurand.comparison, "The measurands have changed.")
    return measurand


def _save_measurand(
    measurand: Measurand,
    name: str,
    unit: str,
    expected_low: str,
    expected_high: str,
    nominal: str,
    by: User,
) -> None:
    comparison = begin(measurand.comparison)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *BEFORE_CLOSING)
    name, unit = required(clean_name(name), "name"), required(clean_name(unit), "unit")
    others = comparison.measurands.exclude(pk=measurand.pk)
    if name_key(name) in (name_key(other.name) for other in others):
        raise Refused(f"There is already a measurand {name}.", "name")
    if expected_low and expected_high and Decimal(expected_low) >= Decimal(expected_high):
        raise Refused("The upper end must be above the lower end.", "expected_high")
    if nominal and not comparison.nominal_quantity:
        raise Refused("Name the nominal quantity in the comparison's details first.", "nominal")
    if measurand.pk and (name, unit) != (measurand.name, measurand.unit):
        _require_unmeasured(measurand, by)
    verb = "Changed" if measurand.pk else "Added"
    measurand.name, measurand.unit, measurand.nominal = name, unit, nominal
    measurand.expected_low, measurand.expected_high = expected_low, expected_high
    measurand.save()
    record(comparison, events.MEASURANDS_CHANGED, f"{verb} the measurand {name}, in {unit}.", by=by)


@transaction.atomic
def add_measurands(comparison: Comparison, rows: Sequence[ListedMeasurand], *, by: User) -> None:
    """One that is there already, in the same unit, is passed over."""
    access.require(by, Permission.COORDINATE, begin(comparison))
    if len(rows) > MOST_LISTED:
        raise Refused(f"One table can have {MOST_LISTED} measurands.")
    known = {(name_key(each.name), each.unit) for each in comparison.measurands.all()}
    new = [each for each in rows if (name_key(each.name), each.unit) not in known]
    for each in new:
        if len(each.name) > 120 or len(each.unit) > 40:
            raise Refused("A measurand's name has at most 120 characters, and its unit 40.")
        try:
            _save_measurand(Measurand(comparison=comparison), **asdict(each), by=by)
        except Refused as refusal:
            raise Refused(f"{each.name}: {refusal}") from None
    if new:
        tell_everyone(comparison, "The measurands have changed.")


@transaction.atomic
def remove_measurand(measurand: Measurand, *, by: User) -> None:
    comparison = begin(measurand.comparison, measurand)
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *BEFORE_CLOSING)
    _require_unmeasured(measurand, by)
    if comparison.called_at and comparison.measurands.count() == 1:
        raise Refused("A comparison needs a measurand. Add another one first.")
    if list(comparison.pilot_limited_to.all()) == [measurand]:
        raise Refused(f"The pilot study is for {measurand} only. Change that in the details first.")
    record(comparison, events.MEASURANDS_CHANGED, f"Removed the measurand {measurand}.", by=by)
    measurand.delete()
    tell_everyone(comparison, "The measurands have changed.")


def _require_unmeasured(measurand: Measurand, by: User) -> None:
    assigned = AssignedValue.objects.filter(measurand=measurand)
    if access.receipts(by, measurand.comparison) or measurand.studies.exists() or assigned.exists():
        raise Refused(f"Measurements have been stored, so {measurand} keeps its name and unit.")


@transaction.atomic
def name_results_coordinator(comparison: Comparison, user: User | None, *, by: User) -> None:
    access.require(by, Permission.COORDINATE, begin(comparison))
    require_stage(comparison, *BEFORE_CLOSING)
    if user == comparison.results_coordinator:
        raise Refused("That changes nothing.", "user")
    if user and not comparison.coordinators.filter(pk=user.pk).exists():
        raise Refused("The results coordinator must be one of the coordinators.", "user")
    comparison.results_coordinator, comparison.early_view_allowed_by = user, None
    comparison.save()
    record(
        comparison,
        events.EARLY_VIEW_CHANGED,
        f"Named {user or 'nobody'} as results coordinator.",
        by=by,
    )
    if user:
        notify(access.chairs(comparison), comparison, "A results coordinator needs your consent.")


@transaction.atomic
def allow_early_view(comparison: Comparison, *, by: User) -> None:
    access.require(by, Permission.CHAIR, begin(comparison))
    require_stage(comparison, *BEFORE_CLOSING)
    viewer = comparison.results_coordinator
    if viewer is None or comparison.early_view_allowed_by:
        raise Refused("No results coordinator is waiting for consent.")
    if viewer == by:
        raise Refused("You cannot give this consent to yourself. Another chair must.")
    comparison.early_view_allowed_by = by
    comparison.save()
    record(
        comparison, events.EARLY_VIEW_CHANGED, f"Agreed that {viewer} sees results early.", by=by
    )
    notify([viewer], comparison, "The chair has agreed to your seeing results as they arrive.")
    tell_everyone(comparison, "The results coordinator will see results as they arrive.")
