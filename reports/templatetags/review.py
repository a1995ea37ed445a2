from django import template

from comparisons.access import Viewer
from comparisons.models import User

register = template.Library()


@register.filter
def is_chair(user: Viewer) -> bool:
    return isinstance(user, User) and user.memberships.filter(is_chair=True).exists()
