"""A page asks a dozen times who its reader is. While no role changes, one answer will do."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser

from comparisons.models import Comparison, User

T = TypeVar("T")
Question = Callable[[User | AnonymousUser, Comparison], T]

_answers: ContextVar[dict[object, Any] | None] = ContextVar("answers", default=None)


@contextmanager
def same_roles() -> Iterator[None]:
    """For a step that changes nobody's role or sight. It starts with no answers.

    An action that is called within it must use this too, so as to ask afresh under its lock.
    """
    before = _answers.set({})
    try:
        yield
    finally:
        _answers.reset(before)


def only_reading() -> AbstractContextManager[None]:
    """For one request that changes nothing."""
    return same_roles()


def once_a_page(question: Question[T]) -> Question[T]:
    @wraps(question)
    def answer(user: User | AnonymousUser, comparison: Comparison) -> T:
        answers, key = _answers.get(), (question, user.pk, comparison.pk)
        if answers is None:
            return question(user, comparison)
        if key not in answers:
            answers[key] = question(user, comparison)
        return answers[key]

    return answer
