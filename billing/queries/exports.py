"""Billing's tables, row by row and in bounded memory."""

import heapq
from collections.abc import Iterator
from operator import itemgetter

from accounts.models import Account
from billing.models import Bill, BillLine, LedgerRow, Notice, Payment, QueueItem
from billing.queries.balances import balance_from, with_balances
from billing.queries.receipt_register import suspense_journal
from common.exports import Export, columns_of, streamed
from common.money import NO_MONEY


def _balances() -> Iterator[tuple[object, ...]]:
    rows = with_balances(Account.objects.order_by("number")).values_list(
        *("number", "utility__currency", "receivable", "budget_variance", "instalments_to_come"),
        named=True,
    )
    for row in streamed(rows):
        balance = balance_from(row)
        yield row.number, balance.total, balance.deferred, row.utility__currency


def _journal() -> Iterator[tuple[object, ...]]:
    rows = LedgerRow.objects.order_by("posting__date", "pk").values_list(
        *("posting__date", "debit", "credit", "amount"),
        *("posting__account__utility__code", "posting__account__utility__currency"),
        *("posting__account__number", "posting_id", "posting__description"),
    )
    by_date = heapq.merge(streamed(rows), suspense_journal(), key=itemgetter(0))
    for day, debit, credit, amount, *about in by_date:
        yield day, debit, amount, NO_MONEY, *about
        yield day, credit, NO_MONEY, amount, *about


EXPORTS = {
    "bills": columns_of(
        Bill.objects.order_by("account_number", "start_date", "pk"),
        bill="pk",
        account="account_number",
        start="start_date",
        end="end_date",
        usage="usage",
        total="total",
        due_date="due_date",
        status="status",
        date="date",
        unit="unit",
        currency="account__utility__currency",
        estimated="estimated",
        final="final",
        replaces="replaces_id",
        previous_balance="previous_balance",
        payments="payments",
        other_charges="other_charges",
        amount_due="amount_due",
        name="customer_name",
    ),
    "bill-lines": columns_of(
        BillLine.objects.order_by("pk"),
        bill="bill_id",
        account="bill__account_number",
        status="bill__status",
        **{name: name for name in ("schedule", "code", "description", "quantity", "unit")},
        **{name: name for name in ("rate", "amount", "source", "note")},
    ),
    "balances": Export(("account", "balance", "deferred", "currency"), _balances),
    "payments": columns_of(
        Payment.objects.order_by("date", "pk"),
        account="account__number",
        **{name: name for name in ("date", "amount", "reference", "method")},
        reversed_on="posting__reversal__date",
    ),
    "exceptions": columns_of(
        QueueItem.objects.filter(closed_date=None).order_by("account__number", "date"),
        account="account__number",
        reason="reason",
        problem="problem",
        date="date",
        raised="raised_date",
    ),
    "notices": columns_of(
        Notice.objects.order_by("date", "pk"),
        account="account__number",
        **{name: name for name in ("kind", "date", "amount", "earliest_date", "postmark")},
    ),
    "journal": Export(
        (
            *("date", "gl_account", "debit", "credit"),
            *("utility", "currency", "account", "posting", "description"),
        ),
        _journal,
    ),
}
