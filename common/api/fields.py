"""The parts of bodies. What comes in is taken as it is typed, and numbers stay exact."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Any, ClassVar

from django.db import models
from django.http import QueryDict
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request

from common.db.fields import MoneyField, QuantityField, RateField
from common.money import round_money, to_money
from common.numbers import plain, to_decimal
from common.refusals import Refusal

_NUMERAL = r"^-?[0-9]+(\.[0-9]+)?$"
_YEARS = range(1900, 2200)


class Number(serializers.Field):
    """Goes out as a string. Comes in as a string or as a JSON number."""

    example: ClassVar[str] = "1042"
    pattern: ClassVar[str] = _NUMERAL

    @staticmethod
    def is_numeral(text: str) -> bool:
        return bool(re.fullmatch(_NUMERAL, text))

    def convert(self, data: object) -> Decimal:
        return to_decimal(data, "It")

    def to_internal_value(self, data: object) -> Decimal:
        if isinstance(data, str) and not self.is_numeral(data):
            raise ValidationError(f"Write a plain number, such as {self.example}.")
        try:
            return self.convert(data)
        except Refusal as refusal:
            raise ValidationError(list(refusal.reasons)) from None

    def to_representation(self, value: Decimal) -> str:
        return plain(value)


class Money(Number):
    example = "84.20"

    def convert(self, data: object) -> Decimal:
        return to_money(data, "It")

    def to_representation(self, value: Decimal) -> str:
        return f"{round_money(value):f}"


class Text(serializers.CharField):
    """Never a JSON number, which would have lost an identifier's leading zeros."""

    def __init__(self, max_length: int = 200, **options: Any) -> None:
        options.setdefault("allow_blank", options.get("default") == "")
        super().__init__(max_length=max_length, **options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class Whole(serializers.IntegerField):
    def __init__(self, min_value: int = 0, max_value: int = 2**31 - 1, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **options)

    def to_internal_value(self, data: Any) -> int:
        is_form = isinstance(getattr(self.root, "initial_data", None), QueryDict)
        if isinstance(data, str) and not is_form:
            self.fail("invalid")
        return super().to_internal_value(data)


class Day(serializers.DateField):
    def __init__(self, **options: Any) -> None:
        super().__init__(input_formats=["%Y-%m-%d"], **options)

    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        _check_year(day)
        return day


@extend_schema_field({"type": "string", "pattern": "^[0-9]{2}:[0-9]{2}$", "example": "08:30"})
class Clock(serializers.TimeField):
    """A time of day where the utility is."""

    def __init__(self, **options: Any) -> None:
        super().__init__(format="%H:%M", input_formats=["%H:%M"], **options)


class Choice(serializers.ChoiceField):
    """Comes in as a member of the enumeration."""

    def __init__(self, members: Iterable[StrEnum], **options: Any) -> None:
        self._members = {member.value: member for member in members}
        super().__init__(list(self._members), **options)

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self._members:
            raise ValidationError(f"Choose one of: {', '.join(self._members)}.")
        return self._members[data]


class Moment(serializers.DateTimeField):
    """With its offset: a guess at the zone could change which fee applies."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            moment = datetime.fromisoformat(value.upper())
        except (AttributeError, ValueError):
            moment = None
        if moment is None or moment.utcoffset() is None:
            raise ValidationError("Give a time with its offset, as in 2026-03-02T09:30:00-05:00.")
        _check_year(moment)
        return moment


class Body(serializers.Serializer):
    """What a caller sends. A misspelt field is refused, so that its value is not lost unseen."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):
            raise ValidationError({name: ["There is no such field."] for name in sorted(unknown)})
        return super().to_internal_value(data)


class Record(serializers.ModelSerializer):
    """A row as the API shows it. Nothing is written through it."""

    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        MoneyField: Money,
        QuantityField: Number,
        RateField: Number,
        models.TimeField: Clock,
    }

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        for field in fields.values():
            field.read_only = True
        return fields


def parameter(request: Request, name: str, *, least: int, most: int) -> int | None:
    """A whole number from the query string."""
    if (text := request.query_params.get(name)) is None:
        return None
    if not re.fullmatch("[0-9]{1,19}", text) or not least <= int(text) <= most:
        raise ValidationError({name: f"Give a whole number from {least} to {most}."})
    return int(text)


def _check_year(day: date) -> None:
    if day.year not in _YEARS:
        raise ValidationError(f"The year must be from {_YEARS[0]} to {_YEARS[-1]}.")
