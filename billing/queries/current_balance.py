"""One account's balance as it stands, by age."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Sum

from accounts.models import Account
from billing.queries.balances import Balance
from billing.rules.ageing import Age, by_age
from common.money import NO_MONEY


class CurrentBalance(NamedTuple):
    debts: dict[Age, Decimal]
    credit: Decimal
    """Negative, or zero."""
    deferred: Decimal
    unbilled: Decimal
    """The part of the debts not yet due that no bill has asked for."""
    next_due_date: date | None

    @property
    def total(self) -> Decimal:
        return sum(self.debts.values(), self.credit + self.deferred)


def current_balance(account: Account, balance: Balance, today: date) -> CurrentBalance:
    unpaid = account.postings.filter(open_amount__gt=0)
    by_due_date = dict(unpaid.values_list("due_date").annotate(Sum("open_amount")))
    debts, _ = by_age(list(by_due_date.items()), today)
    return CurrentBalance(
        debts=debts,
        credit=balance.receivable - sum(debts.values()),
        deferred=balance.deferred,
        unbilled=by_due_date.get(None, NO_MONEY),
        next_due_date=min((day for day in by_due_date if day and day >= today), default=None),
    )
