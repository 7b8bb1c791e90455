"""What goes on an account's timeline, who may see it, and how each entry reads."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, NamedTuple, cast

from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import TruncDate
from django.urls import reverse
from django.utils import timezone

from accounts.models import Account, Event, Note
from billing.admin.bills import state_badge, usage_of
from billing.models import Bill, Complaint, Notice
from billing.rules.chart import Kind
from common.money import format_money
from common.staff.sections import badge, money, page_url
from orders.admin.base import badges
from orders.models import Order

# What has a date but no time goes below all else on its day.
_NO_TIME = Value(datetime(1970, 1, 1, tzinfo=UTC))


class Entry(NamedTuple):
    icon: str
    title: str
    url: str
    details: tuple[str, ...] = ()
    text: str = ""
    state: str = ""
    amount: str = ""


class Source(NamedTuple):
    kind: str
    permission: str
    rows: Callable[[Account], QuerySet[Any]]
    """Each with a `day` and, to order those of one day, a `moment`."""
    describe: Callable[[Any], Entry]


def _dated(rows: QuerySet[Any], moment: F | Value = _NO_TIME) -> QuerySet[Any]:
    return cast(QuerySet[Any], rows.annotate(day=F("date"), moment=moment))


def _timed(rows: QuerySet[Any], field: str, account: Account) -> QuerySet[Any]:
    zone = account.utility.calendar.zone
    return cast(QuerySet[Any], rows.annotate(day=TruncDate(field, tzinfo=zone), moment=F(field)))


def _postings(account: Account, which: Q) -> QuerySet[Any]:
    rows = account.postings.filter(which).annotate(
        payment_key=F("payment"), reversed_on=F("reversal__date")
    )
    return _dated(rows, F("recorded_at"))


def _clock(moment: datetime, account: Account) -> str:
    return f"{moment.astimezone(account.utility.calendar.zone):%H:%M}"


def _bill(bill: Bill) -> Entry:
    details = (str(bill.period), usage_of(bill), f"due {bill.due_date}")
    return Entry(
        "receipt_long", str(bill), page_url(bill), details, "", state_badge(bill), money(bill.total)
    )


def _posting(posting: Any) -> Entry:
    """A payment's own page is the one that can return it."""
    key = posting.payment_key
    return Entry(
        "payments" if key else "swap_horiz",
        posting.description,
        reverse("admin:billing_payment_change", args=[key]) if key else page_url(posting),
        (posting.actor,),
        text=posting.reason,
        state=badge("Reversed", "bad") if posting.reversed_on else "",
        amount=money(posting.amount),
    )


def _order(order: Order) -> Entry:
    details = (f"for {order.scheduled_date}",) if order.scheduled_date else ()
    state = badges(order, timezone.now())
    return Entry("local_shipping", str(order), page_url(order), details, state=state)


def _notice(notice: Notice) -> Entry:
    facts = {
        "for": notice.amount and format_money(notice.amount),
        "not to be acted on before": notice.earliest_date,
        "postmarked": notice.postmark,
    }
    details = tuple(f"{words} {value}" for words, value in facts.items() if value)
    return Entry("mail", notice.title, page_url(notice), details)


def _call(note: Note) -> Entry:
    details = (note.get_channel_display(), note.actor, _clock(note.recorded_at, note.account))
    return Entry("call", note.subject, page_url(note), details, note.text)


def _complaint(complaint: Complaint) -> Entry:
    state = badge("Closed") if complaint.closed_date else badge("Open", "warning")
    return Entry("flag", str(complaint), page_url(complaint), (), complaint.reason, state)


def _change(event: Event) -> Entry:
    url = reverse("admin:accounts_account_event", args=[event.account_id, event.pk])
    details = (event.actor, _clock(event.recorded_at, event.account))
    return Entry("edit_note", event.summary, url, details, event.reason)


SOURCES = {
    "bill": Source(
        "bills",
        "billing.view_bill",
        lambda account: _dated(account.bills.defer("stored_readings", "stored_parts")),
        _bill,
    ),
    "cancellation": Source(
        "bills",
        "billing.view_posting",
        lambda account: _postings(account, Q(kind=Kind.BILL, reverses__isnull=False)),
        _posting,
    ),
    "payment": Source(
        "payments",
        "billing.view_payment",
        lambda account: _postings(account, Q(payment__isnull=False)),
        _posting,
    ),
    "posting": Source(
        "payments",
        "billing.view_posting",
        lambda account: _postings(account, Q(payment=None) & ~Q(kind=Kind.BILL)),
        _posting,
    ),
    "order": Source(
        "orders",
        "orders.view_order",
        lambda account: _timed(account.orders.defer("stored_work"), "requested_at", account),
        _order,
    ),
    "notice": Source(
        "notices",
        "billing.view_notice",
        lambda account: _dated(account.notices.defer("stored_blocks")),
        _notice,
    ),
    "call": Source(
        "notes",
        "accounts.view_note",
        lambda account: _timed(account.notes.all(), "recorded_at", account),
        _call,
    ),
    "complaint": Source(
        "notes",
        "billing.view_complaint",
        lambda account: _dated(account.complaints.all()),
        _complaint,
    ),
    "change": Source(
        "notes",
        "accounts.view_account",
        lambda account: _timed(account.events.all(), "recorded_at", account),
        _change,
    ),
}
