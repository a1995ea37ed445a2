"""Mail that has not arrived. Never its subject, which was written for somebody else."""

from datetime import timedelta
from typing import Any

from django import template
from django.db.models import Q

from comparisons import access, clock
from comparisons.models import Mail, User

register = template.Library()


@register.inclusion_tag("comparisons/mail/undelivered.html")
def undelivered_mail(user: User, days: int, most: int = 200) -> dict[str, Any]:
    """What the user has caused. Administrators also get what nobody has, such as reminders."""
    theirs = Q(caused_by=user)
    if access.is_administrator(user):
        theirs |= Q(caused_by=None)
    since = clock.now() - timedelta(days=days)
    failed = Mail.objects.filter(theirs, sent_at=None, given_up_at__gt=since)
    newest_first = failed.order_by("-given_up_at").values("address", "fault", "given_up_at")
    latest: dict[str, Any] = {}
    for each in newest_first:
        latest.setdefault(each["address"], each)
    return {"failures": list(latest.values())[:most], "more": max(0, len(latest) - most)}


@register.inclusion_tag("comparisons/mail/waiting.html")
def waiting_mail() -> dict[str, Any]:
    stuck = Mail.objects.filter(sent_at=None, given_up_at=None, attempts__gt=1)
    return {"count": stuck.count(), "fault": stuck.values_list("fault", flat=True).last()}
