"""The median of suppliers' offers, and what each supplier's customers pay."""

from collections.abc import Callable, Mapping
from decimal import Decimal, localcontext
from statistics import median, median_high, median_low
from typing import NamedTuple

from common.numbers import EXACT, plain
from tariffs.book.supplier_assignment import Median

LowestOffers = Mapping[str, Decimal | None]
"""By participating supplier. None for one that posted no offer."""

_MEDIANS: dict[str, Callable[[list[Decimal]], Decimal]] = {
    "mean": median,
    "lower": median_low,
    "higher": median_high,
}


class MonthsPrices(NamedTuple):
    median: Decimal
    prices: dict[str, Decimal | None]
    """None where the book holds the bills of a supplier that has no offer."""


def work_out(terms: Median, offers: LowestOffers) -> MonthsPrices | None:
    """None for a month in which no participant posted an offer."""
    if not (posted := [offer for offer in offers.values() if offer is not None]):
        return None
    with localcontext(EXACT):
        middle = _MEDIANS[terms.even_count](posted)
    without = price_without_offer(terms, middle)
    prices = {
        name: without if offer is None else min(offer, middle) for name, offer in offers.items()
    }
    return MonthsPrices(middle, prices)


def price_without_offer(terms: Median, middle: Decimal) -> Decimal | None:
    return middle if terms.no_offer == "median" else None


def what_changes(terms: Median, before: LowestOffers, after: LowestOffers) -> str:
    """The figure that customers would see move, in words. Empty if there is none."""
    old, new = work_out(terms, before), work_out(terms, after)
    if old is None or new is None:
        return "set the month's median" if new else "leave the month with no median"
    if new.median != old.median:
        return f"move the median from {plain(old.median)} to {plain(new.median)}"
    for name, price in new.prices.items():
        was = old.prices.get(name, price_without_offer(terms, old.median))
        if was is not None and price != was:
            return f"move its price from {plain(was)} to {plain(price) if price else 'none'}"
    return ""
