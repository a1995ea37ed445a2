"""Which measurands a parallel pilot study offers."""

from collections.abc import Collection

from django.db import transaction

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import Refused, begin, record, why_not_in
from comparisons.actions.notices import tell_everyone
from comparisons.common.wording import listed
from comparisons.models import BEFORE_CLOSING, Comparison, Measurand, Study, User, events


@transaction.atomic
def limit_pilot_study(
    comparison: Comparison, measurands: Collection[Measurand], *, by: User
) -> None:
    """With no measurands, it offers all of them again."""
    access.require(by, Permission.COORDINATE, begin(comparison))
    if set(measurands) == set(comparison.pilot_limited_to.all()):
        return
    if reason := _why_not_limit(comparison, measurands, by):
        raise Refused(reason, "pilot_limited_to")
    comparison.pilot_limited_to.set(measurands)
    text = f"The pilot study is for {listed(measurands) or 'all measurands'}."
    record(comparison, events.MEASURANDS_CHANGED, text, by=by)
    tell_everyone(comparison, "The measurands of the pilot study have changed.")


def _why_not_limit(comparison: Comparison, measurands: Collection[Measurand], by: User) -> str:
    if reason := why_not_in(comparison, *BEFORE_CLOSING):
        return reason
    if not measurands:
        return ""
    if not comparison.pilot_code:
        return "There is no pilot study. Give its code, or tick no measurand."
    if not set(measurands) <= set(comparison.measurands.all()):
        return f"Choose among the measurands of {comparison}."
    dropped = [each for each in comparison.pilot_measurands if each not in measurands]
    if taken := [each for each in dropped if each.registrations.filter(study=Study.PILOT).exists()]:
        return f"Institutes have registered for {listed(taken)} in the pilot study."
    # Whatever those results are for: the coordinator may not know that yet.
    if dropped and access.receipts(by, comparison):
        return "Results have been sent, so the pilot study can no longer lose a measurand."
    return ""
