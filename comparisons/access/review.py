"""Who writes a report, who reads its drafts, and who approves them."""

from django.db.models import QuerySet

from comparisons.access.blinding import sees_all_results
from comparisons.access.people import Viewer
from comparisons.access.permissions import Permission, may
from comparisons.models import Comparison, Stage, User, WorkingGroup


def may_write(user: Viewer, comparison: Comparison) -> bool:
    """The working copy holds every result, so it does not exist until reporting has closed."""
    return (
        (comparison.closed_at is not None or comparison.is_trial)
        and comparison.stage != Stage.ABANDONED
        and may(user, Permission.COORDINATE, comparison)
        and sees_all_results(user, comparison)
    )


def sees_draft_a(user: Viewer, comparison: Comparison) -> bool:
    """With its comments, approvals and objections, which members never see."""
    return comparison.disclosed_at is not None and sees_all_results(user, comparison)


def chaired_groups(user: User, comparison: Comparison) -> QuerySet[WorkingGroup]:
    return comparison.groups.filter(memberships__user=user, memberships__is_chair=True)
