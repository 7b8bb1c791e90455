"""The deadlines of orders and complaints that fell within some time, and how each was met."""

from collections.abc import Iterator
from datetime import date, datetime
from enum import StrEnum
from typing import Any, NamedTuple

from django.db.models import F, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from billing.models import Complaint
from orders.models import Order, OrderEvent
from orders.rules.orders import Kind, Status
from tariffs.book.service import service_on
from tariffs.models import Utility


class Result(StrEnum):
    ON_TIME = "On time"
    LATE = "Late"
    OPEN = "Still open"


class Deadline(NamedTuple):
    kind: str
    record: str
    account: str | None
    due: date
    ended: date | None
    result: Result


def order_deadlines(utility: Utility, start: datetime, end: datetime) -> Iterator[Deadline]:
    """An order that was cancelled in time was never due. One cancelled later is late."""
    cancelled = OrderEvent.objects.filter(order=OuterRef("pk"), status=Status.CANCELLED)
    orders: QuerySet[Order, Any] = (
        Order.objects.filter(utility=utility, due_at__gte=start, due_at__lt=end)
        .annotate(ended_at=Coalesce("done_at", Subquery(cancelled.values("happened_at")[:1])))
        .exclude(status=Status.CANCELLED, done_at=None, ended_at__lte=F("due_at"))
        .order_by("due_at", "pk")
        .values_list("pk", "kind", "account__number", "due_at", "ended_at")
    )
    day_of = utility.calendar.day_of
    for key, kind, account, due_at, ended_at in orders.iterator():
        has_ended = ended_at is not None and ended_at < end
        ended = day_of(ended_at) if has_ended else None
        result = _result(has_ended, has_ended and ended_at <= due_at)
        yield Deadline(Kind(kind).label, f"Order {key}", account, day_of(due_at), ended, result)


def complaint_deadlines(utility: Utility, start: datetime, end: datetime) -> Iterator[Deadline]:
    """None, if the book sets no time for an answer."""
    calendar, versions = utility.calendar, utility.book.service
    complaints = Complaint.objects.filter(account__utility=utility, date__lte=calendar.day_of(end))
    rows = complaints.order_by("date", "pk").values_list(
        "pk", "account__number", "date", "closed_date"
    )
    for key, account, sent, closed in rows.iterator():
        if (allowed := service_on(versions, sent).complaint_business_days) is None:
            continue
        due = calendar.add_business_days(sent, allowed)
        if start <= calendar.closing(due) < end:
            ended = closed if closed and calendar.at(closed) < end else None
            result = _result(ended is not None, ended is not None and ended <= due)
            yield Deadline("Complaint", f"Complaint {key}", account, due, ended, result)


def _result(has_ended: bool, is_in_time: bool) -> Result:
    if not has_ended:
        return Result.OPEN
    return Result.ON_TIME if is_in_time else Result.LATE
