"""What an account is asked to pay today, which under a plan is less than it owes."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max, Sum

from accounts.models import Account
from billing.queries.arrangements import (
    arrangement_of,
    income_plans_on,
    payment_plans_on,
    with_unpaid_instalments,
)
from billing.queries.balances import Balance, balance_of, past_due
from common.money import NO_MONEY


class Due(NamedTuple):
    amount: Decimal
    """Asked for by bills and invoices, and unpaid. Fees that await the next bill are left out."""
    past_due: Decimal
    """The part of that which is late."""
    date: date | None
    """When the last of it falls due."""
    balance: Balance
    plan: str


def due_from(account: Account, today: date) -> Due:
    asked = account.postings.filter(open_amount__gt=0, due_date__isnull=False).aggregate(
        amount=Sum("open_amount", default=0), last=Max("due_date")
    )
    amount, last, balance = asked["amount"], asked["last"], balance_of(account)
    if (arrangement := arrangement_of(account, today)) is None:
        return Due(amount, past_due(account, today), last, balance, "")
    members = income_plans_on(today).filter(account=account)
    if member := with_unpaid_instalments(members, paid_by=today).first():
        amount = min(amount, member.unpaid - member.may_wait(last or today))
    else:
        amount -= payment_plans_on(today).filter(account=account).latest("pk").held_back
    amount = max(amount, arrangement.behind, NO_MONEY)
    return Due(amount, arrangement.behind, last if amount else None, balance, arrangement.name)
