"""Money in and out of the bank, by the day booked."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from enum import StrEnum
from typing import Any

from django.db.models import Case, F, Q, QuerySet, Sum, Value, When

from billing.models import CardAdjustment, Receipt, SuspenseRow
from billing.queries.balances import sum_for_each
from billing.queries.books import net_credits, postings_booked, rows_booked, suspense_booked
from billing.rules.chart import GL, Kind
from billing.rules.suspense import Move
from common.db.expressions import money
from common.money import NO_MONEY
from common.periods import Period
from tariffs.models import Utility


class Flow(StrEnum):
    RECEIVED = "Received"
    RETURNED = "Returned"
    REVERSED = "Reversed"
    REFUNDED = "Refunded"
    REMITTED = "To suppliers"


_PAID_OUT = "paid out"
"""In place of a method, for the utility's own payments."""

# Applying money makes a payment, and unmatching it reverses one. No money comes or goes, so each
# move is set against that payment or reversal.
_FLOWS_OF_MOVES = {
    Move.HELD: (Flow.RECEIVED, 1),
    Move.APPLIED: (Flow.RECEIVED, -1),
    Move.UNMATCHED: (Flow.REVERSED, 1),
    Move.CANCELLED: (Flow.REVERSED, -1),
    Move.RESTORED: (Flow.REVERSED, 1),
    Move.REFUNDED: (Flow.REFUNDED, -1),
    Move.RETURNED: (Flow.RETURNED, -1),
    Move.LOST: (Flow.RETURNED, -1),
    Move.RECOVERED: (Flow.RETURNED, 1),
}
_Sums = Iterator[tuple[date, str, Flow, Decimal]]


def cash_flows(utility: Utility, period: Period) -> dict[tuple[date, str], dict[Flow, Decimal]]:
    """By day and method. Money that left the bank is negative."""
    found: dict[tuple[date, str], dict[Flow, Decimal]]
    found = defaultdict(lambda: dict.fromkeys(Flow, NO_MONEY))
    for source in (_payments, _suspense, _paid_out):
        for day, method, flow, amount in source(utility, period):
            found[day, method][flow] += amount
    return {key: flows for key, flows in sorted(found.items()) if any(flows.values())}


def receipts_waiting_on(utility: Utility, day: date) -> QuerySet[Any]:
    """Receipts that had money waiting at the end of the day, each with `waiting_then`."""
    later = SuspenseRow.objects.filter(booked_date__gt=day)
    came = sum_for_each(later.filter(credit=GL.SUSPENSE), "amount", "receipt")
    went = sum_for_each(later.filter(debit=GL.SUSPENSE), "amount", "receipt")
    in_play = Q(waiting__gt=0) | Q(pk__in=later.values("receipt"))
    receipts = Receipt.objects.filter(in_play, utility=utility)
    return receipts.annotate(waiting_then=money(F("waiting") - came + went)).exclude(waiting_then=0)


def _payments(utility: Utility, period: Period) -> _Sums:
    # A card payment that is partly refunded is reversed whole, and what is left is posted anew.
    reposted = CardAdjustment.objects.exclude(replacement=None).values("replacement")
    flow = Case(
        When(reverses__payment__returned__isnull=False, then=Value(Flow.RETURNED.value)),
        When(Q(reverses__isnull=False) | Q(payment__in=reposted), then=Value(Flow.REVERSED.value)),
        default=Value(Flow.RECEIVED.value),
    )
    method = Case(When(reverses=None, then="payment__method"), default="reverses__payment__method")
    payments = postings_booked(utility, period).filter(kind=Kind.PAYMENT)
    sums = payments.annotate(method=method, flow=flow).values_list("booked_date", "method", "flow")
    for day, name, label, amount in sums.annotate(Sum("amount")):
        yield day, name, Flow(label), -amount


def _suspense(utility: Utility, period: Period) -> _Sums:
    sums = suspense_booked(utility, period).values_list("booked_date", "receipt__method", "move")
    for day, method, move, amount in sums.annotate(Sum("amount")):
        flow, sign = _FLOWS_OF_MOVES[Move(move)]
        yield day, method, flow, sign * amount


def _paid_out(utility: Utility, period: Period) -> _Sums:
    refunds = postings_booked(utility, period).filter(kind=Kind.REFUND)
    for day, amount in refunds.values_list("booked_date").annotate(Sum("amount")):
        yield day, _PAID_OUT, Flow.REFUNDED, -amount
    remittances = rows_booked(utility, period).filter(posting__kind=Kind.REMITTANCE)
    for day, amount in net_credits(remittances, [GL.CASH], "posting__booked_date"):
        yield day, _PAID_OUT, Flow.REMITTED, -amount
