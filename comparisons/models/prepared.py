"""For the few queries that every request makes. Django takes five times as long to write such a
query as to run it, so these are written once.

Each wraps a function from the ids of stored rows to a queryset. It must not look at their values.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)
_FIRST_MARK = 2_000_000_000  # stands for the first id while the SQL is written


def prepared_rows(query: Callable[..., QuerySet[M]]) -> Callable[..., list[M]]:
    """Of one table, with no `select_related`."""

    def run(*ids: int) -> list[M]:
        model, sql, parameters = _filled(query, ids)
        return list(model._default_manager.raw(sql, parameters))

    return run


def prepared_column(query: Callable[..., QuerySet[Any, Any]]) -> Callable[..., list[Any]]:
    """The values of one column of whole numbers or flags."""

    def run(*ids: int) -> list[Any]:
        _, sql, parameters = _filled(query, ids)
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            return [value for (value,) in cursor.fetchall()]

    return run


def _filled(query: Callable[..., Any], ids: tuple[int, ...]) -> tuple[Any, str, list[Any]]:
    model, sql, parameters = _written(query, len(ids))
    given = dict(enumerate(ids, _FIRST_MARK))
    return model, sql, [given.get(each, each) for each in parameters]


@cache
def _written(query: Callable[..., Any], count: int) -> tuple[Any, str, tuple[Any, ...]]:
    rows = query(*range(_FIRST_MARK, _FIRST_MARK + count))
    return rows.model, *rows.query.sql_with_params()
