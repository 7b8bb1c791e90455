"""What accounts owe."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from accounts.models import Account, Customer, ScheduleSpan
from billing.models import Bill, BudgetPlan, Instalment, Posting
from billing.rules.chart import GL, LOSSES, Kind
from common.db.expressions import money
from common.db.fields import MoneyField
from common.money import NO_MONEY
from tariffs.models import Utility


class Balance(NamedTuple):
    receivable: Decimal
    """Billed and unpaid, with fees and credits that the next bill will show."""
    deferred: Decimal
    """Owed, but left for later bills by a budget plan or by instalments."""

    @property
    def total(self) -> Decimal:
        return self.receivable + self.deferred


def sum_for_each(rows: QuerySet[Any], field: str, by: str = "account") -> Coalesce:
    """A subquery that adds up an amount for each row of the outer query."""
    total = rows.filter(**{by: OuterRef("pk")}).order_by().values(by).annotate(sum=Sum(field))
    return Coalesce(Subquery(total.values("sum")), 0, output_field=MoneyField())


def with_balances(accounts: QuerySet[Account]) -> QuerySet[Any]:
    """Adds `receivable`, `budget_variance` and `instalments_to_come`."""
    to_come = Instalment.objects.filter(posting=None, gl=GL.INSTALMENTS_DEFERRED)
    return accounts.annotate(
        receivable=sum_for_each(Posting.objects.exclude(open_amount=0), "open_amount"),
        budget_variance=sum_for_each(BudgetPlan.objects.all(), "variance"),
        instalments_to_come=sum_for_each(to_come, "amount"),
    )


def balance_from(annotated: Any) -> Balance:
    return Balance(annotated.receivable, annotated.budget_variance + annotated.instalments_to_come)


def balance_of(account: Account) -> Balance:
    return balance_from(with_balances(Account.objects.filter(pk=account.pk)).get())


def written_off(account: Account) -> Decimal:
    """Less what has been recovered."""
    losses = account.postings.filter(kind__in=LOSSES)
    net: Decimal = losses.aggregate(sum=Sum("amount", default=0))["sum"]
    return -net


def past_due(account: Account, today: date) -> Decimal:
    return past_due_by_account([account.pk], today)[account.pk]


def past_due_by_account(account_ids: Collection[int], today: date) -> dict[int, Decimal]:
    overdue = Posting.objects.filter(account__in=account_ids, open_amount__gt=0, due_date__lt=today)
    totals = overdue.values_list("account").annotate(Sum("open_amount"))
    return defaultdict(lambda: NO_MONEY, totals)


def still_to_pay(charges: QuerySet[Posting]) -> Decimal:
    """Of one account's charges. Money paid since counts, though it went to older debts first."""
    unpaid = list(charges.filter(open_amount__gt=0).order_by("pk"))
    if not unpaid:
        return NO_MONEY
    since = Posting.objects.filter(account=unpaid[0].account_id, pk__gt=unpaid[0].pk)
    payments = since.filter(kind=Kind.PAYMENT, reverses=None, reversal=None)
    uncovered = sum((each.amount for each in [*unpaid, *payments]), NO_MONEY)
    return max(NO_MONEY, min(uncovered, sum((each.open_amount for each in unpaid), NO_MONEY)))


def live_bills(account: Account) -> QuerySet[Bill]:
    return account.bills.filter(status=Bill.Status.ISSUED).order_by("start_date")


def billed_until(account: Account) -> date:
    last = live_bills(account).last()
    return last.end_date if last else account.start_date


def has_had_last_bill(account: Account) -> bool:
    """True too of a party that takes no gas, which never has a bill."""
    if not account.spans.exists():
        return True
    return account.end_date is not None and billed_until(account) >= account.end_date


def owed_refunds() -> QuerySet[Account]:
    """Accounts in credit that will have no further bill to use it up."""
    in_credit = Posting.objects.filter(open_amount__lt=0).values("account")
    last_bill = Bill.objects.filter(
        account=OuterRef("pk"), status=Bill.Status.ISSUED, end_date__gte=OuterRef("end_date")
    )
    takes_gas = Exists(ScheduleSpan.objects.filter(account=OuterRef("pk")))
    is_finished = Q(end_date=F("start_date")) | Exists(last_bill) | ~takes_gas
    accounts: QuerySet[Account] = (
        with_balances(Account.objects.filter(is_finished, pk__in=in_credit))
        .alias(total=money(F("receivable") + F("budget_variance") + F("instalments_to_come")))
        .filter(receivable__lt=0, total__lt=0)
    )
    return accounts


def debts_of(customer: Customer, utility: Utility, today: date) -> dict[str, Decimal]:
    """What is past due or written off, by account number. Invoices for work are left out."""
    postings = Posting.objects.filter(account__customer=customer, account__utility=utility)
    totals = (
        postings.exclude(account__spans=None)
        .values_list("account__number")
        .annotate(
            overdue=Sum("open_amount", filter=Q(open_amount__gt=0, due_date__lt=today), default=0),
            lost=Sum("amount", filter=Q(kind__in=LOSSES), default=0),
        )
    )
    return {number: overdue - lost for number, overdue, lost in totals if overdue > lost}
