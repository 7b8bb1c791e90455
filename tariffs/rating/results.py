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


class Share(NamedTuple):
    """How a part of a bill differs from a share of its period by days."""

    own: frozenset[str] = frozenset()
    """`usage`, and `quantity` inputs, whose figures are for the window and not the period."""
    relief: Mapping[str, Decimal] = MappingProxyType({})
    """How much of a demand input is not charged for."""
    omitted: frozenset[str] = frozenset()
    """Charges that another part of the bill makes."""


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
    share: Share | None = None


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


class FiledRate(NamedTuple):
    description: str
    unit: str
    rate: Decimal


class Rating(NamedTuple):
    lines: list[Line]
    inputs: dict[str, InputValue]
    """The inputs that the lines depend on, and no others."""
    versions: frozenset[str]
    """The book's dated versions that were applied."""

    @property
    def total(self) -> Decimal:
        return reduce(EXACT.add, [line.amount for line in self.lines], NO_MONEY)
