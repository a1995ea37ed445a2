"""Actions with slow work to do. They do it before the lock, and check under it that it holds."""

from collections.abc import Callable
from typing import TypeVar

from django.db import transaction

from comparisons.actions.base import Refused, begin
from comparisons.models import Chain, Comparison
from reports.drafts.working_copy_cache import beside_the_record
from reports.models import Version

T = TypeVar("T")
MOST_TRIES = 5


def prepare_then_store(comparison: Comparison, prepare: Callable[[], Callable[[], T]]) -> T:
    """`prepare` checks and composes, and returns the function that stores what it has made.

    That runs under the lock, and only if nothing has changed since. Otherwise all starts again.
    """
    for _ in range(MOST_TRIES):
        state = _state(comparison)
        comparison.refresh_from_db()
        try:
            store = prepare()
        except Exception:
            # A change between two of its queries can look like any fault.
            if _state(comparison) == state:
                raise
            continue
        with transaction.atomic():
            if _state(begin(comparison)) == state:
                return store()
        del store  # it holds a whole report
    raise Refused(
        f"Others kept changing {comparison} while this was being prepared, so nothing was done. "
        "Try again in a few minutes."
    )


def _state(comparison: Comparison) -> list[object]:
    return [
        Chain.objects.filter(name=comparison.pk).values_list("head", flat=True).first(),
        *beside_the_record(comparison),
        Version.objects.filter(stage=Version.Stage.FINAL).count(),  # for the capability matrix
        comparison.today,
    ]
