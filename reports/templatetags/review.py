from django import template
from django.db.models import QuerySet

from comparisons.access import Permission, Viewer, may
from comparisons.models import Comparison, Job, Membership, User
from comparisons.models.prepared import prepared

register = template.Library()


@register.filter
def is_chair(user: Viewer) -> bool:
    return isinstance(user, User) and bool(_chairs_seats(user.pk))


@prepared
def _chairs_seats(user: int) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user, is_chair=True).order_by()[:1]


@register.simple_tag
def may_cancel(user: Viewer, comparison: Comparison, job: Job) -> bool:
    if not isinstance(user, User):
        return False
    return job.owner_id == user.pk or may(user, Permission.COORDINATE, comparison)
