"""Tags and filters that every template has."""

from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django import template
from django.template import RequestContext
from django.utils import timezone
from django.utils.html import format_html

from comparisons import agenda, clock
from comparisons.access import audit
from comparisons.common import wording
from comparisons.intake import pretty_unit
from comparisons.models import Comparison, MassChange, Stage, User
from comparisons.status.parcels import weighings_due
from estimators.rounding import format_fixed

register = template.Library()
register.filter(weighings_due)
register.filter("unit", pretty_unit)
register.filter("listed", wording.listed)
register.filter("exceeds", MassChange.exceeds)


@register.filter
def day(when: date | datetime | None, zone: str = "") -> str:
    if isinstance(when, datetime):
        when = timezone.localdate(when, ZoneInfo(zone) if zone else None)
    return wording.day(when) if when else ""


@register.filter
def instant(moment: datetime | None, zone: str = "") -> str:
    """In the reader's time zone or, for a deadline, in the given zone and then in theirs."""
    if moment is None:
        return ""
    own = timezone.get_current_timezone_name()
    words = clock.in_words(moment, zone or own)
    if zone in ("", own):
        return format_html('<time datetime="{}">{}</time>', moment.isoformat(), words)
    return format_html(
        '<time datetime="{}">{}</time> <span class="aside">For you: {}</span>',
        moment.isoformat(),
        words,
        clock.in_words(moment, own),
    )


@register.filter
def signed(number: float, decimals: int) -> str:
    return ("+" if round(number, decimals) > 0 else "") + format_fixed(number, decimals)


@register.filter
def pairs(mapping: dict[str, str]) -> list[tuple[str, str]]:
    """In a template, `mapping.items` would find a user's key that is called "items"."""
    return list(mapping.items())


@register.inclusion_tag("comparisons/mismatches.html", takes_context=True)
def mismatches(context: RequestContext, comparison: Comparison) -> dict[str, Any]:
    return {
        "mismatches": audit.mismatches_for(context.request.user, comparison),
        "warning": audit.WARNING,
    }


@register.inclusion_tag("comparisons/header.html", takes_context=True)
def comparison_header(context: RequestContext, comparison: Comparison) -> dict[str, Any]:
    request = context.request
    tabs = agenda.tabs(request.user, comparison) if isinstance(request.user, User) else []
    leading_here = [tab for tab in tabs if request.path.startswith(tab.url)]
    track: list[str] = [stage for stage in Stage if stage != Stage.ABANDONED]
    return {
        "comparison": comparison,
        "track": track,
        "reached": track.index(comparison.stage) if comparison.stage in track else -1,
        "tabs": tabs,
        "current": max(leading_here, key=lambda tab: len(tab.url), default=None),
    }
