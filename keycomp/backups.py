"""A whole site in one file that does not depend on the kind of database.

It is a zip archive: `manifest.json`, and for each table one JSON array a line. Tables are read and
written as the backup's own migrations define them, so a later version can restore it and then
migrate. Django's `dumpdata` would not do: it cuts times to milliseconds, and digests cover them.
"""

import json
import zipfile
from base64 import b64decode, b64encode
from collections.abc import Iterator
from datetime import date
from itertools import islice
from typing import IO, Any
from uuid import UUID

from django.core.management.color import no_style
from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor

from comparisons import clock

FORMAT = 1
APPS = ("comparisons", "reports", "api", "otp_totp")  # sessions and failed sign-ins are left behind
NEVER_SENT = "comparisons.HeldFile"  # and so are these rows

Table = type[models.Model]
Migration = tuple[str, str]


class BackupError(Exception):
    pass


def write(target: IO[bytes]) -> dict[str, int]:
    """One consistent moment, without holding up the site. Returns the rows in each table."""
    connection.ensure_connection()
    if connection.vendor == "sqlite":
        connection.transaction_mode = "DEFERRED"  # type: ignore[attr-defined]
    with transaction.atomic(), zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        applied = _applied()
        if not applied:
            raise BackupError("There is no site here. Check --data-dir and DATABASE_URL.")
        rows = {table._meta.db_table: _write_table(archive, table) for table in _tables(applied)}
        manifest = {
            "keycomp_backup": FORMAT,
            "made_at": clock.now().isoformat(),
            "migrations": applied,
            "rows": rows,
        }
        archive.writestr("manifest.json", json.dumps(manifest, indent=1))
    connection.close()  # the next one has the usual transaction mode
    return rows


def read(source: IO[bytes]) -> dict[str, int]:
    """Fill an empty database with all of the backup or none of it, and bring it up to date."""
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            if manifest["keycomp_backup"] > FORMAT:
                raise BackupError("A later version of KeyComp made this backup. Upgrade first.")
            if damaged := archive.testzip():
                raise BackupError(f"The backup is damaged, in {damaged}.")
            wanted = [(app, name) for app, name in manifest["migrations"]]
            _make_empty_tables(wanted)
            _fill(archive, _tables(wanted), manifest["rows"])
    except (zipfile.BadZipFile, KeyError, TypeError, ValueError, EOFError) as error:
        raise BackupError(f"This is not a whole KeyComp backup ({type(error).__name__}).") from None
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
    return manifest["rows"]


def _applied() -> list[Migration]:
    return sorted(
        key for key in MigrationExecutor(connection).loader.applied_migrations if key[0] in APPS
    )


def _tables(migrations: list[Migration]) -> list[Table]:
    loader = MigrationExecutor(connection).loader
    if unknown := set(migrations) - set(loader.graph.nodes):
        raise BackupError(f"This needs a later version of KeyComp, with {'.'.join(min(unknown))}.")
    everything = loader.project_state(migrations).apps.get_models(include_auto_created=True)
    return [table for table in everything if table._meta.app_label in APPS]


def _make_empty_tables(wanted: list[Migration]) -> None:
    _tables(wanted)  # refuses migrations that this version does not know
    applied = _applied()
    if applied and any(table._base_manager.exists() for table in _tables(applied)):
        raise BackupError("This database already holds a site. Restore into an empty one.")
    if set(applied) - set(wanted):
        MigrationExecutor(connection).migrate([(app, None) for app in APPS])
    latest = dict(sorted(wanted))
    MigrationExecutor(connection).migrate(list(latest.items()))


def _write_table(archive: zipfile.ZipFile, table: Table) -> int:
    columns = [field.attname for field in table._meta.concrete_fields]
    kept = table._base_manager.none() if table._meta.label == NEVER_SENT else table._base_manager
    rows = kept.order_by("pk").values_list(*columns).iterator(_batch(table))
    count = 0
    with archive.open(f"{table._meta.db_table}.jsonl", "w", force_zip64=True) as member:
        member.write(json.dumps(columns).encode() + b"\n")
        for row in rows:
            member.write(json.dumps(row, default=_as_text).encode() + b"\n")
            count += 1
    return count


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    if isinstance(value, date | UUID):
        return str(value)
    raise TypeError(f"A backup has no form for {type(value).__name__}.")


def _batch(table: Table) -> int:
    holds_files = any(isinstance(field, models.BinaryField) for field in table._meta.fields)
    return 1 if holds_files else 100


@transaction.atomic
def _fill(archive: zipfile.ZipFile, tables: list[Table], counts: dict[str, int]) -> None:
    for table in tables:  # in any order, since references are checked at the commit
        name = table._meta.db_table
        with archive.open(f"{name}.jsonl") as member:
            rows = _rows(table, member)
            while batch := list(islice(rows, _batch(table))):
                table._base_manager.bulk_create(batch)
        if table._base_manager.count() != counts[name]:
            raise BackupError(f"The backup lacks rows of {name}.")
    for statement in connection.ops.sequence_reset_sql(no_style(), tables):
        connection.cursor().execute(statement)


def _rows(table: Table, lines: IO[bytes]) -> Iterator[models.Model]:
    fields = {field.attname: field for field in table._meta.concrete_fields}
    columns = json.loads(next(lines))
    for line in lines:
        cells = zip(columns, json.loads(line), strict=True)
        yield table(**{name: _from_text(fields[name], cell) for name, cell in cells})


def _from_text(field: "models.Field[Any, Any]", cell: Any) -> Any:
    if cell is not None and isinstance(field, models.BinaryField):
        return b64decode(cell)
    return field.to_python(cell) if isinstance(field, models.DateField) else cell
