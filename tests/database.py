"""The test database: sharing it with other processes, and showing that nothing changed in it."""

import os
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from django.apps import apps
from django.db import connection

from comparisons.actions import Refused


def environment_of_this_database():
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite":
        url = f"sqlite:///{name}"
    else:
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=f"/{name}").geturl()
    return os.environ | {"DATABASE_URL": url, "DJANGO_SETTINGS_MODULE": "keycomp.settings"}


def snapshot():
    ours = [apps.get_app_config(label) for label in ("comparisons", "reports", "api")]
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values_list())
        for app in ours
        for model in app.get_models(include_auto_created=True)
    }


@contextmanager
def nothing_stored():
    before = snapshot()
    yield
    assert snapshot() == before


@contextmanager
def refused(reason, kind=Refused):
    with nothing_stored(), pytest.raises(kind, match=reason):
        yield
