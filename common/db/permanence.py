"""Rows that the database itself refuses to change or delete.

The triggers are taken off before `migrate` and put back after it, from what the models declare.
A migration that created them would lose them silently whenever SQLite rebuilt a table.
"""

from collections.abc import Iterator
from typing import Any, ClassVar

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections, models

_MESSAGE = "is permanent: post a correction instead"
_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' {_MESSAGE}',
            ERRCODE = 'integrity_constraint_violation';
    END $$
"""


class Permanent(models.Model):
    changeable: ClassVar[tuple[str, ...]] = ()
    """The fields that may still be updated."""

    class Meta:
        abstract = True


def install_guards(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    connection = connections[using]
    remove_guards(using)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_FUNCTION)
        for name, table, event in _triggers(using):
            if connection.vendor == "sqlite":
                action = f"BEGIN SELECT RAISE(ABORT, '{table} {_MESSAGE}'); END"
            else:
                scope = "STATEMENT" if event == "TRUNCATE" else "ROW"
                action = f"FOR EACH {scope} EXECUTE FUNCTION refuse_change()"
            cursor.execute(f"CREATE TRIGGER {name} BEFORE {event} ON {table} {action}")


def remove_guards(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for name, table, _event in _triggers(using):
            place = f" ON {table}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER IF EXISTS {name}{place}")


def _triggers(using: str) -> Iterator[tuple[str, str, str]]:
    connection = connections[using]
    tables = connection.introspection.table_names()
    for model in apps.get_models():
        table = model._meta.db_table
        if not issubclass(model, Permanent) or model._meta.proxy or table not in tables:
            continue
        changeable = {model._meta.get_field(name).column for name in model.changeable}  # type: ignore[union-attr]
        with connection.cursor() as cursor:
            columns = connection.introspection.get_table_description(cursor, table)
        fixed = ", ".join(f'"{each.name}"' for each in columns if each.name not in changeable)
        yield f"{table}_no_update", table, f"UPDATE OF {fixed}"
        yield f"{table}_no_delete", table, "DELETE"
        if connection.vendor == "postgresql":
            yield f"{table}_no_truncate", table, "TRUNCATE"
