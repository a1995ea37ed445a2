"""A mark that changes with every commit to the database, whoever makes it and by whatever means."""

import sqlite3
from functools import cache
from threading import Lock

from django.db import connection

_lock = Lock()


def last_commit() -> str | None:
    """None for a kind of database that has no such mark."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            # A restored server hands out the same transaction ids again.
            cursor.execute("SELECT concat(pg_current_snapshot(), pg_postmaster_start_time())")
            return str(cursor.fetchone()[0])
    if connection.vendor != "sqlite":
        return None
    with _lock, connection.wrap_database_errors:
        watcher = _watcher(str(connection.settings_dict["NAME"]))
        return str(watcher.execute("PRAGMA data_version").fetchall())


@cache
def _watcher(path: str) -> sqlite3.Connection:
    """SQLite counts, for each connection, only the commits of the others. This one makes none."""
    return sqlite3.connect(path, check_same_thread=False)
