"""An account's usage beside the temperature: as a chart, and as a table for a spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from django.utils import dateformat

from accounts.rules.weather import Climate
from billing.documents import wording
from billing.documents.chart import short
from billing.queries.usage import Metered
from common.exports import Export
from common.numbers import EXACT, round_to
from common.units import Unit, approximate

# In pixels from the top. Across, all is in percent, so that text keeps its size on any screen.
_WARMEST, _COLDEST, _GAP, _TALLEST, _LABEL = 20, 76, 30, 120, 16
_FEWEST_SLOTS = 6


class Column(NamedTuple):
    metered: Metered
    month: str
    year: str
    """Only where it changes."""
    gas: str
    short_gas: str
    degrees: int | None
    middle: Decimal
    left: Decimal
    top: int
    height: int
    degrees_y: int | None


@dataclass(frozen=True)
class UsageChart:
    unit: Unit
    scale: str
    columns: list[Column]
    bar_width: Decimal
    floor: int
    is_converted: bool
    """Whether any bar crosses between volume and energy, which is only approximate."""

    @property
    def has_weather(self) -> bool:
        return any(each.degrees is not None for each in self.columns)

    @property
    def has_estimates(self) -> bool:
        return any(each.metered.estimated for each in self.columns)

    def joins(self) -> list[tuple[Column, Column]]:
        """The temperature's line is broken where there is no record."""
        return [(a, b) for a, b in pairwise(self.columns) if None not in (a.degrees, b.degrees)]


def against_temperature(history: Sequence[Metered], climate: Climate) -> UsageChart:
    """Takes at least one period, oldest first. Each is named for its last read, as on a bill."""
    unit = history[-1].unit
    used = [approximate(each.quantity, each.unit, unit) for each in history]
    means = [climate.mean_temperature(each.period) for each in history]
    temperatures = [None if mean is None else wording.degrees(mean, unit) for mean in means]
    known = [each for each in temperatures if each is not None]
    floor = (_COLDEST + _GAP if known else _LABEL) + _TALLEST
    slot = Decimal(100) / max(len(history), _FEWEST_SLOTS)
    columns, year = [], None
    for index, (metered, gas, degrees) in enumerate(zip(history, used, temperatures, strict=True)):
        day = metered.period.end
        height = int(round_to(gas * _TALLEST / max(used), 0)) if gas > 0 else 0
        columns.append(
            Column(
                metered=metered,
                month=dateformat.format(day, "M"),
                year="" if day.year == year else str(day.year),
                gas=wording.gas(round_to(metered.quantity, 2), metered.unit),
                short_gas=short(gas),
                degrees=degrees,
                middle=round_to(slot * index + slot / 2, 2),
                left=round_to(slot * index + slot / 6, 2),
                top=floor - height,
                height=height,
                degrees_y=None if degrees is None else _level(degrees, known),
            )
        )
        year = day.year
    is_converted = any(each.unit.is_volume != unit.is_volume for each in history)
    scale = wording.temperature_scale(unit)
    return UsageChart(unit, scale, columns, round_to(slot * 2 / 3, 2), floor, is_converted)


def usage_table(history: Sequence[Metered], climate: Climate, currency: str) -> Export:
    def row(each: Metered) -> list[object]:
        mean = climate.mean_temperature(each.period)
        degree_days = climate.recorded_degree_days(each.period)
        return [
            *(*each.period, each.period.days, each.quantity.normalize(EXACT), each.unit.value),
            "estimated" if each.estimated else "actual",
            *(None if figure is None else round_to(figure, 1) for figure in (mean, degree_days)),
            *(each.charges, currency if each.bill else None, each.bill),
        ]

    headers = (
        *("start", "end", "days", "usage", "unit", "read_type"),
        *("mean_temperature_f", "degree_days", "charges", "currency", "bill"),
    )
    return Export(headers, lambda: map(row, history))


def _level(degrees: int, among: list[int]) -> int:
    span = max(among) - min(among) or 1
    return _COLDEST - (degrees - min(among)) * (_COLDEST - _WARMEST) // span
