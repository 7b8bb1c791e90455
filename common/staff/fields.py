"""Form fields that jobs share."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator

from common.numbers import QUANTITY_PLACES, plain

_DATE_RANGE = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2199, 12, 31))]


class _Number(forms.DecimalField):
    def prepare_value(self, value: Any) -> Any:
        is_padded = isinstance(value, Decimal) and self.decimal_places != 2
        return plain(value) if is_padded else value


def day(label: str, **options: Any) -> forms.DateField:
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(label=label, widget=widget, validators=_DATE_RANGE, **options)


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
