"""A page asks a dozen times who its reader is. While it only reads, one answer will do."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser

from comparisons.models import Comparison, User

T = TypeVar("T")
Question = Callable[[User | AnonymousUser, Comparison], T]

_answers: ContextVar[dict[object, Any] | None] = ContextVar("answers", default=None)


@contextmanager
def only_reading() -> Iterator[None]:
    """For one request that changes nothing. An action must always ask afresh."""
    before = _answers.set({})
    try:
        yield
    finally:
        _answers.reset(before)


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
