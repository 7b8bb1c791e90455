"""Pricing any period at one day's rates, as a rate case does."""

from datetime import date

from tariffs.book import Book
from tariffs.rating.engine import Tariff
from tariffs.rating.plans import InForce


class FixedTariff(Tariff):
    """One day's versions hold on every day. A period keeps its own length and seasons."""

    def __init__(self, book: Book, day: date) -> None:
        super().__init__(book)
        self._day = day

    def in_force(self, schedule: str, day: date) -> InForce:
        return super().in_force(schedule, self._day)
