"""What a list may be narrowed by in its address.

Django allows any of a model's own columns, and a test for rows that point at it. By trying
`?patient__startswith=` or `?holds__isnull=`, a person could learn what no page shows them.
"""

from collections.abc import Iterable
from typing import Any, NoReturn

from django.core.exceptions import FieldDoesNotExist, PermissionDenied
from django.db import models
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from common.staff.lists import date_column

_FREE_FORM = (models.CharField, models.TextField, models.JSONField, models.BinaryField)


class GuardedAdmin(ModelAdmin):  # type: ignore[misc]
    """The base of every list. None has bulk actions."""

    actions = None
    linked_by: tuple[str, ...] = ()
    """Lookups that links use, beyond the list's own columns and filters."""

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return self._with_iso_dates(super().get_list_display(request))

    def get_list_display_links(self, request: HttpRequest, list_display: Any) -> list[Any] | None:
        links = super().get_list_display_links(request, list_display)
        return None if links is None else self._with_iso_dates(links)

    def history_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> NoReturn:
        """A record's changes are on its own page."""
        raise PermissionDenied

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest) -> bool:
        if "\0" in value or lookup.endswith("regex"):
            return False
        if lookup in self.linked_by:
            return True
        is_shown = self._is_shown(lookup.partition("__")[0], value, request)
        return is_shown and bool(super().lookup_allowed(lookup, value, request))

    def _with_iso_dates(self, columns: Iterable[Any]) -> list[Any]:
        dates = {f.name: f for f in self.opts.fields if isinstance(f, models.DateField)}
        return [date_column(dates[each]) if each in dates else each for each in columns]

    def _is_shown(self, name: str, value: str, request: HttpRequest) -> bool:
        filters = (_path_of(each).partition("__")[0] for each in self.get_list_filter(request))
        if name in {*filters, *self.get_list_display(request), "pk"}:
            return True
        try:
            field = self.opts.get_field(name)
        except FieldDoesNotExist:
            return True  # A filter's own parameter, or a mistake that the list reports itself.
        if not field.concrete or field.many_to_many:
            return False
        return not isinstance(field, _FREE_FORM) or bool(field.choices) or not value


def _path_of(list_filter: Any) -> str:
    first = list_filter[0] if isinstance(list_filter, tuple | list) else list_filter
    return first if isinstance(first, str) else first.parameter_name or ""
