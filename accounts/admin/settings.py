"""Tables that staff may edit directly, since no bill depends on their past values."""

from datetime import date
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.template.defaultfilters import pluralize

from accounts.models import Cycle, Route, Temperature
from accounts.operations.weather import delete_weather
from common.numbers import plain
from common.staff import fields
from common.staff.editing import EditableAdmin
from common.staff.jobs import Job
from common.staff.records import RecordAdmin


class OfOneUtility(EditableAdmin):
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


class _DeleteWeather(Job[None]):
    title = "Delete days"
    permission = "accounts.delete_temperature"
    explanation = "Then load the right figures."

    station = forms.ChoiceField()
    first = fields.day("First day")
    last = fields.day("Last day")
    reason = fields.reason()

    def prepare(self) -> None:
        stations = Temperature.objects.order_by("station").values_list("station", "station")
        self.offer("station", list(stations.distinct()))

    def perform(self, station: str, first: date, last: date, reason: str) -> str:
        count = delete_weather(station, first, last)
        return f"Deleted {count} day{pluralize(count)} of {station}, {first} through {last}."


@admin.register(Temperature)
class TemperatureAdmin(RecordAdmin):
    """Weather is loaded from a table. A wrong day is deleted here and loaded again."""

    list_display = ("date", "station", "fahrenheit")
    list_display_links = None
    list_filter = ("station",)
    date_hierarchy = "date"
    ordering = ("-date", "station")
    list_jobs = (_DeleteWeather,)

    @admin.display(description="Mean °F")
    def fahrenheit(self, day: Temperature) -> str:
        return plain(day.mean)
