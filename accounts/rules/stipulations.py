"""Terms and quantities that a higher app lays over an account's own schedule."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple


class Stipulation(NamedTuple):
    """It holds on those of its days on which the account takes the schedule."""

    schedule: str
    start_date: date
    end_date: date | None
    inputs: dict[str, str | bool]
    negotiated: dict[str, str]
    may_exceed: list[str]
    """The lines whose negotiated rate stands even when the filed rate is lower."""
    relief: dict[str, str]
    """How much of a demand input is not charged for."""
    meter_key: int | None
    """A meter whose gas is billed under `meter_schedule` instead."""
    meter_schedule: str
    charged_once: list[str]
    """Charges that `meter_schedule` leaves out."""

    def holds_on(self, day: date) -> bool:
        return self.start_date <= day < (self.end_date or date.max)

    def has_the_terms_of(self, other: "Stipulation") -> bool:
        return self._replace(start_date=other.start_date, end_date=other.end_date) == other


class Dated(NamedTuple):
    """A day's share of a `quantity` input, or of the metered gas that another schedule bills."""

    date: date
    name: str
    """The input's, or that schedule's."""
    quantity: Decimal
    is_usage: bool = False
    """Then the quantity is in the unit of the stipulated schedule. Zero says that the day's gas
    is on record, and that none of it moves."""


def first_difference(old: Sequence[Stipulation], new: Sequence[Stipulation]) -> date | None:
    def terms_on(day: date, among: Sequence[Stipulation]) -> list[Stipulation]:
        held = (each for each in among if each.holds_on(day))
        return [each._replace(start_date=day, end_date=None) for each in held]

    edges = {day for each in (*old, *new) for day in (each.start_date, each.end_date) if day}
    return min((day for day in edges if terms_on(day, old) != terms_on(day, new)), default=None)
