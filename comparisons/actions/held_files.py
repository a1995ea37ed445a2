"""Files that wait while their form is corrected. They are one person's affair, and not recorded.

A browser cannot be told to choose a file again, and several are too large for the page to carry.
"""

from collections.abc import Collection, Sequence
from datetime import timedelta
from uuid import UUID

from django.db import transaction

from comparisons import clock
from comparisons.actions.attachments import MOST_ATTACHMENTS, Upload
from comparisons.models import HeldFile, User

KEPT_FOR = timedelta(days=1)
MOST_HELD = 2 * MOST_ATTACHMENTS  # so that whoever chose too many can untick some


def held(owner: User, page: str, among: Collection[UUID]) -> dict[UUID, Upload]:
    found = owner.held_files.filter(page=page, pk__in=among)
    return {each.pk: Upload(each.name, bytes(each.data)) for each in found}


@transaction.atomic
def hold(
    owner: User, page: str, *, keep: Collection[UUID], add: Sequence[Upload]
) -> dict[UUID, str]:
    """Forgets the page's other files. Returns the names of those that now wait."""
    waiting = owner.held_files.filter(page=page)
    waiting.exclude(pk__in=keep).delete()
    for upload in add[: max(0, MOST_HELD - waiting.count())]:
        owner.held_files.create(page=page, name=upload.name, data=upload.data)
    return dict(waiting.values_list("pk", "name"))


def release(owner: User, page: str) -> None:
    owner.held_files.filter(page=page).delete()


def forget_old() -> None:
    old = HeldFile.objects.filter(held_at__lt=clock.now() - KEPT_FOR)
    if old.exists():  # a look takes no write lock
        old.delete()
