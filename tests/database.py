"""The test database: sharing it with other processes, and showing that nothing changed in it."""

import os
from contextlib import contextmanager
from functools import cache
from urllib.parse import urlsplit

import pytest
from django.apps import apps
from django.db import connection

from comparisons.access import reported
from comparisons.actions import Refused
from comparisons.common import page_cache
from reports.drafts import kept_facts


def environment_of_this_database():
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        url = f"sqlite:///{name}"
    else:
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
    return os.environ | {"DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "keycomp.settings"}


def forget_what_pages_remember():
    """For a test that changes rows behind the actions' back."""
    page_cache._kept.clear()
    kept_facts._kept.clear()
    reported._place_for_content.cache_clear()


@cache
def our_models():
    ours = [apps.get_app_config(label) for label in ("comparisons", "reports", "api")]
    models = (model for app in ours for model in app.get_models(include_auto_created=True))
    return {model._meta.label: model for model in models}


def snapshot():
    """Every row as it is stored, by model. In plain SQL: the ORM is slow for so many."""
    quoted, rows = connection.ops.quote_name, {}
    with connection.cursor() as cursor:
        for label, model in our_models().items():
            table, key = quoted(model._meta.db_table), quoted(model._meta.pk.column)
            cursor.execute(f"SELECT * FROM {table} ORDER BY {key}")
            rows[label] = cursor.fetchall()
    return rows


@contextmanager
def nothing_stored():
    before = snapshot()
    yield
    assert snapshot() == before


@contextmanager
def refused(reason, kind=Refused):
    with nothing_stored(), pytest.raises(kind, match=reason):
        yield
