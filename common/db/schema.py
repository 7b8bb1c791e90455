"""Bringing a database up to date."""

from collections.abc import Iterator
from pathlib import Path
from pkgutil import iter_modules

from django.apps import apps
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder


def create_or_upgrade() -> None:
    """An empty database is built straight from the models, which is many times quicker.

    So a migration must do nothing to an empty database that the models do not say.
    """
    if not connection.introspection.table_names():
        _create()
    elif is_behind():
        call_command("migrate", interactive=False, verbosity=0)
        return
    emit_post_migrate_signal(verbosity=0, interactive=False, db=connection.alias)


def is_behind() -> bool:
    """Judged by the migrations' names, since every command asks and importing them is slow."""
    return not set(_migration_names()) <= MigrationRecorder(connection).applied_migrations().keys()


def _migration_names() -> Iterator[tuple[str, str]]:
    for app in apps.get_app_configs():
        for module in iter_modules([str(Path(app.path, "migrations"))]):
            yield app.label, module.name


def _create() -> None:
    with connection.schema_editor() as editor:
        editor.create_model(MigrationRecorder(connection).migration_qs.model)
        # A library's migrations make its table even where our own model takes its place.
        for model in apps.get_models(include_swapped=True):
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        MigrationRecorder(connection).migration_qs.bulk_create(
            MigrationRecorder.Migration(app=app, name=name) for app, name in _migration_names()
        )
