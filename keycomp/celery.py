"""The Celery app, for `celery -A keycomp.celery`."""

import os

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "keycomp.settings")
django.setup()

from comparisons.jobs.tasks import app  # noqa: E402

__all__ = ["app"]
