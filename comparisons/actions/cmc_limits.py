"""The working group's last word on CMCs: a floor for a measurand, or no claim for a result."""

import re
from decimal import Decimal

from django.db import transaction

from comparisons.access import CurrentResult
from comparisons.actions.base import Refused, record, refuse_if, required
from comparisons.actions.evaluations import begin_with_results, why_not_evaluate
from comparisons.actions.notices import notify, participants_people
from comparisons.actions.quotations import require_discreet_reason
from comparisons.intake import InputError, read_number, standard_uncertainty
from comparisons.models import Comparison, Measurand, Participant, User, events, statements


def why_not_limit(comparison: Comparison) -> str:
    if comparison.kind == Comparison.Kind.PILOT:
        return "A pilot study supports no CMC claims."
    return why_not_evaluate(comparison)


@transaction.atomic
def set_floor(measurand: Measurand, floor: str, *, reason: str, by: User) -> None:
    """No result then supports a smaller expanded uncertainty. An empty floor removes it."""
    comparison, nominated = _begin(measurand, reason, by)
    floor = read_floor(floor, measurand)
    sizes = [abs(float(each.reported.value)) for each in nominated]
    sizes += [100 * (standard_uncertainty(each.reported) or 0) for each in nominated]
    if floor and sizes and float(floor) > max(sizes):
        raise Refused("The floor is larger than every value. Check its unit.", "floor")
    removed, _ = measurand.cmc_limits.filter(participant=None).delete()
    if floor:
        measurand.cmc_limits.create(floor=floor, reason=reason.strip())
    elif not removed:
        raise Refused(f"{measurand} has no floor.", "floor")
    record(comparison, events.CMC_LIMITED, statements.floor(floor, measurand), by=by, reason=reason)
    _tell_participants(comparison)


def read_floor(typed: str, measurand: Measurand) -> str:
    if re.search("[%‰]|per ?cent", typed):  # of the value, or a fraction like mg/kg?
        raise Refused("Give the floor as a number in the unit of the results, with no %.", "floor")
    try:
        floor = read_number(typed, measurand.unit) if typed.strip() else ""
    except InputError as fault:
        raise Refused(str(fault), "floor") from None
    if typed.strip() and not (floor and 0 < float(Decimal(floor)) < float("inf")):
        raise Refused("The floor must be an expanded uncertainty above zero.", "floor")
    return floor and (f"{Decimal(floor):f}" if abs(Decimal(floor).adjusted()) < 12 else floor)


@transaction.atomic
def deny_claim(participant: Participant, measurand: Measurand, *, reason: str, by: User) -> None:
    """State that a result supports no CMC. Its degree of equivalence stays as it is."""
    comparison, nominated = _begin(measurand, reason, by)
    if participant not in [each.participant for each in nominated]:
        raise Refused(f"{participant} has nominated no result for {measurand}.")
    measurand.cmc_limits.update_or_create(
        participant=participant, defaults={"reason": reason.strip()}
    )
    text = statements.denial(participant, measurand)
    record(comparison, events.CMC_LIMITED, text, by=by, about=participant, reason=reason)
    _tell_participants(comparison)


@transaction.atomic
def allow_claim(participant: Participant, measurand: Measurand, *, reason: str, by: User) -> None:
    comparison, _ = _begin(measurand, reason, by)
    if not measurand.cmc_limits.filter(participant=participant).delete()[0]:
        raise Refused(f"No decision keeps the result of {participant} from supporting a CMC.")
    text = statements.allowance(participant, measurand)
    record(comparison, events.CMC_LIMITED, text, by=by, about=participant, reason=reason)
    _tell_participants(comparison)


def _begin(measurand: Measurand, reason: str, by: User) -> tuple[Comparison, list[CurrentResult]]:
    comparison, nominated = begin_with_results([measurand], by)
    refuse_if(why_not_limit(comparison))
    require_discreet_reason(required(reason), comparison, by)
    return comparison, nominated[measurand.name]


def _tell_participants(comparison: Comparison) -> None:
    if comparison.disclosed_at:
        notify(
            participants_people(comparison),
            comparison,
            "A decision has changed which CMCs the results support.",
            path=comparison.url("results"),
            once=f"cmc-{comparison.pk}-{comparison.today}",  # not once for each decision
        )
