"""Whoever can read a draft can comment on it, reply and resolve."""

from textwrap import shorten

from django.core.exceptions import PermissionDenied
from django.db import transaction

from comparisons.actions.base import Refused, begin, record, require_stage, required
from comparisons.actions.notices import notify
from comparisons.models import AFTER_DISCLOSURE, User
from reports.drafts import version_access
from reports.models import Thread, Version, events


def open_thread(version: Version, key: str, text: str, *, by: User) -> Thread:
    places = version_access.places(version)  # slow, so before the lock
    with transaction.atomic():
        _begin(version, by)
        if version.is_final:
            raise Refused("A final report takes no comments. Write to its coordinator.")
        if key not in places:
            raise Refused(f"Version {version.label} has no such section, table or figure.")
        thread = version.threads.create(key=key, place=shorten(places[key], 100, placeholder=" …"))
        _comment(thread, text, by)
    return thread


@transaction.atomic
def reply(thread: Thread, text: str, *, by: User) -> None:
    """A reply to a resolved thread opens it again."""
    _begin(thread.version, by)
    _comment(thread, text, by)
    thread.resolved_by = thread.resolved_in = None
    thread.save()


@transaction.atomic
def resolve(thread: Thread, text: str = "", *, by: User) -> None:
    _begin(thread.version, by)
    if text.strip():
        _comment(thread, text, by)
    comparison = thread.version.comparison
    thread.resolved_by, thread.resolved_in = by, comparison.versions.last()
    thread.save()
    text = f"Resolved a comment on version {thread.version.label}."
    record(comparison, events.COMMENTED, text, by=by)


def _begin(version: Version, by: User) -> None:
    comparison = begin(version.comparison)
    if not _reads(by, version):
        raise PermissionDenied("Only the readers of this draft can comment on it.")
    require_stage(comparison, *AFTER_DISCLOSURE)


def _reads(user: User, version: Version) -> bool:
    return version_access.versions(user, version.comparison).filter(pk=version.pk).exists()


def _comment(thread: Thread, text: str, by: User) -> None:
    version, comparison = thread.version, thread.version.comparison
    thread.comments.create(text=required(text, "text"), by=by)
    record(comparison, events.COMMENTED, f"Commented on version {version.label}.", by=by)
    writers = User.objects.filter(pk__in=thread.comments.values("by"))
    concerned = [*comparison.coordinators.all(), *writers]
    notify(
        (user for user in concerned if user != by and _reads(user, version)),
        comparison,
        f"There is a new comment on version {version.label}.",
        path=thread.url_in(version),
    )
