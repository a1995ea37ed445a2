"""Checking a bottle's mass before and after transport."""

from collections import defaultdict
from collections.abc import Iterable

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, require_stage
from comparisons.actions.deviations import notice_bottles
from comparisons.actions.notices import tell_coordinators
from comparisons.common.wording import listed
from comparisons.models import (
    BEFORE_CLOSING,
    Bottle,
    Occasion,
    Protocol,
    Stage,
    User,
    Weighing,
    events,
)
from estimators import EvaluationError
from estimators.material import corrected_mass


@transaction.atomic
def weigh(
    bottle: Bottle,
    occasion: str,
    reading: str,
    *,
    pressure: str = "",
    temperature: str = "",
    humidity: str = "",
    alarm: bool = True,
    by: User,
) -> Weighing:
    """Without pressure and temperature, the reading is a mass that is already corrected.

    Without `alarm`, the caller calls `raise_alarms` once for many bottles.
    """
    comparison = begin(bottle.comparison, bottle)
    participant = bottle.participant
    at_participant = occasion in (Occasion.ARRIVAL, Occasion.USE)
    if participant and at_participant:
        access.require_own_or_coordinator(by, participant)
    else:
        access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, *BEFORE_CLOSING, Stage.CHECKING)
    if occasion not in Occasion.values:
        raise Refused(f"“{occasion}” is not an occasion for weighing.", "occasion")
    conditions = {"pressure": pressure, "temperature": temperature, "humidity": humidity}
    mass = _mass(reading, comparison.protocol or Protocol(), **conditions)
    figures = {"reading": reading, "mass": mass, **conditions}
    latest = bottle.weighings.filter(occasion=occasion).last()
    if latest and all(getattr(latest, name) == figure for name, figure in figures.items()):
        return latest  # a double click, or a table that is uploaded again
    if at_participant and bottle.state not in (Bottle.State.RECEIVED, Bottle.State.DAMAGED):
        raise Refused(f"The receipt of bottle {bottle} has not been confirmed.", "bottle")
    weighing = bottle.weighings.create(occasion=occasion, **figures)
    record(comparison, events.BOTTLE_WEIGHED, f"{weighing}: {reading} g.", by=by, about=participant)
    if alarm:
        raise_alarms([bottle])
    return weighing


def raise_alarms(weighed: Iterable[Bottle]) -> None:
    """Part of an action. Once for each participant, since it looks at all of that one's bottles."""
    by_holder = defaultdict(list)
    for bottle in dict.fromkeys(weighed):
        if bottle.participant and (changes := bottle.mass_changes):
            by_holder[bottle.participant].append((bottle, changes))
    for participant, bottles in by_holder.items():
        limit = (participant.comparison.protocol or Protocol()).mass_change_limit
        changed = [
            bottle for bottle, found in bottles if any(each.exceeds(limit) for each in found)
        ]
        if notice_bottles(participant) and changed:
            named = f"{'bottle' if len(changed) == 1 else 'bottles'} {listed(changed)}"
            tell_coordinators(participant, f"Alarm: the mass of {named} has changed.")


def _mass(
    reading: str, protocol: Protocol, pressure: str, temperature: str, humidity: str
) -> float:
    if not 0 < float(reading) < 1e9:
        raise Refused("The reading must be a mass in grams, above zero.", "reading")
    if not (pressure or temperature):
        return float(reading)
    if not (pressure and temperature):
        raise Refused("The buoyancy correction needs both the pressure and the temperature.")
    try:
        return corrected_mass(
            float(reading),
            float(pressure),
            float(temperature),
            float(humidity) if humidity else None,
            density=float(protocol.density),
        )
    except EvaluationError as error:
        raise Refused(str(error)) from None
