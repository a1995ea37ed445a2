"""Whether the site can store anything. On a full disk it can still read, so this has to write."""

import errno
import os
import secrets
import sqlite3
import tempfile
import time
from datetime import UTC, datetime

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db import Error, transaction

from comparisons.models import User

SECONDS_BETWEEN_TRIALS = 5  # anybody may ask, and a trial takes the database's write lock
SECONDS_FULL = 60

_until = {"sound": 0.0, "full": 0.0}


def fault() -> str:
    try:
        User.objects.exists()
    except Error:
        return "The database cannot be reached."
    if time.monotonic() < _until["full"]:
        return "A disk was full within the last minute."
    if time.monotonic() < _until["sound"]:
        return ""
    try:
        _write_files()
        _write_row()
    except OSError:
        return "Files cannot be written. The disk may be full."
    except Error:
        return "The database cannot be written to. Its disk may be full."
    _until["sound"] = time.monotonic() + SECONDS_BETWEEN_TRIALS
    return ""


def note_if_full(error: BaseException | None) -> bool:
    """A small trial may fit into freed pages where a user's step did not, so that counts too."""
    while error:
        if (
            getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
            or getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_FULL
            or getattr(error, "sqlstate", None) == "53100"  # PostgreSQL's disk_full
        ):
            _until["full"] = time.monotonic() + SECONDS_FULL
            return True
        error = error.__context__
    return False


def _write_files() -> None:
    for folder in (settings.DATA_DIR, None):  # uploads pass through the temporary folder
        with tempfile.TemporaryFile(dir=folder) as trial:
            trial.write(os.urandom(2**20))


@transaction.atomic
def _write_row() -> None:
    """A session that has long expired: no backup holds it, and nobody can sign in with it."""
    Session.objects.create(
        session_key=secrets.token_hex(20),
        session_data=secrets.token_urlsafe(2**13),
        expire_date=datetime(2000, 1, 1, tzinfo=UTC),
    ).delete()
