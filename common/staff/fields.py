"""Form fields that jobs share."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils import timezone

from common.numbers import QUANTITY_PLACES, plain

DATE_RANGE = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2199, 12, 31))]

_TO_THE_MINUTE = "%Y-%m-%dT%H:%M"


@dataclass(frozen=True)
class Fieldset:
    """A part of a long form, which lists them all in a method named `fieldsets`."""

    title: str
    fields: Sequence[forms.BoundField]
    folds: bool = False
    in_threes: bool = False
    """Set as rows of three, like the lines of an invoice."""

    def is_in_use(self) -> bool:
        """One that folds stays open while it holds more than its defaults."""
        return any(f.errors or (f.value() and f.field.initial is None) for f in self.fields)


class Moment(forms.DateTimeField):
    """A time on the clocks of one zone. Left as it was offered, it keeps its seconds."""

    def __init__(self, zone: tzinfo, **options: Any) -> None:
        widget = forms.DateTimeInput(attrs={"type": "datetime-local"}, format=_TO_THE_MINUTE)
        super().__init__(widget=widget, **options)
        self._zone = zone

    def prepare_value(self, value: Any) -> Any:
        is_moment = isinstance(value, datetime)
        return value.astimezone(self._zone).strftime(_TO_THE_MINUTE) if is_moment else value

    def to_python(self, value: Any) -> Any:
        if self.initial and value == self.prepare_value(self.initial):
            return self.initial
        with timezone.override(self._zone):
            return super().to_python(value)

    def validate(self, value: Any) -> None:
        super().validate(value)
        for check in DATE_RANGE if value else ():
            check(value.date())


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class Files(forms.Field):
    """Any number of uploads. Whatever takes them judges what is in them."""

    widget = _FilesInput


class _Number(forms.DecimalField):
    def prepare_value(self, value: Any) -> Any:
        is_padded = isinstance(value, Decimal) and self.decimal_places != 2
        return plain(value) if is_padded else value


def day(label: str, **options: Any) -> forms.DateField:
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(label=label, widget=widget, validators=DATE_RANGE, **options)


def clock(label: str, **options: Any) -> forms.TimeField:
    widget = forms.TimeInput(attrs={"type": "time"}, format="%H:%M")
    return forms.TimeField(label=label, widget=widget, **options)


def amount(label: str, **options: Any) -> forms.DecimalField:
    return _Number(label=label, max_digits=14, decimal_places=2, **options)


def quantity(label: str, **options: Any) -> forms.DecimalField:
    places = QUANTITY_PLACES
    return _Number(
        label=label, max_digits=12 + places, decimal_places=places, min_value=0, **options
    )


def rate(label: str, **options: Any) -> forms.DecimalField:
    return _Number(label=label, max_digits=24, decimal_places=12, **options)


def text(label: str, max_length: int = 200, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=max_length, **options)


def tick(label: str, **options: Any) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False, **options)


def reason(label: str = "Reason", **options: Any) -> forms.CharField:
    widget = forms.Textarea(attrs={"rows": 2})
    return forms.CharField(label=label, max_length=1000, widget=widget, **options)
