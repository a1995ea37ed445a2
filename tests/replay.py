"""Set-up is played through the real actions once. A later test that would play the same step, on
the same rows, gets the rows that it left."""

import hashlib
import pickle
from contextlib import contextmanager

from django.core.management.color import no_style
from django.db import connection

from comparisons import clock
from tests.database import our_models, snapshot

_played = {}
_allowed = []


@contextmanager
def allowed():
    """Only for a test that changes neither code nor settings."""
    _allowed.append(True)
    try:
        yield
    finally:
        _allowed.pop()


def played(name, step):
    """What `step()` returns, or a copy of that. `name` must tell it from every other step."""
    # Outside a transaction, other threads and processes may be writing too.
    if not _allowed or not connection.in_atomic_block or clock._replayed.get():
        return step()
    before = snapshot()
    key = name, hashlib.sha256(repr(before).encode()).digest()
    if key in _played:
        changed, outcome = _played[key]
        _put_back(changed)
        return pickle.loads(outcome)
    outcome = step()
    changed = {label: rows for label, rows in snapshot().items() if rows != before[label]}
    _played[key] = changed, pickle.dumps(outcome)
    return outcome


def _put_back(changed):
    """Foreign keys are checked at the end of the test, so the order does not matter."""
    models = [our_models()[label] for label in changed]
    with connection.cursor() as cursor:
        for model, rows in zip(models, changed.values(), strict=True):
            table = connection.ops.quote_name(model._meta.db_table)
            cursor.execute(f"DELETE FROM {table}")
            if rows:
                places = ", ".join(["%s"] * len(rows[0]))
                cursor.executemany(f"INSERT INTO {table} VALUES ({places})", rows)
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)
