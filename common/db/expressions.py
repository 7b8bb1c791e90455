from typing import Any

from django.db import models
from django.db.models import F, Q
from django.db.models.expressions import Combinable
from django.db.models.lookups import IsNull

from common.db.fields import MoneyField


class WithoutLeadingZeros(models.Func):
    """An identifier as a spreadsheet leaves it."""

    template = "LTRIM(%(expressions)s, '0')"
    output_field = models.CharField()


class UnindexedIsNull(IsNull):
    """For a unique column that is nearly always NULL.

    SQLite expects a unique index to find one NULL, so it prefers that index and reads the whole
    table. A unary plus rules the index out.
    """

    def as_sqlite(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        sql, params = self.as_sql(compiler, connection)
        return f"+{sql}" if self.rhs else sql, params


def ends_after_start(name: str) -> models.CheckConstraint:
    """For a span with `start_date`, and an `end_date` that is empty while it is open."""
    return models.CheckConstraint(
        condition=Q(end_date__isnull=True) | Q(end_date__gte=F("start_date")), name=name
    )


def money(expression: Combinable) -> models.ExpressionWrapper:
    """Arithmetic on amounts, which Django cannot tell is an amount too."""
    return models.ExpressionWrapper(expression, output_field=MoneyField())
