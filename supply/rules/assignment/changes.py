"""Sharing customers among suppliers, and the day from which a new supplier serves."""

import hashlib
from collections import Counter
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from enum import StrEnum
from itertools import cycle
from typing import NamedTuple

from common.periods import add_months
from supply.rules.assignment.cycle_months import first_of_month
from tariffs.book.supplier_assignment import Reassignment

_DAY = timedelta(days=1)


class Cause(StrEnum):
    ASSIGNED = "assigned"
    SUPPLIER_LEFT = "supplier-left"
    DRAWN = "drawn"
    CHOSEN = "chosen"
    NEW_OCCUPANT = "new-occupant"
    EARLIER_SYSTEM = "earlier-system"


class Stretch(NamedTuple):
    """An account's days on one supply schedule, with one supplier."""

    schedule: str
    supplier: str
    start_date: date
    end_date: date | None

    def is_like(self, other: "Stretch") -> bool:
        same_supplier = self.supplier.casefold() == other.supplier.casefold()
        return same_supplier and self.schedule == other.schedule


class Billed(NamedTuple):
    end_date: date
    priced_on: date


class Supply(NamedTuple):
    """One account's supply and its issued bills, each oldest first."""

    start_date: date
    stretches: Sequence[Stretch]
    bills: Sequence[Billed]

    @property
    def billed_until(self) -> date:
        return self.bills[-1].end_date if self.bills else self.start_date

    def unbilled(self) -> list[Stretch]:
        return [each for each in self.stretches if (each.end_date or date.max) > self.billed_until]

    def next_cycle(self, today: date) -> date:
        """The month of the next bill, given that today's bills have been issued."""
        last = self.bills[-1].priced_on if self.bills else self.start_date
        return max(first_of_month(today + _DAY), add_months(first_of_month(last), 1))

    def first_day_for(self, month: date) -> date:
        """Where that cycle's period starts. Long unbilled days stay with who supplied them."""
        is_behind = self.billed_until < add_months(month, -2)
        return add_months(month, -1) if is_behind else self.billed_until

    def periods_billed(self, stretch: Stretch) -> int:
        """A part of a period counts as one."""
        return sum(bill.end_date > stretch.start_date for bill in self.bills)

    def ends_with_this_period(self, stretch: Stretch) -> bool:
        return (stretch.end_date or date.max) <= add_months(self.billed_until, 1)


def join_stretches(spans: Sequence[Stretch]) -> list[Stretch]:
    """A change of other terms, such as the tax, does not start the count again."""
    joined: list[Stretch] = []
    for span in spans:
        if joined and joined[-1].is_like(span) and joined[-1].end_date == span.start_date:
            joined[-1] = joined[-1]._replace(end_date=span.end_date)
        else:
            joined.append(span)
    return joined


def is_due_for_draw(terms: Reassignment, supply: Supply, since: date, month: date) -> bool:
    """Whether service since that day makes enough months by the start of that month's cycle."""
    earlier = [bill.end_date for bill in supply.bills if bill.priced_on < month]
    reached = max([*earlier, add_months(month, -1)]) + timedelta(days=terms.leeway_days)
    return add_months(since, terms.after_months) <= reached


class Rota:
    """Gives each customer to whoever has had fewest that month, and then fewest of all."""

    def __init__(self, names: Collection[str], this_month: Counter[str], ever: Counter[str]):
        self._names, self._this_month, self._ever = names, this_month, ever

    def take_turn(self) -> str:
        """Empty if no supplier can take a customer."""
        name = min(self._names, key=lambda n: (self._this_month[n], self._ever[n], n), default="")
        self._this_month[name] += 1
        self._ever[name] += 1
        return name


def draw_suppliers(seed: str, accounts: Collection[str], names: Collection[str]) -> dict[str, str]:
    """Shuffles both by SHA-256 and deals in turn, so that anyone can repeat it from the seed."""

    def lot(text: str) -> bytes:
        return hashlib.sha256(f"{seed}:{text}".encode()).digest()

    return dict(zip(sorted(accounts, key=lot), cycle(sorted(names, key=lot)), strict=False))
