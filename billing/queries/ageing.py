"""What each account owed at the end of a day, by age: today's figure, less what came after."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F, QuerySet

from accounts.models import Account
from billing.models import Allocation, LedgerRow, Posting
from billing.queries.balances import sum_for_each, with_balances
from billing.queries.books import net_credits
from billing.rules.ageing import Age, by_age
from billing.rules.chart import DEFERRED
from common.db.expressions import money
from common.db.side_streams import SideStream
from common.exports import streamed
from common.money import NO_MONEY
from tariffs.models import Utility


class AgeingRow(NamedTuple):
    number: str
    name: str
    ages: dict[Age, Decimal]
    credit: Decimal
    """Negative, or nothing."""
    deferred: Decimal

    @property
    def figures(self) -> list[Decimal]:
        """Its parts, and then their total."""
        parts = [*self.ages.values(), self.credit, self.deferred]
        return [*parts, sum(parts, NO_MONEY)]


def open_on(postings: QuerySet[Posting], day: date) -> QuerySet[Any]:
    """Those that were open at the end of the day, each with `open_then`."""
    later = Allocation.objects.filter(booked_date__gt=day)
    # A union, since PostgreSQL would run `OR ... IN` for each posting once it outgrew memory.
    still_open = postings.exclude(open_amount=0).values("pk")
    keys = still_open.union(later.values("debit"), later.values("credit"), all=True)
    undone = sum_for_each(later, "amount", "debit") - sum_for_each(later, "amount", "credit")
    in_play = postings.filter(pk__in=keys, booked_date__lte=day)
    return in_play.annotate(open_then=money(F("open_amount") + undone))


def ageing_rows(
    utility: Utility, day: date, *, booked_by: date | None = None
) -> Iterator[AgeingRow]:
    """Of every account. A `booked_by` after the day counts in postings that are dated ahead."""
    booked_by = booked_by or day
    later = LedgerRow.objects.filter(
        posting__account__utility=utility, posting__booked_date__gt=booked_by
    )
    released = net_credits(later, DEFERRED, "posting__account")
    released_later = SideStream(released.order_by("posting__account__number"))
    items = SideStream(_open_items(utility, booked_by))
    accounts = with_balances(Account.objects.filter(utility=utility).order_by("number"))
    for key, number, name, variance, to_come in streamed(
        accounts.values_list(
            "pk", "number", "customer__name", "budget_variance", "instalments_to_come"
        )
    ):
        deferred = sum((net for (net,) in released_later.take(key)), variance + to_come)
        yield AgeingRow(number, name, *by_age(items.take(key), day), deferred)


def _open_items(utility: Utility, day: date) -> QuerySet[Any, Any]:
    """A due date that a later bill set is after that bill's date, so it ages nothing early."""
    postings = open_on(Posting.objects.filter(account__utility=utility), day)
    return postings.order_by("account__number").values_list("account", "due_date", "open_then")
