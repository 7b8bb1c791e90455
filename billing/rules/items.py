"""An account's open items, and which credit settles which debt."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from billing.rules.chart import Entry


@dataclass(slots=True, eq=False)
class Item:
    """A posting in memory. Amounts are what the customer owes; a credit is negative."""

    id: int
    """Zero until it is saved."""
    account_id: int
    kind: str
    date: datetime.date
    amount: Decimal
    open_amount: Decimal
    due_date: datetime.date | None
    regulated: bool
    shown_on_id: int | None
    description: str = ""
    code: str = ""
    bill_id: int | None = None
    reverses_id: int | None = None
    entries: Sequence[Entry] = ()
    pays_first: Sequence["Item"] = ()
    freed_on: datetime.date = datetime.date.min
    booked_from: datetime.date = datetime.date.min
    """Neither it nor a match of it is booked earlier, even if an earlier month is open again."""


class Match(NamedTuple):
    credit: Item
    debit: Item
    amount: Decimal
    """Negative when an earlier match is undone."""
    date: datetime.date
    booked_from: datetime.date


def match(
    credit: Item, debit: Item, amount: Decimal, day: datetime.date = datetime.date.min
) -> Match:
    credit.open_amount += amount
    debit.open_amount -= amount
    latest = max(day, credit.date, debit.date, credit.freed_on, debit.freed_on)
    return Match(credit, debit, amount, latest, max(latest, credit.booked_from, debit.booked_from))


def _payment_order(item: Item) -> tuple[bool, bool, datetime.date]:
    """Regulated debts by due date, then other charges, then what no bill has asked for yet."""
    return item.due_date is None, not item.regulated, item.due_date or item.date


def settle(items: list[Item]) -> Iterator[Match]:
    """Afterwards the account has open debts or open credits, never both."""
    credits = sorted((item for item in items if item.open_amount < 0), key=lambda item: item.date)
    if not credits:
        return
    debits = sorted((item for item in items if item.open_amount > 0), key=_payment_order)
    pairs = [(credit, debit) for credit in credits for debit in credit.pays_first]
    pairs += [(credit, debit) for credit in credits for debit in debits]
    for credit, debit in pairs:
        if (amount := min(-credit.open_amount, debit.open_amount)) > 0:
            yield match(credit, debit, amount)
