"""Writing many rows in one query, without building a model instance for each."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import islice
from typing import Any, TypeVar

from django.db import connection, models

from common.db.fields import RateField, ScaledField

_T = TypeVar("_T")
Rows = Sequence[Sequence[Any]]


def batches(items: Iterable[_T], size: int) -> Iterator[list[_T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def reserve_ids(model: type[models.Model], count: int) -> list[int]:
    """Primary keys for rows that others must point to before any of them is written."""
    if not count:
        return []
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval((SELECT pg_get_serial_sequence(%s, 'id'))::regclass) "
                "FROM generate_series(1, %s)",
                [table, count],
            )
            return sorted(row[0] for row in cursor.fetchall())
        # An SQLite transaction holds the only write lock, so nobody else can take these.
        cursor.execute(f"SELECT coalesce(max(id), 0) FROM {table}")
        last: int = cursor.fetchone()[0]
    return list(range(last + 1, last + count + 1))


def insert_rows(model: type[models.Model], names: Sequence[str], rows: Rows) -> None:
    """Nothing is parsed, so each value must have its field's own type."""
    if not rows:
        return
    fields = _fields(model, names)
    target = f"{model._meta.db_table} ({', '.join(map(_column, fields))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            statement = f"COPY {target} FROM STDIN (FORMAT BINARY)"
            with connection.wrap_database_errors, cursor.copy(statement) as copy:
                copy.set_types(list(map(_type_name, fields)))
                for row in zip(*_columns(fields, rows), strict=True):
                    copy.write_row(row)
        else:
            cursor.executemany(
                f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})",
                list(zip(*_columns(fields, rows), strict=True)),
            )


def update_rows(model: type[models.Model], names: Sequence[str], rows: Rows) -> None:
    """Each row is the new values of the named fields, followed by the primary key."""
    if not rows:
        return
    fields = _fields(model, [*names, "id"])
    table, columns = model._meta.db_table, [_column(field) for field in fields]
    values = _columns(fields, rows)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            changes = ", ".join(f"{column} = new.{column}" for column in columns[:-1])
            arrays = ", ".join(f"%s::{field.db_type(connection)}[]" for field in fields)
            cursor.execute(
                f"UPDATE {table} SET {changes} FROM unnest({arrays}) AS new({', '.join(columns)}) "
                f"WHERE {table}.id = new.id",
                [list(column) for column in values],
            )
        else:
            changes = ", ".join(f"{column} = %s" for column in columns[:-1])
            cursor.executemany(
                f"UPDATE {table} SET {changes} WHERE id = %s", list(zip(*values, strict=True))
            )


def _fields(model: type[models.Model], names: Sequence[str]) -> list[models.Field]:
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    return [by_name[name] for name in names]


def _column(field: models.Field) -> str:
    return f'"{field.column}"'


def _type_name(field: models.Field) -> str:
    return str(field.db_type(connection)).partition("(")[0]


def _columns(fields: Sequence[models.Field], rows: Rows) -> list[Iterable[Any]]:
    return [
        values if (adapt := _adapter(field)) is None else map(adapt, values)
        for field, values in zip(fields, zip(*rows, strict=True), strict=True)
    ]


def _adapter(field: models.Field) -> Callable[[Any], Any] | None:
    if isinstance(field, ScaledField):
        return field.get_prep_value
    if isinstance(field, RateField):
        return lru_cache(typed=True)(field.get_prep_value)  # A few rates recur on every bill.
    if isinstance(field, models.JSONField):
        return partial(connection.ops.adapt_json_value, encoder=None)
    if isinstance(field, models.CharField) and field.choices:
        # The driver would send an enumeration's name, not its value.
        return str
    if isinstance(field, models.DateField) and connection.vendor == "sqlite":
        return partial(field.get_db_prep_value, connection=connection, prepared=True)
    return None
