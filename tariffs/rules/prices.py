"""Finding the published prices that hold on a day."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from common.periods import Period
from tariffs.book import Book


class PublishedPrice(NamedTuple):
    series: str
    supplier: str
    effective_date: date
    value: Decimal
    end_date: date | None = None


class PriceList:
    """One utility's prices. Each holds from its date until the next in its series, or its end.

    Suppliers' names are matched whatever their case.
    """

    def __init__(self, book: Book, prices: Iterable[PublishedPrice]) -> None:
        self._book = book
        self._series: dict[tuple[str, str], list[PublishedPrice]] = defaultdict(list)
        self._worked_out_by_supplier: dict[str, set[Period]] = defaultdict(set)
        for price in sorted(prices, key=lambda price: price.effective_date):
            if price.series in book.inputs:
                self._series[price.series, price.supplier.casefold()].append(price)
            if price.supplier and price.end_date:
                days = Period(price.effective_date, price.end_date)
                self._worked_out_by_supplier[price.series].add(days)
        self._found: dict[tuple[object, ...], dict[str, Decimal]] = {}

    def changes(self, supplier: str) -> list[date]:
        """The days on which a new price splits a period; none if the bill's date decides."""
        if self._book.rate_changes == "bill-date":
            return []
        return [
            price.effective_date
            for (series, owner), prices in self._series.items()
            if owner in ("", supplier.casefold()) and self._book.inputs[series].as_of == "book"
            for price in prices
        ]

    def days(self, *, billed_on: date, period: Period, window: Period) -> dict[str, date]:
        """For each `as_of` that an input may have, the day whose price it takes."""
        by_bill_date = self._book.rate_changes == "bill-date"
        return {
            "book": billed_on if by_bill_date else window.start,
            "bill-date": billed_on,
            "period-end": period.end - timedelta(days=1),
        }

    def values(
        self, *, supplier: str, billed_on: date, period: Period, window: Period
    ) -> dict[str, Decimal]:
        days = self.days(billed_on=billed_on, period=period, window=window)
        key = (supplier, *days.values())
        if key not in self._found:
            self._found[key] = self._find(supplier, days)
        return self._found[key]

    def _find(self, supplier: str, days: dict[str, date]) -> dict[str, Decimal]:
        found = {}
        for name, spec in self._book.inputs.items():
            day = days[spec.as_of]
            own = self._latest(name, supplier, day) if supplier else None
            if price := own or self._for_all(name, day):
                found[name] = price
        for name, whole in list(found.items()):
            parts = (found[part] for part in self._book.inputs[name].parts if part in found)
            if any(part.effective_date > whole.effective_date for part in parts):
                del found[name]
        return {name: self._book.inputs[name].rounded(each.value) for name, each in found.items()}

    def _for_all(self, series: str, day: date) -> PublishedPrice | None:
        """An old one never stands in on a day for which the series is worked out by supplier."""
        if any(start <= day < end for start, end in self._worked_out_by_supplier[series]):
            return None
        return self._latest(series, "", day)

    def _latest(self, series: str, supplier: str, day: date) -> PublishedPrice | None:
        prices = self._series.get((series, supplier.casefold()), [])
        index = bisect_right(prices, day, key=lambda price: price.effective_date)
        latest = prices[index - 1] if index else None
        return latest if latest and day < (latest.end_date or date.max) else None
