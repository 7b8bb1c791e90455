"""The general ledger's own figures, by the day on which each row was booked."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.db.models import Sum

from billing.models import LedgerRow, SuspenseRow
from billing.rules.chart import GL
from common.money import NO_MONEY
from common.periods import Period
from tariffs.models import Utility


def movements(utility: Utility, period: Period) -> defaultdict[GL, Decimal]:
    """Debits less credits, for each account of the chart."""
    of_customers = LedgerRow.objects.filter(
        posting__account__utility=utility,
        posting__booked_date__gte=period.start,
        posting__booked_date__lt=period.end,
    )
    of_suspense = SuspenseRow.objects.filter(
        receipt__utility=utility, booked_date__gte=period.start, booked_date__lt=period.end
    )
    net: defaultdict[GL, Decimal] = defaultdict(lambda: NO_MONEY)
    for rows in (of_customers, of_suspense):
        for debit, credit, amount in rows.values_list("debit", "credit").annotate(Sum("amount")):
            net[GL(debit)] += amount
            net[GL(credit)] -= amount
    return net


def balances_before(utility: Utility, day: date) -> defaultdict[GL, Decimal]:
    return movements(utility, Period(date.min, day))
