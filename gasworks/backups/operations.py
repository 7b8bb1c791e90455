"""Backing up, restoring, and moving to PostgreSQL, which is the one and then the other."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connection, connections, transaction

from common.changes import log_change
from common.db.schema import is_behind
from common.db.snapshots import snapshot
from common.refusals import Refusal
from gasworks.backups import database, home
from gasworks.backups.archive import Manifest, reading, writing


def back_up(path: Path, *, now: datetime, with_files: bool = True) -> Manifest:
    """It writes nothing to the database, and holds up nobody who does."""
    path = path.resolve()
    for folder in home.FOLDERS:
        if path.is_relative_to((settings.GASWORKS_HOME / folder).resolve()):
            raise Refusal(f"A backup holds the folder {folder}, so it cannot be kept there.")
    with ExitStack() as files:
        with snapshot():
            if not (migrations := database.applied_migrations()):
                raise Refusal("The database is empty, so there is nothing to back up.")
            database.require_known(migrations, "The database")
            manifest = Manifest(made_at=now, database=connection.vendor, migrations=migrations)
            archive = files.enter_context(writing(path, manifest))
            database.save_tables(archive)
        home.save_keys(archive)
        # After the rows, so that every upload that they name is already there.
        if with_files:
            home.save_files(archive)
    return manifest


def restore(path: Path, *, actor: str) -> Manifest:
    """Rebuilds the installation as it was, all or nothing, and then upgrades it."""
    with reading(path) as archive, ExitStack() as placed:
        manifest = archive.manifest
        database.require_known(manifest.migrations, "The backup")
        settings.GASWORKS_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
        with _one_transaction():
            database.drop_unused_tables()
            files = home.files_to_restore(archive)
            database.load_tables(archive)
            placed.enter_context(home.placing(archive, files))
            # `init` brings the guards, and no row may be open to change before they stand.
            if not (is_older := is_behind()):
                _initialize()
    if is_older:
        # Migrations need transactions of their own. Until they finish, commands ask for `init`.
        _initialize()
    log_change("Restore a backup", describe(manifest), actor=actor)
    return manifest


def move_to_postgres(target: dict[str, Any], *, actor: str, now: datetime) -> Manifest:
    """The data folder serves as it is, so only the rows travel."""
    if connection.vendor != "sqlite":
        raise Refusal("This installation is not on SQLite. Unset DATABASE_URL to move one that is.")
    with database.using_database(target), _one_transaction():
        # A bad address or a database in use is found before the long part.
        database.drop_unused_tables()
        transaction.set_rollback(True)
    source = connections[DEFAULT_DB_ALIAS]

    def commits_by_others() -> int:
        with source.cursor() as cursor:
            return int(cursor.execute("PRAGMA data_version").fetchone()[0])

    before = commits_by_others()
    with TemporaryDirectory(dir=settings.GASWORKS_HOME, prefix="moving-") as folder:
        back_up(path := Path(folder) / "rows.zip", now=now, with_files=False)
        with database.using_database(target), transaction.atomic():
            manifest = restore(path, actor=actor)
            if commits_by_others() != before:
                raise Refusal(
                    "The SQLite database changed during the move, so the move was undone. "
                    "Stop the site, its workers and its cron jobs, and run it again."
                )
    return manifest


def describe(manifest: Manifest) -> str:
    rows = sum(table.rows for table in manifest.tables.values())
    return (
        f"{rows:,} rows in {len(manifest.tables)} tables, as they stood at "
        f"{manifest.made_at:%Y-%m-%d %H:%M:%S %Z} in Gasworks {manifest.version}."
    )


@contextmanager
def _one_transaction() -> Iterator[None]:
    connection.ensure_connection()
    try:
        # SQLite changes a schema only with its foreign keys off. They are checked at the end.
        with connection.constraint_checks_disabled(), transaction.atomic():
            yield
    except DatabaseError as error:
        raise Refusal(f"The database refused, and nothing was changed: {error}") from None


def _initialize() -> None:
    call_command("init", stderr=io.StringIO())
