"""Which published prices the next bills will want and not find."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from accounts.rules.cycles import ReadingSchedule
from common.periods import Period
from common.refusals import Refusal
from common.units import Unit
from tariffs.rating import Tariff
from tariffs.rules.prices import PriceList

_DAY = timedelta(days=1)


class Prospect(NamedTuple):
    """A schedule on the next bill of some accounts that are alike in the prices they need."""

    schedule: str
    supplier: str
    choices: frozenset[tuple[str, str | bool]]
    own: frozenset[str]
    """The inputs for which they have values of their own."""
    unit: Unit | None
    cycle: ReadingSchedule | None
    since: date
    """Where the last bill ended."""
    start: date
    end: date | None

    def next_period(self, today: date) -> Period:
        """With no cycle, a read may close it on any day."""
        end = self.cycle.next_read(self.since) if self.cycle else max(today, self.since + _DAY)
        return Period(self.since, end)


class MissingPrice(NamedTuple):
    series: str
    day: date
    """The first for which it is wanted."""
    schedules: list[str]
    suppliers: list[str]


def missing_prices(
    tariff: Tariff, prices: PriceList, prospects: Iterable[Prospect], today: date
) -> list[MissingPrice]:
    days: dict[str, date] = {}
    wanting: dict[str, set[Prospect]] = defaultdict(set)
    for prospect in prospects:
        # A schedule with no rate in force is held for that, which no price would mend.
        with suppress(Refusal):
            for series, day in _gaps(tariff, prices, prospect, today):
                days[series] = min(day, days.get(series, day))
                wanting[series].add(prospect)
    return [
        MissingPrice(
            series,
            day,
            sorted({each.schedule for each in wanting[series]}),
            sorted({each.supplier for each in wanting[series]} - {""}),
        )
        for series, day in sorted(days.items())
    ]


def _gaps(
    tariff: Tariff, prices: PriceList, prospect: Prospect, today: date
) -> Iterator[tuple[str, date]]:
    book, period = tariff.book, prospect.next_period(today)
    billed_on = max(today, period.end)
    days = period.overlap(prospect.start, prospect.end)
    for window in days.split(prices.changes(prospect.supplier)) if days else ():
        found = prices.values(
            supplier=prospect.supplier, billed_on=billed_on, period=period, window=window
        )
        wanted_on = prices.days(billed_on=billed_on, period=period, window=window)
        last_rate_day = billed_on if book.rate_changes == "bill-date" else window.end - _DAY
        for rate_day in sorted({wanted_on["book"], last_rate_day}, reverse=True):
            for series in tariff.lacking_prices(
                prospect.schedule,
                rate_day,
                choices=dict(prospect.choices),
                known={*found, *prospect.own},
                unit=prospect.unit,
            ):
                yield series, wanted_on[book.inputs[series].as_of]
