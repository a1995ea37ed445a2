"""Dates of a comparison that began elsewhere."""

from datetime import date

from django import template

from comparisons.access import Receipt
from comparisons.models import Comparison, Submission
from comparisons.status import history

register = template.Library()


@register.filter
def imported_into(version: Receipt | Submission, comparison: Comparison) -> bool:
    return history.was_imported(comparison, version.arrived_at)


@register.filter
def stated_arrival(version: Receipt | Submission, comparison: Comparison) -> date | None:
    return history.stated_arrival(comparison, version.participant_id)
