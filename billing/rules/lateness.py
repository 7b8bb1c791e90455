"""Which bills were paid late, going by dates alone.

The ledger matches money to debts in the order in which it was entered. Here an account's history
is played again in the order in which it happened, so the answer never depends on when a payment
was entered, or on when anybody asked.
"""

import datetime
import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import count, pairwise
from typing import NamedTuple

from billing.rules.chart import Kind
from common.money import NO_MONEY, round_money
from common.periods import add_months
from tariffs.book.terms import LateCharge

# What a bill asks for its own period. Instalments that ride on it are debts of their own.
_PART_OF_A_BILL = (Kind.BILL, Kind.BUDGET, Kind.WAIVER, Kind.DEFERRAL)
# These take only what is left over, so that leaving one unpaid cannot make a bill late.
_PAID_LAST = (Kind.LATE_CHARGE, Kind.DEPOSIT, Kind.INSTALMENT)


class Movement(NamedTuple):
    """A posting."""

    id: int
    kind: str
    date: datetime.date
    due_date: datetime.date | None
    amount: Decimal
    regulated: bool
    bill_id: int | None
    reverses_id: int | None


class SentBill(NamedTuple):
    id: int
    start_date: datetime.date
    date: datetime.date
    due_date: datetime.date
    last_day_to_pay: datetime.date
    """Later than the due date that it shows, if it was mailed late."""
    total: Decimal
    final: bool
    terms: LateCharge | None
    """None if its book has no late charge, or exempts the customer."""
    source: str


@dataclass
class History:
    """An account's bills, the cancelled ones too, and its postings, in the order of entry."""

    bills: list[SentBill] = field(default_factory=list)
    movements: list[Movement] = field(default_factory=list)

    @property
    def was_written_off(self) -> bool:
        return any(each.kind == Kind.WRITE_OFF for each in self.movements)

    def first_day_changed(self, *, after: int) -> datetime.date:
        """How far back the postings that came after a given one reach."""
        dates = {each.id: each.date for each in self.movements}
        starts = {bill.id: bill.start_date for bill in self.bills}

        def reach(each: Movement) -> datetime.date:
            if each.reverses_id is None:
                return each.date
            return starts[each.bill_id] if each.bill_id else dates[each.reverses_id]

        newer = (each for each in self.movements if each.id > after)
        return min(map(reach, newer), default=datetime.date.max)


class Lapse(NamedTuple):
    """A bill that was still unpaid as a day began."""

    bill: SentBill
    month: int
    """1 on the day after its due date. Only a monthly charge has later ones."""
    day: datetime.date
    charges: Decimal
    unpaid: Decimal
    newer_arrears: Decimal
    """What was unpaid of bills that fell due after it."""

    def base(self, set_aside: Decimal) -> Decimal:
        """What a late charge is a percentage of. `set_aside` is the account's, as in a dispute."""
        # Payments go to the oldest bills, so a sum that is withheld ends up on the newest.
        withheld = max(set_aside - self.newer_arrears, NO_MONEY)
        if self.bill.terms is None or self.unpaid <= withheld:
            return NO_MONEY
        if self.bill.terms.monthly:
            return min(self.charges, self.unpaid - withheld)
        return max(self.charges - withheld, NO_MONEY)

    def charge_on(self, base: Decimal) -> Decimal:
        return round_money(base * self.bill.terms.percent / 100) if self.bill.terms else NO_MONEY


@dataclass(slots=True, eq=False)
class _Sum:
    """A debt, or if negative, a credit."""

    kind: str
    date: datetime.date
    left: Decimal
    due_date: datetime.date | None = None
    regulated: bool = True
    bill: SentBill | None = None
    charges: Decimal = NO_MONEY

    def payment_order(self) -> tuple[bool, datetime.date, bool]:
        if self.kind in _PAID_LAST or not self.regulated:
            return True, self.date, False
        return False, self.due_date or datetime.date.max, self.bill is not None


class Replay:
    """`charge` is told of each lapse up to a day, and answers with the late charge that it bore."""

    def __init__(self, history: History, charge: Callable[[Lapse], Decimal]) -> None:
        self._charge = charge
        sums = [*_asked_by_bills(history), *_other_sums(history)]
        sums.sort(key=lambda each: (each.date, each.left < 0, each.payment_order()), reverse=True)
        self._to_come = sums
        self._debts: list[_Sum] = []
        self._credit = NO_MONEY
        self._checks: list[tuple[datetime.date, int, int, SentBill, _Sum]] = []
        self._turns = count()
        for each in reversed(sums):
            if each.bill:
                self._schedule(each.bill, each, month=1)

    def run(self, until: datetime.date) -> datetime.date | None:
        """Returns the next day on which a bill could lapse."""
        while self._checks and self._checks[0][0] <= until:
            day, _, month, bill, debt = heapq.heappop(self._checks)
            while self._to_come and self._to_come[-1].date < day:
                self._enter(self._to_come.pop())
            if not debt.left:
                continue
            newer = (
                e.left for e in self._debts if e.bill and bill.due_date < e.bill.due_date < day
            )
            lapse = Lapse(bill, month, day, debt.charges, debt.left, sum(newer, NO_MONEY))
            if amount := self._charge(lapse):
                self._enter(_Sum(Kind.LATE_CHARGE, day, amount))
            if bill.terms and bill.terms.monthly:
                self._schedule(bill, debt, month + 1)
        return self._checks[0][0] if self._checks else None

    def _schedule(self, bill: SentBill, debt: _Sum, month: int) -> None:
        day = bill.last_day_to_pay + datetime.date.resolution
        day = add_months(day, month - 1) if month > 1 else day
        heapq.heappush(self._checks, (day, next(self._turns), month, bill, debt))

    def _enter(self, new: _Sum) -> None:
        if new.left > 0:
            self._debts.append(new)
        else:
            self._credit -= new.left
        if not self._credit:
            return
        self._debts.sort(key=_Sum.payment_order)
        if new.kind == Kind.DEPOSIT and new.left < 0:
            # A deposit's return first cancels any of it that was never paid.
            self._debts.sort(key=lambda debt: debt.kind != Kind.DEPOSIT)
        for debt in self._debts:
            paid = min(self._credit, debt.left)
            debt.left -= paid
            self._credit -= paid
        self._debts = [debt for debt in self._debts if debt.left]


def first_lapses(history: History, until: datetime.date) -> list[Lapse]:
    """One for each bill that was not paid by its due date, whether or not it bore a charge."""
    lapses = []

    def note(lapse: Lapse) -> Decimal:
        if lapse.month == 1:
            lapses.append(lapse)
        return NO_MONEY

    Replay(history, note).run(until)
    return lapses


def _other_sums(history: History) -> Iterator[_Sum]:
    """A posting that was reversed, such as a returned payment, never happened."""
    undone = {each.reverses_id for each in history.movements}
    for each in history.movements:
        is_undone = each.reverses_id or each.id in undone
        if not (is_undone or each.kind == Kind.LATE_CHARGE or _is_part_of_a_bill(each)):
            yield _Sum(each.kind, each.date, each.amount, each.due_date, each.regulated)


def _is_part_of_a_bill(movement: Movement) -> bool:
    return movement.bill_id is not None and movement.kind in _PART_OF_A_BILL


def _asked_by_bills(history: History) -> Iterator[_Sum]:
    parts: dict[int | None, list[Movement]] = defaultdict(list)
    for each in filter(_is_part_of_a_bill, history.movements):
        parts[each.bill_id].append(each)
    periods = defaultdict(list)
    for bill in history.bills:
        periods[bill.start_date].append(bill)
    for versions in periods.values():
        yield from _asked_for_period(versions, parts)


def _asked_for_period(
    versions: list[SentBill], parts: dict[int | None, list[Movement]]
) -> Iterator[_Sum]:
    """Each dollar falls due with the first bill that rightly asked for it.

    So a correction downward reaches back, and one upward has the new bill's due date. A bill that
    was replaced before it could be late counts for nothing.
    """
    asked, softening, last = [], NO_MONEY, versions[-1]
    for bill, replacement in pairwise(versions):
        softening += sum(each.amount for each in parts[bill.id] if each.kind != Kind.BILL)
        if replacement.date > bill.last_day_to_pay:
            asked.append((bill, bill.total + softening))
    standing = sum((each.amount for bill in versions for each in parts[bill.id]), NO_MONEY)
    asked.append((last, standing))
    if standing < 0:
        yield _Sum(Kind.BILL, last.date, standing)
    earlier = NO_MONEY
    for index, (bill, _) in enumerate(asked):
        rightly = min(amount for _, amount in asked[index:])
        if rightly > earlier:
            # A budget bill may ask for more than its own charges, and only they bear a late one.
            charges = max(min(rightly, last.total) - earlier, NO_MONEY)
            amount, due_date = rightly - earlier, bill.due_date
            yield _Sum(Kind.BILL, bill.date, amount, due_date, bill=bill, charges=charges)
            earlier = rightly
