"""Decimal fields that stay exact on every database. SQLite keeps `decimal` columns as floats."""

from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from django import forms
from django.db import models

from common.numbers import EXACT, ONE, QUANTITY_PLACES, plain

if TYPE_CHECKING:
    _Field = models.Field[Any, Any]
else:
    _Field = models.Field


class _DecimalField(_Field):
    empty_strings_allowed = False

    def to_python(self, value: Any) -> Decimal | None:
        if isinstance(value, float):
            raise TypeError(f"{self} takes a Decimal, never a float.")
        return None if value is None else Decimal(value)

    def formfield(self, *args: Any, **kwargs: Any) -> forms.Field | None:
        return super().formfield(**{"form_class": forms.DecimalField, **kwargs})


class ScaledField(_DecimalField):
    """A Decimal in Python and an integer in the database, so that sums are exact."""

    places: ClassVar[int]

    @cached_property
    def _step(self) -> Decimal:
        return ONE.scaleb(-self.places)

    def get_internal_type(self) -> str:
        return "BigIntegerField"

    def get_prep_value(self, value: Any) -> int | None:
        number = value if isinstance(value, Decimal) else self.to_python(value)
        if number is None:
            return None
        scaled = number.scaleb(self.places, EXACT)
        whole = int(scaled)
        if whole != scaled:
            raise ValueError(f"{self} holds {self.places} decimal places; round {value} first.")
        return whole

    def from_db_value(self, value: int | Decimal | None, *_: object) -> Decimal | None:
        return None if value is None else self._step * value


class MoneyField(ScaledField):
    places = 2


class QuantityField(ScaledField):
    places = QUANTITY_PLACES


class RateField(_DecimalField):
    """Any number of places, kept as text. The database cannot add or sort it."""

    def get_internal_type(self) -> str:
        return "TextField"

    def get_prep_value(self, value: Any) -> str | None:
        number = self.to_python(value)
        return None if number is None else plain(number)

    def from_db_value(self, value: str | None, *_: object) -> Decimal | None:
        return None if value is None else Decimal(value)
