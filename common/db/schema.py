"""Bringing a database up to date."""

from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pkgutil import iter_modules

from django.apps import apps
from django.apps.registry import Apps
from django.core.management import call_command
from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model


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
        package, _ = MigrationLoader.migrations_module(app.label)
        if package and (found := find_spec(package)):
            for module in iter_modules(found.submodule_search_locations or []):
                yield app.label, module.name


def stored_models(registry: Apps, *, include_auto_created: bool = False) -> list[type[Model]]:
    # A library's migrations make its table even where our own model takes its place.
    models = registry.get_models(include_auto_created, include_swapped=True)
    return [model for model in models if model._meta.managed and not model._meta.proxy]


def record_migrations(editor: BaseDatabaseSchemaEditor, applied: Iterable[tuple[str, str]]) -> None:
    records = MigrationRecorder(connection).migration_qs
    editor.create_model(records.model)
    records.bulk_create(records.model(app=app, name=name) for app, name in applied)


def _create() -> None:
    with connection.schema_editor() as editor:
        record_migrations(editor, _migration_names())
        for model in stored_models(apps):
            editor.create_model(model)
