"""What all changes to the working copy share."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied

from comparisons import access
from comparisons.access import Permission
from comparisons.actions.base import begin, require_stage
from comparisons.models import AFTER_DISCLOSURE, Comparison, Stage, User
from reports.compose.arrangement import Arrangement
from reports.models import SavedArrangement


def require_writer(comparison: Comparison, by: User) -> None:
    access.require(by, Permission.COORDINATE, comparison)
    require_stage(comparison, Stage.CHECKING, *AFTER_DISCLOSURE)
    if not access.sees_all_results(by, comparison):
        raise PermissionDenied("A report is made from results that you cannot see.")


def begin_writing(comparison: Comparison, by: User) -> None:
    require_writer(begin(comparison), by)


@contextmanager
def rearranged(comparison: Comparison) -> Iterator[Arrangement]:
    """Within an action: the arrangement, to be changed in place."""
    saved, _ = SavedArrangement.objects.get_or_create(
        comparison=comparison, defaults={"choices": {}}
    )
    yield (arrangement := Arrangement(**saved.choices))
    saved.choices = arrangement.to_dict()
    saved.save()
