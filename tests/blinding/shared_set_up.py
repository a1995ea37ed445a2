"""What each of a walk's thousands of requests would set up again, with the same outcome.

Every view still runs for every request, and the database is still asked what its reader may open.
Nothing that is shared here depends on a comparison.
"""

from contextlib import contextmanager

import pytest
from django.db.models import QuerySet
from django.forms import Select
from django.test import override_settings
from drf_spectacular.generators import SchemaGenerator

from comparisons.access import people
from comparisons.forms.base import zones

_schemas, _zone_lists = {}, {}


@contextmanager
def shared_set_up():
    with (
        pytest.MonkeyPatch.context() as patch,
        override_settings(SESSION_ENGINE="django.contrib.sessions.backends.signed_cookies"),
    ):
        # Building this query takes longer than running it.
        _once(patch, people, "comparisons", {}, _reader, QuerySet.all)
        _once(patch, SchemaGenerator, "get_schema", _schemas, lambda *_, **__: "the API's")
        _once(patch, Select, "render", _zone_lists, _list_of_zones)
        yield


def _once(patch, owner, name, answers, key, give=lambda answer: answer):
    """Work a function out once for each `key` of its arguments, unless that is None."""
    real = getattr(owner, name)

    def shared(*args, **kwargs):
        if (known := key(*args, **kwargs)) is None:
            return real(*args, **kwargs)
        if known not in answers:
            answers[known] = real(*args, **kwargs)
        return give(answers[known])

    patch.setattr(owner, name, shared)


def _reader(user):
    return (user.pk, user.is_active, user.institute_id) if user.pk else None


def _list_of_zones(widget, name, value, attrs=None, renderer=None):
    if getattr(widget.choices, "func", None) is zones:
        return repr([name, value, attrs, widget.attrs])
    return None
