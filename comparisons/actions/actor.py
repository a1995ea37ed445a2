"""Whose request is being served, so that they can be told if its mail is not delivered."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from comparisons.models import User

_who: ContextVar[Callable[[], User | None]] = ContextVar("actor", default=lambda: None)


@contextmanager
def acting(who: Callable[[], User | None]) -> Iterator[None]:
    before = _who.set(who)
    try:
        yield
    finally:
        _who.reset(before)


def current() -> User | None:
    return _who.get()()
