"""`account__among=keys` is `account__in=keys`, for the hundreds of keys in a chunk.

`in` prepares, quotes and parses each key by itself, which costs more than finding its rows.
"""

from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Lookup
from django.db.models.sql.compiler import SQLCompiler


class Among(Lookup):
    lookup_name = "among"

    def get_prep_lookup(self) -> str:
        return ",".join(map(str, map(int, self.rhs)))

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        if not self.rhs:
            raise EmptyResultSet
        column, params = self.process_lhs(compiler, connection)
        if connection.vendor == "postgresql":
            return f"{column} = ANY(%s::bigint[])", (*params, f"{{{self.rhs}}}")
        return f"{column} IN (SELECT value FROM json_each(%s))", (*params, f"[{self.rhs}]")
