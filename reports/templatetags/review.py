from django import template

from comparisons.access import Permission, Viewer, may
from comparisons.models import Comparison, Job, User

register = template.Library()


@register.filter
def is_chair(user: Viewer) -> bool:
    return isinstance(user, User) and user.memberships.filter(is_chair=True).exists()


@register.simple_tag
def may_cancel(user: Viewer, comparison: Comparison, job: Job) -> bool:
    if not isinstance(user, User):
        return False
    return job.owner_id == user.pk or may(user, Permission.COORDINATE, comparison)
