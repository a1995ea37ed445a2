import sqlite3
from contextlib import closing

from tests.processes import Site, embedded_environment, keycomp


def schema(folder):
    """Each table's columns, foreign keys and indexes, in whatever order, and the migrations."""
    with closing(sqlite3.connect(folder / "keycomp.sqlite3")) as database:

        def rows(query, *values):
            return set(database.execute(query, values))

        found = {"migrations": rows("SELECT app, name FROM django_migrations")}
        for (table,) in rows("SELECT name FROM sqlite_master WHERE type = 'table'"):
            indexes = rows('SELECT name, "unique", partial FROM pragma_index_list(?)', table)
            found[table] = (
                rows('SELECT name, type, "notnull", pk FROM pragma_table_info(?)', table),
                rows('SELECT "from", "table", "to" FROM pragma_foreign_key_list(?)', table),
                {
                    (*kind, frozenset(rows("SELECT name FROM pragma_index_info(?)", name)))
                    for name, *kind in indexes
                },
            )
        return found


def test_a_new_site_has_the_tables_that_the_migrations_give(tmp_path):
    served, migrated = tmp_path / "served", tmp_path / "migrated"
    with Site(embedded_environment(), "serve", "--data-dir", served, "--no-scheduler"):
        pass
    environment = embedded_environment() | {"KEYCOMP_DATA_DIR": str(migrated)}
    assert keycomp(environment, "manage", "migrate").returncode == 0
    assert schema(served) == schema(migrated)
