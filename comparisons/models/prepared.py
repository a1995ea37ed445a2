"""For the queries of every page and of every submission. Django takes several times as long to
write a small query as the database takes to answer it, so these are written once."""

from collections.abc import Callable
from copy import copy
from functools import cache, wraps
from types import SimpleNamespace
from typing import Any, ParamSpec, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import QuerySet

P = ParamSpec("P")
Row = TypeVar("Row")
_LARGEST = 2**31 - 1  # that every column of whole numbers can hold


def prepared(query: Callable[P, QuerySet[Any, Row]]) -> Callable[P, list[Row]]:
    """Gives `list(query(...))`, read afresh each time.

    The function takes ids and texts, and must only hand them to filters. It is called once, with
    marks in their places, so it must depend on nothing else, such as the time.
    """

    @wraps(query)
    def rows(*values: P.args, **named: P.kwargs) -> list[Row]:
        if named or not all(map(_fits_a_mark, values)):
            return list(query(*values, **named))
        return _written(query, *map(type, values)).rows(values)

    return rows


def _fits_a_mark(value: object) -> bool:
    """Django writes other SQL for None, and for a number that is too large for its column."""
    return type(value) is str or (type(value) is int and 0 <= value <= _LARGEST)


class _Written:
    def __init__(self, query: Callable[..., QuerySet[Any, Any]], *kinds: type) -> None:
        marks = [kind(_LARGEST - number) for number, kind in enumerate(kinds)]
        self._queryset: Any = query(*marks)
        self._compiler: Any = self._queryset.query.get_compiler(DEFAULT_DB_ALIAS)
        self._sql, self._parameters = self._compiler.as_sql()
        columns = [column for column, *_ in self._compiler.select]
        converters = self._compiler.get_converters(columns)
        self._compiler.get_converters = lambda _: converters
        self._places = {
            place: marks.index(each) for place, each in enumerate(self._parameters) if each in marks
        }
        if len(set(self._places.values())) < len(marks):
            raise TypeError(f"{query.__name__} must hand each argument to a filter, unchanged.")

    def rows(self, values: tuple[object, ...]) -> list[Any]:
        parameters: list[object] = list(self._parameters)
        for place, number in self._places.items():
            parameters[place] = values[number]
        # Django still runs the SQL and builds the rows, on this thread's connection.
        compiler = copy(self._compiler)
        compiler.connection = connections[DEFAULT_DB_ALIAS]
        compiler.as_sql = lambda: (self._sql, parameters)
        source: Any = SimpleNamespace(
            db=DEFAULT_DB_ALIAS,
            query=SimpleNamespace(get_compiler=lambda using: compiler),
            _known_related_objects={},
        )
        return list(self._queryset._iterable_class(source))


_written = cache(_Written)
