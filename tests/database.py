"""Showing that a refusal changes nothing."""

from contextlib import contextmanager

import pytest
from django.apps import apps

from comparisons.actions import Refused


def snapshot():
    ours = [apps.get_app_config(label) for label in ("comparisons", "reports")]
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
