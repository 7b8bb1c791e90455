from django.db import models
from django.db.models import F, Q
from django.db.models.expressions import Combinable

from common.db.fields import MoneyField


class WithoutLeadingZeros(models.Func):
    """An identifier as a spreadsheet leaves it."""

    template = "LTRIM(%(expressions)s, '0')"
    output_field = models.CharField()


def ends_after_start(name: str) -> models.CheckConstraint:
    """For a span with `start_date`, and an `end_date` that is empty while it is open."""
    return models.CheckConstraint(
        condition=Q(end_date__isnull=True) | Q(end_date__gte=F("start_date")), name=name
    )


def money(expression: Combinable) -> models.ExpressionWrapper:
    """Arithmetic on amounts, which Django cannot tell is an amount too."""
    return models.ExpressionWrapper(expression, output_field=MoneyField())
