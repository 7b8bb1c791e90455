"""What a notice may demand, and how much of that is still owed."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Max, QuerySet, Sum

from accounts.models import Account
from billing.models import Allocation, Bill, Posting
from billing.queries.arrangements import arrangement_of, sums_set_aside
from billing.queries.mailings import with_last_day_to_pay
from billing.rules.chart import Kind
from common.money import NO_MONEY
from orders.models import Case
from tariffs.book.collections import Disconnection


class Arrears(NamedTuple):
    amount: Decimal
    due_before: date
    left_out: Decimal
    set_aside: Decimal


def arrears_of(account: Account, today: date, terms: Disconnection) -> Arrears | None:
    """None unless the account is delinquent. Only regulated sums count."""
    due_before, most, aside = today, None, total_set_aside(account, today)
    if arrangement := arrangement_of(account, today):
        most = arrangement.behind - aside
    elif account.customer_class in terms.second_bill_classes or account.has_tenants:
        issued = with_last_day_to_pay(account.bills.filter(status=Bill.Status.ISSUED))
        overdue = issued.filter(last_day_to_pay__lt=today)
        if (bill := overdue.order_by("due_date", "pk").last()) is None:
            return None
        due_before, most = bill.due_date, bill.previous_balance - bill.payments
    owed = unpaid(debts_due_before(account, due_before))
    amount = owed - aside if most is None else min(owed - aside, most)
    if amount <= 0 or amount < (terms.least_amount or 0):
        return None
    return Arrears(amount, due_before, owed - amount, aside)


def still_owed(case: Case, day: date, *, ignoring_payments_after: int | None = None) -> Decimal:
    """Of the notice's sum. A later dispute or pledge comes off it, and a kept plan answers it."""
    account = case.account
    demanded: Decimal | None = case.notice.amount
    arrangement = arrangement_of(account, day)
    if not demanded or not case.due_before or (arrangement and not arrangement.behind):
        return NO_MONEY
    owed = unpaid(debts_due_before(account, case.due_before), ignoring_payments_after)
    newly_aside = max(NO_MONEY, total_set_aside(account, day) - case.set_aside)
    # Paying what the letter asked is always enough, even if those debts have grown since.
    payments = payments_after(account, case.notice_mark)
    if ignoring_payments_after is not None:
        payments = payments.filter(pk__lte=ignoring_payments_after)
    left: Decimal = min(owed - case.left_out, demanded - total_paid(payments)) - newly_aside
    return max(NO_MONEY, left)


def payments_after(account: Account, mark: int) -> QuerySet[Posting]:
    """Those that have not come back."""
    return account.postings.filter(kind=Kind.PAYMENT, pk__gt=mark, reverses=None, reversal=None)


def total_paid(payments: QuerySet[Posting]) -> Decimal:
    total: Decimal = payments.aggregate(total=Sum("amount", default=0))["total"]
    return -total


def debts_due_before(account: Account, day: date) -> QuerySet[Posting]:
    return account.postings.filter(regulated=True, amount__gt=0, due_date__lt=day)


def unpaid(debts: QuerySet[Posting], ignoring_payments_after: int | None = None) -> Decimal:
    total: Decimal = debts.aggregate(total=Sum("open_amount", default=0))["total"]
    if ignoring_payments_after is not None:
        later = Allocation.objects.filter(
            debit__in=debts, credit__kind=Kind.PAYMENT, credit__pk__gt=ignoring_payments_after
        )
        total += later.aggregate(total=Sum("amount", default=0))["total"]
    return total


def total_set_aside(account: Account, day: date) -> Decimal:
    return sum((amount for _, amount in sums_set_aside(account, day)), NO_MONEY)


def ledger_mark(account: Account) -> int:
    """Its last posting, from which later ones can be told whatever their dates."""
    mark: int = account.postings.aggregate(last=Max("pk", default=0))["last"]
    return mark
