"""What is waiting in suspense, and whose it might be."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Q, QuerySet

from accounts.models import Account
from billing.models import Bill, Payment, Receipt
from billing.queries.balances import with_balances
from billing.queries.matching import Directory
from billing.rules.matching import claims_in, slips_of
from billing.rules.repeats import SAME_CHECK_WITHIN
from common.db.expressions import WithoutLeadingZeros

_MOST_SUGGESTIONS = 8
_MOST_FOR_A_CLUE = 200
_MOST_NUMBERS = 10
_BILLS_SINCE = timedelta(days=62)
_CODE = re.compile(r"(?<![\w/-])(?=[\w/-]*\d)[\w/-]{3,20}(?![\w/-])")
_NAME = re.compile(r"\b[^\W\d_]{3,}\b")


class Suggestion(NamedTuple):
    account: Account
    """With its balances."""
    clues: list[str]


def receipts_waiting() -> QuerySet[Receipt]:
    return Receipt.objects.filter(waiting__gt=0)


def live_payments(receipt: Receipt) -> QuerySet[Payment]:
    return Payment.objects.filter(part__receipt=receipt, posting__reversal=None)


def likely_accounts(receipt: Receipt) -> list[Suggestion]:
    """The likeliest first. They are for a person to judge, and are never applied unasked."""
    clues: dict[int, list[str]] = defaultdict(list)
    weights: dict[int, int] = defaultdict(int)
    same_currency = Account.objects.filter(utility__currency=receipt.utility.currency)
    for weight, clue, condition in _clues(receipt):
        found = same_currency.alias(bare=WithoutLeadingZeros("number")).filter(condition)
        for key in found.values_list("pk", flat=True)[:_MOST_FOR_A_CLUE]:
            clues[key].append(clue)
            weights[key] += weight
    best = sorted(weights, key=lambda key: (-weights[key], key))[:_MOST_SUGGESTIONS]
    accounts = with_balances(Account.objects.select_related("customer", "premises")).in_bulk(best)
    # Where numbers run in sequence, dozens are one digit away: beside a better clue they are noise.
    least = 2 if best and weights[best[0]] > 1 else 1
    return [Suggestion(accounts[key], clues[key]) for key in best if weights[key] >= least]


def _clues(receipt: Receipt) -> Iterator[tuple[int, str, Q]]:
    day = receipt.date
    claims = claims_in(receipt.remarks.splitlines())
    stubs = Directory(claim for claim in claims if claim.stub).by_key
    codes = _CODE.findall(f"{receipt.remarks} {receipt.payer}")[:_MOST_NUMBERS]
    numbers = {code.lstrip("0") for code in codes}
    yield 5, "Its number or stub came with the money", Q(bare__in=numbers) | Q(pk__in=stubs)
    slips = {slip for number in numbers for slip in slips_of(number)}
    yield 1, "Its number is one digit away", Q(bare__in=slips - numbers)

    payments = Payment.objects.filter(posting__reversal=None).exclude(part__receipt=receipt)
    keyed = payments.alias(bare=WithoutLeadingZeros("reference")).filter(
        bare=receipt.reference.lstrip("0"),
        amount=receipt.amount,
        date__range=(day - SAME_CHECK_WITHIN, day + SAME_CHECK_WITHIN),
    )
    yield 5, "It has a payment of this number and amount", Q(pk__in=keyed.values("account"))
    if receipt.payer:
        before = payments.filter(
            part__receipt__payer=receipt.payer, part__receipt__bank_ending=receipt.bank_ending
        )
        yield 4, "This payer has paid it before", Q(pk__in=before.values("account"))
    if words := _NAME.findall(receipt.payer):
        ends = Q(customer__name__icontains=words[0]) & Q(customer__name__icontains=words[-1])
        yield 3, "The customer's name is like the payer's", ends
    bills = Bill.objects.filter(
        status=Bill.Status.ISSUED, amount_due=receipt.waiting, date__range=(day - _BILLS_SINCE, day)
    )
    yield 2, "A recent bill asked for this amount", Q(pk__in=bills.values("account"))
