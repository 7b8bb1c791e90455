"""What the engine takes and gives."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from functools import reduce
from types import MappingProxyType
from typing import NamedTuple

from common.money import NO_MONEY
from common.numbers import EXACT
from common.periods import Period
from common.units import Unit
from tariffs.book import Category

InputValue = Decimal | bool | str
Inputs = Mapping[str, InputValue]


class Service(NamedTuple):
    """Gas delivered under one schedule."""

    schedule: str
    period: Period
    usage: Decimal
    unit: Unit
    inputs: Inputs
    billed_on: date
    negotiated: Mapping[str, Decimal] = MappingProxyType({})
    """Rates agreed with this account, by line code."""
    window: Period | None = None
    """The days to price, when the schedule or its inputs held for only part of the period."""


class Line(NamedTuple):
    code: str
    description: str
    quantity: Decimal
    unit: str
    rate: Decimal
    amount: Decimal
    source: str
    category: Category
    note: str = ""


class Rating(NamedTuple):
    lines: list[Line]
    inputs: dict[str, InputValue]
    """The inputs that the lines depend on, and no others."""
    versions: frozenset[str]
    """The book's dated versions that were applied."""

    @property
    def total(self) -> Decimal:
        return reduce(EXACT.add, (line.amount for line in self.lines), NO_MONEY)
