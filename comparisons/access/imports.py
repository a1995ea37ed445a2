"""Who may bring in a comparison that ran elsewhere."""

from django.core.exceptions import PermissionDenied

from comparisons.access.permissions import may_manage_group
from comparisons.models import User, WorkingGroup

WHO_IMPORTS = (
    "Only a chair of the working group, a coordinator of one of its authorised comparisons, "
    "or an administrator can import a comparison."
)


def groups_to_import_for(user: User) -> list[WorkingGroup]:
    """An import speaks in the institutes' names, so it needs somebody whom the group trusts."""
    trusted = set(user.coordinated.exclude(authorised_by=None).values_list("groups", flat=True))
    groups = WorkingGroup.objects.all() if user.is_active else ()
    return [group for group in groups if group.pk in trusted or may_manage_group(user, group)]


def require_importer(user: User, groups: list[WorkingGroup]) -> None:
    if not set(groups) <= set(groups_to_import_for(user)):
        raise PermissionDenied(WHO_IMPORTS)
