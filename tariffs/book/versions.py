"""What every part of a book is built from: strict values and dated versions."""

from collections.abc import Sequence
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, StringConstraints

from common.numbers import to_decimal
from common.refusals import Refusal
from common.units import Unit, parse_unit

CODE_PATTERN = r"^[a-z0-9][a-z0-9_-]*$"


class CustomerClass(StrEnum):
    RESIDENTIAL = "residential"
    COMMERCIAL = "commercial"
    INDUSTRIAL = "industrial"
    PUBLIC = "public"


def read_number(value: object) -> Decimal:
    if isinstance(value, str):
        raise ValueError(f"write a number without quotes, not {value!r}")
    try:
        return to_decimal(value, "this")
    except Refusal as refusal:
        raise ValueError(refusal) from None


def _read_amount(value: object) -> Decimal:
    if (number := read_number(value)) < 0:
        raise ValueError(f"cannot be negative, but is {number}")
    return number


def _read_unit(value: object) -> Unit:
    try:
        return parse_unit(value)
    except Refusal as refusal:
        raise ValueError(refusal) from None


Number = Annotated[Decimal, PlainValidator(read_number)]
NonNegative = Annotated[Decimal, PlainValidator(_read_amount)]
GasUnit = Annotated[Unit, PlainValidator(_read_unit)]
Count = Annotated[int, Field(strict=True, ge=0, le=100_000)]
Positive = Annotated[int, Field(strict=True, ge=1, le=100_000)]
Month = Annotated[int, Field(strict=True, ge=1, le=12)]
Places = Annotated[int, Field(strict=True, ge=0, le=6)]
Day = Annotated[date, Field(strict=True)]
TimeOfDay = Annotated[time, Field(strict=True)]
Code = Annotated[str, StringConstraints(pattern=CODE_PATTERN, max_length=48)]
Text = Annotated[str, StringConstraints(pattern=r"^[^\x00]+$", max_length=200)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    assumed: str = ""
    """A reading that the filing does not confirm, in words for the utility to check."""


class Version(Part):
    effective: Day
    until: Day | None = None
    """The last day in force. Without it, a version lasts until the next one."""
    revision: Positive = 1
    """A higher revision replaces a mistaken version that has the same effective date."""
    source: Text


V = TypeVar("V", bound=Version)


def version_on(versions: Sequence[V], day: date) -> V | None:
    started = (version for version in versions if version.effective <= day)
    latest = max(started, key=lambda version: (version.effective, version.revision), default=None)
    if latest is None or (latest.until is not None and latest.until < day):
        return None
    return latest
