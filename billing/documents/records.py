"""Loading all that some bills show, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple, TypeVar

from django.db.models import F, Max, OuterRef, Subquery

from accounts.models import PastUsage
from billing.documents.chart import MONTHS, Used
from billing.models import Bill, BillLine, Posting
from billing.rules.chart import Kind
from common.periods import add_months
from tariffs.models import Edition, Utility

_T = TypeVar("_T")


class BillRecord(NamedTuple):
    bill: Bill
    utility: Utility
    customer_class: str
    lines: list[BillLine]
    postings: list[Posting]
    """Those that make up its payments and its other charges."""
    history: list[Used]
    replaced_by: int | None
    carried_to: int | None
    """A later bill of the same date, whose amount due takes in this one's."""
    is_on_plan: bool
    to_pay: Decimal
    """The balance, or what a plan asks for in its place."""


class _Billed(NamedTuple):
    key: int
    cancelled_on: int | None
    """The bill that showed its cancellation."""
    start: date
    end: date
    usage: Decimal
    unit: str
    estimated: bool


def load_records(keys: Sequence[int]) -> list[BillRecord]:
    """In the order of the keys."""
    found = (
        Bill.objects.select_related("account")
        .annotate(replaced_by=F("replacement"), on_plan=F("asked__amount"))
        .in_bulk(keys)
    )
    bills = [found[key] for key in keys]
    if not bills:
        return []
    accounts = {bill.account_id for bill in bills}
    since = add_months(min(bill.end_date for bill in bills), -MONTHS)
    utilities = Utility.objects.in_bulk()
    editions = Edition.objects.in_bulk({bill.edition_id for bill in bills})
    lines = _grouped((line.bill_id, line) for line in BillLine.objects.filter(bill__in=keys))
    postings = _postings(keys)
    billed, past = _billed(accounts, since), _past_usage(accounts, since)
    last_of_day = _last_of_each_day(accounts, {bill.date for bill in bills})
    records = []
    for bill in bills:
        bill.edition = editions[bill.edition_id]
        last = last_of_day.get((bill.account_id, bill.date), bill.pk)
        records.append(
            BillRecord(
                bill=bill,
                utility=utilities[bill.account.utility_id],
                customer_class=bill.account.customer_class,
                lines=lines[bill.pk],
                postings=postings[bill.pk],
                history=_history(bill, billed[bill.account_id], past[bill.account_id]),
                replaced_by=bill.replaced_by,
                carried_to=last if last > bill.pk else None,
                is_on_plan=bill.on_plan is not None,
                to_pay=bill.amount_due if bill.on_plan is None else bill.on_plan,
            )
        )
    return records


def _history(bill: Bill, billed: list[_Billed], past: list[Used]) -> list[Used]:
    """The account's own bills as they stood when this one was issued, and the usage before them."""
    own = [
        Used(*each[2:])
        for each in billed
        if each.key < bill.pk
        and each.end <= bill.start_date
        and (each.cancelled_on is None or each.cancelled_on > bill.pk)
    ]
    own.append(Used(*bill.period, bill.usage, bill.unit, bill.estimated))
    first = min(each.start for each in own)
    # An old system's last day may be this one's first.
    return [each for each in past if (each.end - first).days <= 1] + own


def _postings(keys: Sequence[int]) -> dict[int | None, list[Posting]]:
    shown = (
        Posting.objects.filter(shown_on__in=keys)
        .exclude(kind=Kind.OPENING)
        .exclude(kind=Kind.BILL, bill=F("shown_on"))
        .order_by("date", "pk")
    )
    return _grouped((posting.shown_on_id, posting) for posting in shown)


def _billed(accounts: set[int], since: date) -> dict[int | None, list[_Billed]]:
    reversals = Posting.objects.filter(bill=OuterRef("pk"), kind=Kind.BILL, reverses__isnull=False)
    rows = (
        Bill.objects.filter(account__in=accounts, end_date__gt=since)
        .annotate(cancelled_on=Subquery(reversals.values("shown_on")[:1]))
        .order_by("start_date", "pk")
        .values_list(
            "account", "pk", "cancelled_on", "start_date", "end_date", "usage", "unit", "estimated"
        )
    )
    return _grouped((row[0], _Billed(*row[1:])) for row in rows)


def _past_usage(accounts: set[int], since: date) -> dict[int | None, list[Used]]:
    rows = PastUsage.objects.filter(account__in=accounts, end_date__gt=since).values_list(
        "account", "start_date", "end_date", "quantity", "unit", "estimated"
    )
    return _grouped((row[0], Used(*row[1:])) for row in rows)


def _last_of_each_day(accounts: set[int], days: set[date]) -> dict[tuple[int, date], int]:
    issued = Bill.objects.filter(account__in=accounts, date__in=days, status=Bill.Status.ISSUED)
    rows = issued.values_list("account", "date").annotate(Max("pk"))
    return {(account, day): key for account, day, key in rows}


def _grouped(pairs: Iterable[tuple[int | None, _T]]) -> dict[int | None, list[_T]]:
    groups: dict[int | None, list[_T]] = defaultdict(list)
    for key, item in pairs:
        groups[key].append(item)
    return groups
