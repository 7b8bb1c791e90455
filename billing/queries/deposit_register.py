"""Security deposits as they stood at the end of a day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Min, Sum

from billing.models import Allocation, Deposit
from billing.rules.deposits import Ground, Paid, interest_on
from common.db.bulk import batches
from common.exports import streamed
from common.money import NO_MONEY
from tariffs.models import Utility

_BATCH = 1000


class DepositHeld(NamedTuple):
    account: str
    name: str
    date: date
    amount: Decimal
    """What the ledger holds for it, which it does from the day that it is asked for."""
    unpaid: Decimal
    interest: Decimal = NO_MONEY


def security_deposits(utility: Utility, day: date) -> Iterator[DepositHeld]:
    """Each with the interest that it would have brought, had it been returned that day."""
    deposits = (
        Deposit.objects.filter(account__utility=utility, posting__booked_date__lte=day)
        .exclude(credit__booked_date__lte=day)
        .order_by("account__number", "pk")
        .values_list(
            "posting", "ground", "account__number", "account__customer__name", "date", "amount"
        )
    )
    for batch in batches(streamed(deposits), _BATCH):
        paid = _parts_paid([posting for posting, *_ in batch], day)
        for posting, ground, number, name, asked_on, amount in batch:
            parts = [Paid(asked_on, amount)] if ground == Ground.BROUGHT_FORWARD else paid[posting]
            unpaid = amount - sum(part.amount for part in parts)
            interest = interest_on(parts, utility.book.deposits, day)
            yield DepositHeld(number, name, asked_on, amount, unpaid, interest)


def _parts_paid(postings: list[int], day: date) -> dict[int, list[Paid]]:
    matches = Allocation.objects.filter(debit__in=postings, booked_date__lte=day)
    sums = matches.values_list("debit", "credit").annotate(Min("date"), net=Sum("amount"))
    paid = defaultdict(list)
    for posting, _, paid_on, net in sums.exclude(net=0):
        paid[posting].append(Paid(paid_on, net))
    return paid
