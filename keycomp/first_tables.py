"""The tables of a new SQLite database, made from the models as they are now.

Django would replay every migration, which takes a quarter of the demo's start. A migration must
therefore only change tables and the rows that they have, and add no row that a new site needs.
"""

from typing import Any

from django.apps import apps
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder


def create_if_empty() -> None:
    if connection.vendor != "sqlite" or connection.introspection.table_names():
        return
    migrations = MigrationLoader(None).disk_migrations
    applied: Any = MigrationRecorder.Migration
    with connection.schema_editor() as editor:  # one transaction: all of it, or nothing
        for model in (applied, *apps.get_models()):
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        applied.objects.bulk_create(applied(app=app, name=name) for app, name in sorted(migrations))
