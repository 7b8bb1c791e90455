"""The typical-bill table of a rate filing: a month's bill at each rung of a ladder of use."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from billing.rules.distributions import percentile
from billing.rules.parts import Part
from billing.rules.replaying import RateCase
from billing.rules.rerating import Billed
from common.numbers import QUANTITY_PLACES, round_to
from common.periods import Period
from common.units import Unit, convert
from tariffs.book import Book
from tariffs.rating import Line, Service, Tariff

MONTH_DAYS = 30
_RUNGS = (5, 25, 50, 75, 95)


class Rung(NamedTuple):
    season: str
    percentile: int
    usage: Decimal
    present: Decimal
    proposed: Decimal


def usage_levels(bill: Billed) -> Iterator[tuple[str, Unit, Decimal]]:
    """Each schedule's gas to two figures, in its own unit unless that needs a heat content."""
    gas: dict[str, Decimal] = defaultdict(Decimal)
    for part in bill.parts:
        earlier = gas[part.schedule] if part.is_portion else 0
        gas[part.schedule] = earlier + (bill.usage if part.usage is None else part.usage)
    for schedule, used in gas.items():
        own = bill.tariff.book.nearest_schedule(schedule, bill.priced_on).unit
        unit = own if own.is_volume == bill.unit.is_volume else bill.unit
        level = convert(used, bill.unit, unit)
        yield schedule, unit, round_to(level, min(1 - level.adjusted(), QUANTITY_PLACES))


def ladder(
    case: RateCase,
    part: Part,
    customer_class: str,
    unit: Unit,
    bills_by_level: Mapping[Decimal, int],
    seasons: Mapping[str, date],
) -> list[Rung]:
    """At filed rates, with the part's inputs. Seasons are told apart only if they matter."""
    levels = {percentile(bills_by_level, rank): rank for rank in _RUNGS}
    totals = {
        season: [
            case.compare([part], customer_class, partial(_month, day, usage, unit)).totals()
            for usage in levels
        ]
        for season, day in seasons.items()
    }
    first, *others = totals.values()
    if all(each == first for each in others):
        totals = {"": first}
    return [
        Rung(season, rank, usage, *pair)
        for season, pairs in totals.items()
        for (usage, rank), pair in zip(levels.items(), pairs, strict=True)
    ]


def days_in_each_season(present: Book, proposed: Book, day: date) -> dict[str, date]:
    """A month that the draft moves to another season counts as a season of its own."""
    found: dict[str, date] = {}
    for month in range(1, 13):
        names = dict.fromkeys(
            name
            for book in (present, proposed)
            for name, months in book.seasons.items()
            if month in months
        )
        found.setdefault(" to ".join(names), date(day.year, month, 1))
    return found


def _month(day: date, usage: Decimal, unit: Unit, tariff: Tariff, part: Part) -> list[Line]:
    period = Period(day, day + timedelta(days=1))
    service = Service(part.schedule, period, usage, unit, part.inputs, day)
    return tariff.rate_stretched(service, MONTH_DAYS)
