"""What a notice may demand, and how much of that is still owed."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from django.db.models import Max, OuterRef, QuerySet, Subquery, Sum

from accounts.models import Account
from billing.models import Allocation, Bill, Posting
from billing.queries.arrangements import Arrangement, arrangements_of, sums_set_aside_by_account
from billing.queries.balances import sum_for_each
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


class Debts:
    """What some accounts owe on a day. As with `Dossiers`, each fact is read once for them all."""

    def __init__(self, accounts: Sequence[Account], day: date) -> None:
        self.day = day
        self._keys = [account.pk for account in accounts]

    def arrangement(self, account: Account) -> Arrangement | None:
        return self._arrangements.get(account.pk)

    def set_aside(self, account: Account) -> Decimal:
        return sum((amount for _, amount in self._sums_set_aside[account.pk]), NO_MONEY)

    def arrears(self, account: Account, terms: Disconnection) -> Arrears | None:
        """None unless the account is delinquent. Only regulated sums count."""
        due_before, most, aside = self.day, None, self.set_aside(account)
        if arrangement := self.arrangement(account):
            most = arrangement.behind - aside
        elif account.customer_class in terms.second_bill_classes or account.has_tenants:
            if (bill := self._last_overdue_bills.get(account.pk)) is None:
                return None
            due_before, most = bill
        owed = self._unpaid(account, due_before)
        amount = owed - aside if most is None else min(owed - aside, most)
        if amount <= 0 or amount < (terms.least_amount or 0):
            return None
        return Arrears(amount, due_before, owed - amount, aside)

    def still_owed(self, case: Case, *, ignoring_payments_after: int | None = None) -> Decimal:
        """Of the notice's sum. A later dispute or pledge comes off it; a kept plan answers it."""
        account = case.account
        demanded: Decimal | None = case.notice.amount
        arrangement = self.arrangement(account)
        if not demanded or not case.due_before or (arrangement and not arrangement.behind):
            return NO_MONEY
        if (mark := ignoring_payments_after) is None:
            owed, paid = self._unpaid(account, case.due_before), self._paid_since_notice[case.pk]
        else:
            owed = unpaid(debts_due_before(account, case.due_before), mark)
            paid = total_paid(payments_after(account, case.notice_mark).filter(pk__lte=mark))
        newly_aside = max(NO_MONEY, self.set_aside(account) - case.set_aside)
        # Paying what the letter asked is always enough, even if those debts have grown since.
        left: Decimal = min(owed - case.left_out, demanded - paid) - newly_aside
        return max(NO_MONEY, left)

    def _unpaid(self, account: Account, due_before: date) -> Decimal:
        debts = self._open_debts[account.pk]
        return sum((amount for due, amount in debts if due < due_before), NO_MONEY)

    @cached_property
    def _arrangements(self) -> dict[int, Arrangement]:
        return arrangements_of(self._keys, self.day)

    @cached_property
    def _sums_set_aside(self) -> dict[int, list[tuple[str, Decimal]]]:
        return sums_set_aside_by_account(self._keys, self.day)

    @cached_property
    def _open_debts(self) -> dict[int, list[tuple[date, Decimal]]]:
        postings = _regulated_debts().filter(account__among=self._keys, open_amount__gt=0)
        debts = defaultdict(list)
        for key, due, amount in postings.values_list("account", "due_date", "open_amount"):
            if due:
                debts[key].append((due, amount))
        return debts

    @cached_property
    def _last_overdue_bills(self) -> dict[int, tuple[date, Decimal]]:
        """Each one's due date, and what it carried over from the bill before."""
        issued = Bill.objects.filter(account=OuterRef("pk"), status=Bill.Status.ISSUED)
        overdue = with_last_day_to_pay(issued).filter(last_day_to_pay__lt=self.day)
        last = Subquery(overdue.order_by("-due_date", "-pk").values("pk")[:1])
        keys = Account.objects.filter(pk__among=self._keys).values_list(last, flat=True)
        rows = Bill.objects.filter(pk__in=list(keys)).values_list(
            "account", "due_date", "previous_balance", "payments"
        )
        return {key: (due, previous - paid) for key, due, previous, paid in rows}

    @cached_property
    def _paid_since_notice(self) -> dict[int, Decimal]:
        since = _payments().filter(pk__gt=OuterRef("notice_mark"))
        cases = Case.objects.filter(account__among=self._keys)
        credits = cases.values_list("pk", sum_for_each(since, "amount", "account__cases"))
        return {key: -credit for key, credit in credits}


def still_owed(case: Case, day: date, *, ignoring_payments_after: int | None = None) -> Decimal:
    debts = Debts([case.account], day)
    return debts.still_owed(case, ignoring_payments_after=ignoring_payments_after)


def payments_after(account: Account, mark: int) -> QuerySet[Posting]:
    return _payments().filter(account=account, pk__gt=mark)


def total_paid(payments: QuerySet[Posting]) -> Decimal:
    total: Decimal = payments.aggregate(total=Sum("amount", default=0))["total"]
    return -total


def debts_due_before(account: Account, day: date) -> QuerySet[Posting]:
    return _regulated_debts().filter(account=account, due_date__lt=day)


def unpaid(debts: QuerySet[Posting], ignoring_payments_after: int | None = None) -> Decimal:
    total: Decimal = debts.aggregate(total=Sum("open_amount", default=0))["total"]
    if ignoring_payments_after is not None:
        later = Allocation.objects.filter(
            debit__in=debts, credit__kind=Kind.PAYMENT, credit__pk__gt=ignoring_payments_after
        )
        total += later.aggregate(total=Sum("amount", default=0))["total"]
    return total


def ledger_mark(account: Account) -> int:
    """Its last posting, from which later ones can be told whatever their dates."""
    return ledger_marks([account])[account.pk]


def ledger_marks(accounts: Sequence[Account]) -> dict[int, int]:
    postings = Posting.objects.filter(account__in=accounts)
    return defaultdict(int, postings.values_list("account").annotate(Max("pk")))


def _payments() -> QuerySet[Posting]:
    """Those that have not come back."""
    return Posting.objects.filter(kind=Kind.PAYMENT, reverses=None, reversal=None)


def _regulated_debts() -> QuerySet[Posting]:
    return Posting.objects.filter(regulated=True, amount__gt=0)
