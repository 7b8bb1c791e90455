"""The general ledger, under each utility's own account codes."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Max, QuerySet, Sum

from billing.models import GLCode, LedgerRow, SuspenseRow
from billing.queries.books import rows_booked, suspense_booked
from billing.rules.chart import GL
from common.exports import Export, streamed
from common.money import NO_MONEY
from common.periods import Period
from tariffs.models import Utility
from tariffs.queries import utilities


class Coded(NamedTuple):
    """An account of the chart. Where the utility has no code or name for it, ours stands in."""

    code: str
    name: str
    account: str


def codes_in_force() -> QuerySet[GLCode]:
    latest = GLCode.objects.values("utility", "account").annotate(latest=Max("pk"))
    return GLCode.objects.filter(pk__in=latest.values("latest"))


def chart_of(utility: Utility) -> dict[str, Coded]:
    own = {each.account: each for each in codes_in_force().filter(utility=utility)}
    chart = {}
    for gl in GL:
        given = own.get(gl) or GLCode(account=gl)
        name = given.name or given.get_account_display()
        chart[gl.value] = Coded(given.code or gl.value, name, gl.value)
    return chart


def daily_movements(utility: Utility, period: Period) -> dict[tuple[date, str], Decimal]:
    """Debits less credits, by day and account. Those that come to nothing are left out."""
    net: dict[tuple[date, str], Decimal] = defaultdict(Decimal)
    for rows in (
        rows_booked(utility, period).values_list("posting__booked_date", "debit", "credit"),
        suspense_booked(utility, period).values_list("booked_date", "debit", "credit"),
    ):
        for day, debit, credit, amount in rows.annotate(Sum("amount")):
            net[day, debit] += amount
            net[day, credit] -= amount
    return {key: amount for key, amount in net.items() if amount}


def _journal() -> Iterator[tuple[object, ...]]:
    books = {each.pk: (each.code, each.currency, chart_of(each)) for each in utilities()}
    rows = heapq.merge(_rows_of_customers(), _rows_of_suspense(), key=itemgetter(0))
    for day, dated, debit, credit, amount, utility, *about in rows:
        book, currency, chart = books[utility]
        for gl, sides in ((debit, (amount, NO_MONEY)), (credit, (NO_MONEY, amount))):
            code, name, _ = chart[gl]
            yield day, code, *sides, book, currency, *about, name, gl, dated


def _rows_of_customers() -> Iterator[tuple[Any, ...]]:
    rows = LedgerRow.objects.order_by("posting__booked_date", "pk").values_list(
        *("posting__booked_date", "posting__date", "debit", "credit", "amount"),
        *("posting__account__utility", "posting__account__number"),
        *("posting_id", "posting__description"),
    )
    return streamed(rows)


def _rows_of_suspense() -> Iterator[tuple[Any, ...]]:
    rows = SuspenseRow.objects.order_by("booked_date", "pk").values_list(
        "move", "receipt", "booked_date", "date", "debit", "credit", "amount", "receipt__utility"
    )
    for move, receipt, *entry in streamed(rows):
        yield *entry, "", "", f"Receipt {receipt} {move}"


JOURNAL = Export(
    (
        *("date", "gl_account", "debit", "credit", "utility", "currency", "account", "posting"),
        *("description", "gl_name", "ledger_account", "effective_date"),
    ),
    _journal,
)
