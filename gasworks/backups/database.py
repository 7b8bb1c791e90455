"""The whole database, to and from a backup.

Its tables are those that its own migrations describe, which may be older than today's models.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.apps.registry import Apps
from django.contrib.contenttypes.models import ContentType
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.utils import ConnectionHandler

from common.db.locks import lock_bulk_work
from common.db.schema import record_migrations, stored_models
from common.refusals import Refusal
from gasworks.backups import cells
from gasworks.backups.archive import Archive, Table
from gasworks.backups.tables import StoredTable

_MIGRATIONS = "django_migrations"
_FILLED_BY_INIT = {
    *(_MIGRATIONS, "django_content_type"),
    *("auth_permission", "auth_group", "auth_group_permissions"),
    *("tariffs_utility", "tariffs_edition", "common_change"),
}
# `init` logs one change for each book that it installs, and no other.
_USED_BY_COMMANDS = """
    SELECT 1 FROM tariffs_edition
    WHERE NOT shipped
    OR (SELECT count(*) FROM common_change) > (SELECT count(*) FROM tariffs_edition)
"""
_MOST_MISFITS = 50


@contextmanager
def using_database(settings: dict[str, Any]) -> Iterator[None]:
    """Whatever this thread does meanwhile, it does in that database."""
    original = connections[DEFAULT_DB_ALIAS]
    other = ConnectionHandler({DEFAULT_DB_ALIAS: settings})[DEFAULT_DB_ALIAS]
    connections[DEFAULT_DB_ALIAS] = other
    ContentType.objects.clear_cache()
    try:
        yield
    finally:
        other.close()
        connections[DEFAULT_DB_ALIAS] = original
        ContentType.objects.clear_cache()


def applied_migrations() -> list[tuple[str, str]]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def require_known(migrations: Iterable[tuple[str, str]], holder: str) -> None:
    on_disk = MigrationLoader(None).disk_migrations
    squashed = {key for migration in on_disk.values() for key in migration.replaces}
    if unknown := sorted(set(migrations) - on_disk.keys() - squashed):
        raise Refusal(
            f"{holder} is from a newer Gasworks, or newer libraries: this one lacks the "
            f"migration {'.'.join(unknown[0])}. Upgrade first."
        )


def save_tables(archive: Archive) -> None:
    for table in _tables(_migrated_apps()):
        entry = Table(columns=list(table.fields), rows=table.count(), last_id=table.last_id())
        archive.manifest.tables[table.name] = entry
        if entry.rows:
            archive.add(table.member, table.dump())


def is_in_use() -> bool:
    """Whether it holds more than `init` put there. It need not be up to date."""
    present = set(connection.introspection.table_names())
    signs = [f'SELECT 1 FROM "{name}"' for name in present - _FILLED_BY_INIT]
    if "tariffs_edition" in present:
        signs.append(_USED_BY_COMMANDS)
    with connection.cursor() as cursor:
        return any(cursor.execute(f"{query} LIMIT 1").fetchone() for query in signs)


def drop_unused_tables() -> None:
    """Refuses unless the database is empty, or just as `init` left it."""
    lock_bulk_work(shared=False)
    if not (present := set(connection.introspection.table_names())):
        return
    own = {_MIGRATIONS, *(table.name for table in _tables(_migrated_apps()))}
    if foreign := sorted(present - own):
        raise Refusal(f"The database is not empty: it has a table named {foreign[0]}.")
    if is_in_use():
        raise Refusal(
            "The database is in use, and will not be overwritten. Give an empty one, or for "
            "SQLite set GASWORKS_HOME to an empty folder."
        )
    with connection.cursor() as cursor:
        for name in present:
            cursor.execute(connection.SchemaEditorClass.sql_delete_table % {"table": f'"{name}"'})


def load_tables(archive: Archive) -> None:
    """Into a database with none. Indexes and foreign keys come after the rows, which is quicker."""
    entries = archive.manifest.tables
    with connection.schema_editor(atomic=False) as editor:
        record_migrations(editor, archive.manifest.migrations)
        apps = _migrated_apps()
        tables = _tables(apps)
        _require_same_columns(tables, entries)
        if (archive.manifest.database, connection.vendor) == ("sqlite", "postgresql"):
            _require_fit(tables, archive)
        for model in stored_models(apps):
            editor.create_model(model)
        indexes_and_keys, editor.deferred_sql = editor.deferred_sql, []
    # Outside the editor, whose last check on SQLite would hide the cause of a failure here.
    for table in tables:
        entry = entries[table.name]
        if entry.rows:
            with archive.open(table.member) as lines:
                table.load(entry.columns, lines)
        if (count := table.count()) != entry.rows:
            raise Refusal(f"{table.name} should have {entry.rows} rows, but has {count}.")
        table.number_after(entry.last_id)
    with connection.schema_editor(atomic=False) as editor:
        editor.deferred_sql = indexes_and_keys
    ContentType.objects.clear_cache()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(t.name for t in tables if entries[t.name].rows)}")


def _migrated_apps() -> Apps:
    loader = MigrationLoader(connection)
    applied = [key for key in sorted(loader.graph.nodes) if key in loader.applied_migrations]
    return loader.project_state(applied).apps


def _tables(apps: Apps) -> list[StoredTable]:
    return [StoredTable(model) for model in stored_models(apps, include_auto_created=True)]


def _require_same_columns(tables: list[StoredTable], entries: dict[str, Table]) -> None:
    expected = {(table.name, column) for table in tables for column in table.fields}
    found = {(name, column) for name, entry in entries.items() for column in entry.columns}
    if odd := sorted(expected ^ found):
        raise Refusal(
            f"The backup and the migrations that it names disagree about {'.'.join(odd[0])}. "
            "Restore it with the Gasworks that made it."
        )


def _require_fit(tables: list[StoredTable], archive: Archive) -> None:
    def misfits() -> Iterator[str]:
        for table in tables:
            entry = archive.manifest.tables[table.name]
            if entry.rows:
                with archive.open(table.member) as lines:
                    yield from cells.misfits([table.fields[name] for name in entry.columns], lines)

    if found := list(islice(misfits(), _MOST_MISFITS)):
        raise Refusal("PostgreSQL cannot hold this text. Mend it in SQLite, and try again.", *found)
