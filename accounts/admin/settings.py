"""Tables that staff may edit directly, since no bill depends on their past values."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from unfold.admin import ModelAdmin

from accounts.models import Cycle, Route, Temperature
from common.numbers import plain


class OfOneUtility(ModelAdmin):  # type: ignore[misc]
    list_filter: tuple[str, ...] = ("utility",)
    list_select_related = ("utility",)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("utility",) if obj else ()


@admin.register(Cycle)
class CycleAdmin(OfOneUtility):
    list_display = ("code", "utility", "read_day", "window_days", "grace_days")


@admin.register(Route)
class RouteAdmin(OfOneUtility):
    list_display = ("code", "utility", "description")


@admin.register(Temperature)
class TemperatureAdmin(ModelAdmin):  # type: ignore[misc]
    """Weather is loaded from a table. A wrong day is deleted here and loaded again."""

    list_display = ("date", "station", "fahrenheit")
    list_filter = ("station",)
    date_hierarchy = "date"
    ordering = ("-date", "station")

    @admin.display(description="Mean °F")
    def fahrenheit(self, day: Temperature) -> str:
        return plain(day.mean)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
