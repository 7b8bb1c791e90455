"""Refusing a point's gas, taking it again, and barring a deliverer for good."""

from datetime import datetime
from decimal import Decimal

from django.db import transaction

from common.numbers import ZERO, grouped
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.models import Order
from orders.operations.dispatch import cancel_order
from orders.operations.raising import open_order
from orders.operations.records import lock_order
from orders.rules.orders import Kind, Priority
from supply.documents import deliverers as letters
from supply.models import Deliverer, ReceiptPoint, Stoppage
from supply.operations.deliverers.accounts import write_to
from supply.operations.deliverers.records import lock_deliverer, lock_point, note, refuse_if_barred
from supply.queries.deliverers.points import readiness
from supply.rules.deliverers.points import STOPPED, Status, reasons_against_accepting


@transaction.atomic
def refuse_deliveries(
    point: ReceiptPoint, *, reason: str, actor: str, now: datetime, daily_limit: Decimal = ZERO
) -> Stoppage:
    """All of them, or what is over `daily_limit` Mcf."""
    require_reason(reason)
    point = lock_point(point)
    if not point.is_flowing:
        raise Refusal(f"No gas is being accepted at {point}.")
    if daily_limit < 0:
        raise Refusal("The volume that is still accepted cannot be negative.")
    stoppage = _shut_in(point, daily_limit, reason, actor, now)
    point.status = (Status.PARTLY_REFUSED if daily_limit else Status.REFUSED).value
    point.save()
    write_to(point.deliverer, *letters.refusal(stoppage), actor=actor, today=stoppage.start_date)
    return stoppage


@transaction.atomic
def resume_deliveries(point: ReceiptPoint, *, reason: str, actor: str, now: datetime) -> None:
    require_reason(reason)
    point = lock_point(point)
    today = point.utility.calendar.day_of(now)
    refuse_if_barred(point.deliverer)
    if point.status not in STOPPED:
        raise Refusal(f"Deliveries at {point} are not being refused.")
    refuse_if_any(reasons_against_accepting(readiness(point, today), today))
    point.stoppages.filter(end_date=None).update(end_date=today)
    _cancel_open_orders(point, "Deliveries were resumed.", actor, now)
    summary = "Resumed deliveries."
    if _was_shut_in(point):
        order = _raise(point, Kind.REOPEN, f"Open receipt point {point} fully.", actor, now)
        summary = f"Resumed deliveries, and raised order {order.pk}."
    point.status = Status.ACCEPTED.value
    point.save()
    note(point, summary, actor=actor, reason=reason)
    write_to(point.deliverer, *letters.resumption(point, today), actor=actor, today=today)


@transaction.atomic
def bar_deliverer(deliverer: Deliverer, *, reason: str, actor: str, now: datetime) -> None:
    """For material or repeated violations. It covers every point, and cannot be undone."""
    require_reason(reason)
    deliverer = lock_deliverer(deliverer)
    refuse_if_barred(deliverer)
    deliverer.barred_on = today = deliverer.utility.calendar.day_of(now)
    deliverer.save()
    for point in deliverer.points.order_by("pk"):
        if point.is_flowing:
            _shut_in(point, ZERO, reason, actor, now)
    deliverer.points.update(status=Status.BARRED)
    note(deliverer, "Barred the deliverer for good.", actor=actor, reason=reason)
    write_to(deliverer, *letters.bar(today, reason), actor=actor, today=today)


def _shut_in(
    point: ReceiptPoint, daily_limit: Decimal, reason: str, actor: str, now: datetime
) -> Stoppage:
    today = point.utility.calendar.day_of(now)
    point.stoppages.filter(end_date=None).update(end_date=today)
    _cancel_open_orders(point, "A later refusal takes its place.", actor, now)
    limit = f"{grouped(daily_limit)} Mcf a day"
    task = f"Hold receipt point {point} to {limit}." if daily_limit else f"Shut in {point}."
    order = _raise(point, Kind.SHUT_IN, f"{task} {reason.strip()}", actor, now)
    refused = f"deliveries over {limit}" if daily_limit else "deliveries"
    note(point, f"Refused {refused}, and raised order {order.pk}.", actor=actor, reason=reason)
    return point.stoppages.create(
        start_date=today, daily_limit=daily_limit, reason=reason.strip(), order=order
    )


def _raise(point: ReceiptPoint, kind: Kind, instructions: str, actor: str, now: datetime) -> Order:
    order = Order(
        utility=point.utility,
        kind=kind.value,
        priority=(Priority.URGENT if kind is Kind.SHUT_IN else Priority.NORMAL).value,
        address=point.location or f"Receipt point {point}",
        instructions=instructions,
        contact_name=point.deliverer.name,
        contact_phone=point.deliverer.phone,
    )
    point.orders.add(open_order(order, actor=actor, now=now))
    return order


def _cancel_open_orders(point: ReceiptPoint, reason: str, actor: str, now: datetime) -> None:
    """A crew must never hold two orders that disagree about one valve."""
    for order in point.orders.filter(done_at=None).order_by("pk"):
        if lock_order(order).is_open:
            cancel_order(order, reason=reason, actor=actor, now=now)


def _was_shut_in(point: ReceiptPoint) -> bool:
    last = point.orders.exclude(done_at=None).order_by("pk").last()
    return last is not None and last.kind == Kind.SHUT_IN
