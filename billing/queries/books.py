"""The general ledger's own figures, by the day on which each row was booked."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q, QuerySet, Sum

from billing.models import LedgerRow, MonthEvent, Posting, SuspenseRow
from billing.rules.chart import GL, Kind
from common.db.expressions import money
from common.money import NO_MONEY
from common.periods import Period
from tariffs.models import Utility


def postings_booked(utility: Utility, period: Period) -> QuerySet[Posting]:
    return Posting.objects.filter(
        account__utility=utility, booked_date__gte=period.start, booked_date__lt=period.end
    )


def rows_booked(utility: Utility, period: Period) -> QuerySet[LedgerRow]:
    return LedgerRow.objects.filter(
        posting__account__utility=utility,
        posting__booked_date__gte=period.start,
        posting__booked_date__lt=period.end,
    )


def suspense_booked(utility: Utility, period: Period) -> QuerySet[SuspenseRow]:
    return SuspenseRow.objects.filter(
        receipt__utility=utility, booked_date__gte=period.start, booked_date__lt=period.end
    )


def net_credits(rows: QuerySet[Any], accounts: Collection[GL], *by: str) -> QuerySet[Any, Any]:
    """For each group of ledger rows: its key, then its credits less its debits to the accounts."""
    credited, debited = Q(credit__in=accounts), Q(debit__in=accounts)
    net = Sum("amount", filter=credited, default=0) - Sum("amount", filter=debited, default=0)
    groups: QuerySet[Any, Any] = rows.filter(credited | debited).values_list(*by)
    groups = groups.annotate(net=money(net))
    return groups.order_by(*by)


def movements(
    utility: Utility, period: Period, kind: Kind | None = None
) -> defaultdict[GL, Decimal]:
    """Debits less credits for each account of the chart: all, or from one kind of posting."""
    of_customers, of_suspense = rows_booked(utility, period), suspense_booked(utility, period)
    if kind:
        of_customers, of_suspense = of_customers.filter(posting__kind=kind), of_suspense.none()
    net: defaultdict[GL, Decimal] = defaultdict(lambda: NO_MONEY)
    for rows in (of_customers, of_suspense):
        for debit, credit, amount in rows.values_list("debit", "credit").annotate(Sum("amount")):
            net[GL(debit)] += amount
            net[GL(credit)] -= amount
    return net


def balances_before(utility: Utility, day: date) -> defaultdict[GL, Decimal]:
    """Carried on from the last month closed by then, which `audit` holds to the ledger."""
    closes = MonthEvent.objects.filter(
        kind=MonthEvent.Kind.CLOSED,
        month__utility=utility,
        month__is_closed=True,
        month__end_date__lte=day,
    )
    close = closes.select_related("month").order_by("month__end_date", "pk").last()
    if close is None:
        return movements(utility, Period(date.min, day))
    balances = movements(utility, Period(close.month.end_date, day))
    for gl, amount in close.balances.values_list("gl", "amount"):
        balances[GL(gl)] += amount
    return balances
