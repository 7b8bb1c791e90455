"""Columns and filters that lists share."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from django.contrib import admin
from django.db import models

from common.staff.sections import money, show


class NarrowedAtFirst(admin.SimpleListFilter):
    """A filter that narrows its list even when nothing is chosen, and so has no “All”."""

    at_first: str
    """What the list then shows."""

    def choices(self, changelist: Any) -> Iterator[Any]:
        unchosen, *others = super().choices(changelist)
        yield from ({**unchosen, "display": self.at_first}, *others)


def money_column(field: str, title: str) -> Callable[[Any, Any], str]:
    """A method for an admin, whose list can be sorted by it."""

    @admin.display(description=title, ordering=field)
    def column(self: Any, record: models.Model) -> str:
        return money(getattr(record, field))

    return column


@cache  # Django finds a list's links among its columns by identity.
def date_column(field: "models.DateField[Any, Any]") -> Callable[[Any], str | None]:
    """Written as on a record's page, whatever the language."""

    @admin.display(description=str(field.verbose_name), ordering=field.name)
    def column(record: models.Model) -> str | None:
        value = getattr(record, field.name)
        return None if value is None else show(value)

    column.__name__ = field.name
    return column
