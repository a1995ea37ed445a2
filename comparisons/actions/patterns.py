"""What a comparison's pattern allows, and when it can still be changed."""

from typing import Any

from django.db.models import QuerySet

from comparisons.actions.base import Refused
from comparisons.models import AssignedValue, Comparison, MaterialStudy, Participant, Slot, Stage


def why_not_change_pattern(comparison: Comparison) -> str:
    if comparison.is_trial:
        return "A comparison that began elsewhere keeps its pattern."
    if comparison.stage != Stage.PLANNING or comparison.protocol:
        return "The pattern is fixed once the protocol has been published."
    depending: dict[str, QuerySet[Any]] = {
        "bottles": comparison.bottles.all(),
        "studies of the material": MaterialStudy.objects.filter(measurand__comparison=comparison),
        "responses": AssignedValue.objects.filter(measurand__comparison=comparison),
        "loops of artefacts": comparison.loops.all(),
    }
    for what, rows in depending.items():
        if rows.exists():
            return f"The pattern cannot change, since {what} have been entered."
    return ""


def why_not_change_pilot(comparison: Comparison) -> str:
    begun = Slot.objects.filter(loop__comparison=comparison).exclude(received_on=None)
    pilot = comparison.participants.filter(institute=comparison.pilot_laboratory_id)
    if pilot.filter(state=Participant.State.ACCEPTED).exists() and begun.exists():
        return "The circulation has begun, so the pilot laboratory is fixed."
    return ""


def require_fitting_details(comparison: Comparison) -> None:
    if comparison.pattern not in Comparison.Pattern.values:
        raise Refused(f"There is no pattern {comparison.pattern}.", "pattern")
    if not comparison.is_circulation and comparison.pilot_laboratory_id:
        raise Refused("Only travelling standards have a pilot laboratory.", "pilot_laboratory")
    if not comparison.is_circulation and comparison.nominal_quantity:
        raise Refused("Only travelling standards have a nominal quantity.", "nominal_quantity")
    if comparison.pattern == Comparison.Pattern.ONE_VALUE:
        return
    if comparison.kind == Comparison.Kind.FOLLOW_UP:
        raise Refused(
            "A follow-up is linked to one reference value, so it needs bottles of one material.",
            "kind",
        )
    if comparison.pilot_code:
        raise Refused(
            "A parallel pilot study is held against one reference value, so it needs bottles of "
            "one material. A guest can take part here, and be excluded from the reference value.",
            "pilot_code",
        )


def require_bottles(comparison: Comparison) -> None:
    if not comparison.has_bottles:
        pattern = comparison.get_pattern_display().lower()
        raise Refused(f"{comparison} compares {pattern}, so it has no bottles or material.")
