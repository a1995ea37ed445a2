"""Published reference values that the report sets beside its own."""

from django.db import transaction

from comparisons.actions.base import Refused, record, refuse_if, required
from comparisons.intake import InputError, read_number
from comparisons.models import Comparison, Measurand, User
from reports.actions.authoring import begin_writing
from reports.models import EarlierValue, events


def why_not(comparison: Comparison) -> str:
    if comparison.pattern == Comparison.Pattern.ONE_VALUE:
        return ""
    return "Each artefact or standard has its own reference value, so no earlier one compares."


@transaction.atomic
def add_earlier_value(
    measurand: Measurand,
    source: str,
    value: str,
    standard_uncertainty: str,
    element: str = "",
    *,
    by: User,
) -> EarlierValue:
    comparison = measurand.comparison
    begin_writing(comparison, by)
    refuse_if(why_not(comparison))
    try:
        value, u = read_number(value), read_number(standard_uncertainty)
    except InputError as error:
        raise Refused(str(error)) from None
    if not (value and u and float(u) > 0):
        raise Refused("Give the value, and a standard uncertainty above zero.")
    earlier, _ = measurand.earlier_values.update_or_create(
        source=required(source, "source"),
        element=element,
        defaults={"value": value, "standard_uncertainty": u},
    )
    record(comparison, events.WRITTEN, f"Gave the earlier reference value of {earlier}.", by=by)
    return earlier


@transaction.atomic
def remove_earlier_value(earlier: EarlierValue, *, by: User) -> None:
    comparison = earlier.measurand.comparison
    begin_writing(comparison, by)
    if EarlierValue.objects.filter(pk=earlier.pk).delete()[0]:
        record(comparison, events.WRITTEN, f"Removed the earlier value of {earlier}.", by=by)
