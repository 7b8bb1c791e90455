"""The part of a book that governs the quality of gas, and the testing of local deliveries."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from common.refusals import Refusal
from tariffs.book.versions import (
    Code,
    Count,
    Day,
    NonNegative,
    Number,
    Part,
    Positive,
    Text,
    Version,
    version_on,
)

QualityUnit = Literal[
    "Btu/scf",
    "MJ/m³",
    "%",
    "ppmv",
    "ppbv",
    "gr/100 scf",
    "lb/MMscf",
    "mg/m³",
    "mg Si/m³",
    "µg/m³",
    "°F",
    "°C",
    "per 100 scf",
]


class Method(StrEnum):
    FIELD = "field"
    LAB = "lab"


class Basis(StrEnum):
    DRY = "dry"
    SATURATED = "saturated"


class QualityParameter(Part):
    name: Text
    aliases: tuple[Text, ...] = ()
    unit: QualityUnit
    low: Number | None = None
    high: Number | None = None
    strict: StrictBool = False
    """The filing writes `<`, so a value at `high` fails."""
    basis: Basis | None = None
    """What the limits are for. A result on the other basis is converted."""
    qualitative: StrictBool = False
    """A finding of pass or fail may stand in place of a number."""
    filter_microns: NonNegative | None = None
    """A filter this fine stands in place of the test."""
    parts: tuple[Code, ...] = ()
    """The parameters that add up to this one."""
    methods: Annotated[tuple[Method, ...], Field(min_length=1)]
    origins: tuple[Code, ...]
    """The origins of gas that must be tested for it."""
    agreement: Literal["lower", "any"] | None = None
    """Which other limit the utility and a deliverer may agree on."""
    agreement_years: Count = 0
    """How long the deliverer must have delivered, by `agreement_years_by`, to agree on one."""
    agreement_years_by: Day | None = None

    @model_validator(mode="after")
    def _can_be_judged(self) -> Self:
        if self.low is None and self.high is None and not self.qualitative:
            raise ValueError("give a low or a high limit, or mark it qualitative")
        if self.low is not None and self.high is not None and self.low > self.high:
            raise ValueError(f"low, {self.low}, is above high, {self.high}")
        if self.strict and self.high is None:
            raise ValueError("strict needs a high limit")
        if bool(self.agreement_years) != bool(self.agreement_years_by):
            raise ValueError("agreement_years and agreement_years_by go together")
        return self


class QualityTesting(Part):
    lab_months: Positive
    """Between lab tests."""
    retest_months: Positive
    """Between lab tests of a parameter that has failed one."""
    passes_in_a_row: Positive
    """The retests that end retesting."""
    notice_business_days: Count
    silent_hours: Positive
    """An analyser that sends nothing for longer counts as silent."""


class ReceiptMeters(Part):
    tolerance_percent: NonNegative
    adjustment_days: Count
    """How far before the request for a test volumes may be estimated again."""
    chart_years: Count


class ReferenceConditions(Part):
    """What a standard cubic foot is."""

    psia: NonNegative
    fahrenheit: NonNegative
    water_vapor_psia: NonNegative
    """The vapour pressure of water at that temperature."""

    @model_validator(mode="after")
    def _leaves_room_for_gas(self) -> Self:
        if self.water_vapor_psia >= self.psia:
            raise ValueError("water_vapor_psia must be less than psia")
        return self


class GasQuality(Version):
    heating_floor: NonNegative
    """Btu per cubic foot, for any gas delivered to customers."""
    determination_basis: Basis
    """Of the Btu determination at a receipt point."""
    deviation_factors: dict[Code, Text]
    """What must be weighed before gas is accepted outside the limits."""
    end_user_schedules: tuple[Code, ...]
    """Whoever burns locally delivered gas must be on one of these."""
    origins: dict[Code, Text]
    conditions: ReferenceConditions
    testing: QualityTesting
    meters: ReceiptMeters
    parameters: dict[Code, QualityParameter]

    @model_validator(mode="after")
    def _names_what_it_has(self) -> Self:
        for code, parameter in self.parameters.items():
            for origin in parameter.origins:
                if origin not in self.origins:
                    raise ValueError(f"{code} names the unknown origin {origin!r}")
            for part in parameter.parts:
                if part == code or part not in self.parameters:
                    raise ValueError(f"{code} has the part {part!r}, which is no other parameter")
                if self.parameters[part].unit != parameter.unit:
                    raise ValueError(f"{code} and its part {part} must have the same unit")
        return self

    def check_origin(self, origin: str) -> None:
        if origin not in self.origins:
            raise Refusal(f"The origin must be one of {', '.join(self.origins)}, not {origin!r}.")


def quality_terms_on(versions: Sequence[GasQuality], day: date) -> GasQuality:
    if (terms := version_on(versions, day)) is None:
        raise Refusal(f"The tariff book has no terms for gas quality on {day}.")
    return terms
