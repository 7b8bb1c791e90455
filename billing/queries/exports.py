"""Billing's tables, row by row and in bounded memory."""

from collections.abc import Iterator
from datetime import date

from accounts.models import Account
from billing.models import Bill, BillLine, Notice, Payment, QueueItem
from billing.queries.ageing import ageing_rows
from billing.queries.balances import balance_from, with_balances
from billing.queries.journal import JOURNAL
from common.exports import Export, columns_of, streamed
from tariffs.queries import utilities


def _balances() -> Iterator[tuple[object, ...]]:
    rows = with_balances(Account.objects.order_by("number")).values_list(
        *("number", "utility__currency", "receivable", "budget_variance", "instalments_to_come"),
        named=True,
    )
    for row in streamed(rows):
        balance = balance_from(row)
        yield row.number, balance.total, balance.deferred, row.utility__currency


def _ageing(day: date | None = None) -> Iterator[tuple[object, ...]]:
    """With no day: today's ages, of everything that is in the account's balance."""
    for utility in utilities():
        for each in ageing_rows(utility, day or utility.today(), booked_by=day or date.max):
            yield each.number, *each.figures, utility.currency


EXPORTS = {
    "bills": columns_of(
        Bill.objects.order_by("account__number", "start_date", "pk"),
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
    "ageing": Export(
        (
            *("account", "current", "days_1_30", "days_31_60", "days_61_90", "over_90"),
            *("credit", "deferred", "total", "currency"),
        ),
        _ageing,
        rows_on=_ageing,
    ),
    "journal": JOURNAL,
}
