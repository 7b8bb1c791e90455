"""What autopay needs to know of many accounts, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet, Sum

from accounts.models import Account
from billing.models import Authorization, Bill, Debit, Posting
from billing.queries.arrangements import income_plans_on, payment_plans_on, sums_set_aside
from billing.queries.cards import open_attempts
from billing.queries.debits.standing import A_YEAR_OF_BILLS, autopays
from billing.queries.dues import due_from
from billing.queries.lateness import with_sums_set_aside
from common.money import NO_MONEY
from tariffs.models import Utility

_ISSUED = Bill.objects.filter(status=Bill.Status.ISSUED)


def left_to_collect(account_ids: Collection[int], today: date) -> dict[int, Decimal]:
    """The amount due, less sums disputed, pledged or on their way. It may be negative.

    Without a plan the amount due is a plain sum, so only accounts with one ask `due_from`.
    """
    asked = Posting.objects.filter(
        account__in=account_ids, open_amount__gt=0, due_date__isnull=False
    )
    left = dict.fromkeys(account_ids, NO_MONEY)
    left.update(asked.values_list("account").annotate(Sum("open_amount")))
    on_a_plan = Q(pk__in=income_plans_on(today).values("account")) | Q(
        pk__in=payment_plans_on(today).values("account")
    )
    for account in Account.objects.filter(on_a_plan, pk__in=account_ids):
        left[account.pk] = due_from(account, today).amount
    for key, account in with_sums_set_aside(account_ids).items():
        left[key] -= sum(amount for _, amount in sums_set_aside(account, today))
    scheduled = Debit.objects.filter(account__in=account_ids, status=Debit.Status.SCHEDULED)
    for coming in (scheduled, open_attempts().filter(account__in=account_ids)):
        for key, amount in coming.values_list("account").annotate(Sum("amount")):
            left[key] -= amount
    return left


def with_a_new_bill(utility: Utility, today: date) -> QuerySet[Authorization]:
    new = _ISSUED.filter(account=OuterRef("account"), pk__gt=OuterRef("last_bill"), date__lte=today)
    return autopays().filter(Exists(new), account__utility=utility)


def with_nothing_to_come(utility: Utility) -> QuerySet[Authorization]:
    """Those of closed accounts whose last bill has been seen to."""
    bills = _ISSUED.filter(account=OuterRef("account"))
    return autopays().filter(
        Exists(bills.filter(end_date__gte=OuterRef("account__end_date"))),
        ~Exists(bills.filter(pk__gt=OuterRef("last_bill"))),
        ~Exists(Debit.objects.filter(authorization=OuterRef("pk"), status__in=Debit.UNFILED)),
        account__utility=utility,
        account__end_date__isnull=False,
    )


def overtaken_debits(account_ids: Collection[int], today: date) -> QuerySet[Debit]:
    """Of accounts with a new bill: those still in doubt, and those whose bill was corrected."""
    corrected = Q(status=Debit.Status.SCHEDULED, bill__status=Bill.Status.CANCELLED, date__gt=today)
    return Debit.objects.filter(Q(status=Debit.Status.HELD) | corrected, account__in=account_ids)


def recent_bills(account_ids: Collection[int], today: date) -> dict[int, list[Bill]]:
    """Oldest first. `is_doubted` marks one that was held for review and never released."""
    doubts = Debit.objects.filter(bill=OuterRef("pk"), held_over__isnull=False, released_by="")
    bills = (
        _ISSUED.filter(account__in=account_ids, date__range=(today - A_YEAR_OF_BILLS, today))
        .annotate(is_doubted=Exists(doubts))
        .only("account", "replaces", "start_date", "date", "due_date", "total")
    )
    by_account: dict[int, list[Bill]] = defaultdict(list)
    for bill in bills.order_by("start_date"):
        by_account[bill.account_id].append(bill)
    return by_account


def taken_by_period(account_ids: Collection[int], today: date) -> dict[tuple[int, date], Decimal]:
    """By account and the first day of the bill, which a rebill keeps."""
    debits = Debit.objects.filter(
        account__in=account_ids, bill__isnull=False, date__gte=today - A_YEAR_OF_BILLS
    ).exclude(status__in=[Debit.Status.CANCELLED, Debit.Status.RETURNED])
    totals = debits.values_list("account", "bill__start_date").annotate(Sum("amount"))
    return defaultdict(lambda: NO_MONEY, {(key, start): total for key, start, total in totals})
