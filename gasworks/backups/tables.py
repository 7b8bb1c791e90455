"""A table's rows, out of either database and into either, a batch at a time."""

from collections.abc import Iterator, Sequence
from typing import IO

from django.db import connection
from django.db.models import Field, Model

from common.db.bulk import batches
from gasworks.backups import cells
from gasworks.backups.archive import blocks

_ROWS_AT_A_TIME = 1000
_BYTES_AT_A_TIME = 1 << 18


class StoredTable:
    def __init__(self, model: type[Model]) -> None:
        self.name = model._meta.db_table
        self.member = f"tables/{self.name}.tsv"
        self.fields: dict[str, Field] = {
            str(field.column): field for field in model._meta.local_concrete_fields
        }
        self._key = model._meta.pk.column
        self._is_numbered = model._meta.auto_field is not None

    def count(self) -> int:
        return _number(f'SELECT count(*) FROM "{self.name}"')

    def last_id(self) -> int:
        if not self._is_numbered:
            return 0
        if connection.vendor == "postgresql":
            given = _number(f"SELECT pg_sequence_last_value({self._sequence})")
        else:
            given = _number(f"SELECT max(seq) FROM sqlite_sequence WHERE name = '{self.name}'")
        return max(given, _number(f'SELECT max("{self._key}") FROM "{self.name}"'))

    def number_after(self, last_id: int) -> None:
        if not last_id:
            return
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                cursor.execute(f"SELECT setval({self._sequence}, %s)", [last_id])
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [self.name])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [self.name, last_id])

    def dump(self) -> Iterator[bytes]:
        source = f'FROM "{self.name}" ORDER BY "{self._key}"'
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if connection.vendor == "postgresql":
                query = f"SELECT {_listed(list(self.fields))} {source}"
                with cursor.copy(f"COPY ({query}) TO STDOUT") as copy:
                    yield from map(b"".join, batches(copy, _ROWS_AT_A_TIME))
            else:
                # With a plus, the driver hands over what is stored and converts nothing.
                cursor.execute(f"SELECT {_listed(list(self.fields), prefix='+')} {source}")
                while rows := cursor.fetchmany(_ROWS_AT_A_TIME):
                    yield cells.to_lines(list(self.fields.values()), rows)

    def load(self, columns: Sequence[str], lines: IO[bytes]) -> None:
        fields = [self.fields[column] for column in columns]
        target = f'"{self.name}" ({_listed(columns)})'
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for block in blocks(lines):
                        copy.write(block)
            else:
                insert = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})"
                while batch := lines.readlines(_BYTES_AT_A_TIME):
                    cursor.executemany(insert, cells.to_rows(fields, batch))

    @property
    def _sequence(self) -> str:
        return f"pg_get_serial_sequence('{self.name}', '{self._key}')::regclass"


def _listed(columns: Sequence[str], prefix: str = "") -> str:
    return ", ".join(f'{prefix}"{column}"' for column in columns)


def _number(query: str) -> int:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchone()[0] or 0
