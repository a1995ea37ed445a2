"""Slow parts of a page, shared by the readers who see the same, until anything is written."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock
from typing import TypeVar

from django.db import connection

from comparisons.access.blinding import Sight, sight
from comparisons.access.last_commit import last_commit
from comparisons.access.people import Viewer
from comparisons.common.digests import digest
from comparisons.models import Comparison

T = TypeVar("T")
MOST_BYTES = 8 * 2**20

_commit: ContextVar[str | None] = ContextVar("commit", default=None)
_kept: dict[tuple[str, str], bytes] = {}  # all from one commit
_lock = Lock()


@contextmanager
def sharing() -> Iterator[None]:
    """For one request, from before its first row is loaded: no answer is older than its commit."""
    before = _commit.set(None if connection.in_atomic_block else last_commit())
    try:
        yield
    finally:
        _commit.reset(before)


def until_written(
    user: Viewer, comparison: Comparison, key: list[object], compute: Callable[[], T]
) -> T:
    """The answer must follow from the database, the reader's sight and the key. The blind each
    see something else, so they share nothing."""
    commit = _commit.get()
    if commit is None or connection.in_atomic_block:  # which may see rows that nobody else will
        return compute()
    seen = sight(user, comparison)
    name = commit, digest([comparison.pk, seen, user.pk if seen == Sight.OWN else None, key])
    if packed := _kept.get(name):
        answer: T = pickle.loads(packed)
        return answer
    packed = pickle.dumps(answer := compute())
    with _lock:
        full = sum(map(len, _kept.values())) + len(packed) > MOST_BYTES
        if full or any(earlier != commit for earlier, _ in _kept):
            _kept.clear()
        _kept[name] = packed
    return answer
