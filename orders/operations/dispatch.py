"""What the office does with an order before it is done."""

from datetime import date, datetime, time

from django.db import transaction

from accounts.models import Alert
from accounts.operations.alerts import close_alerts, raise_alert
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.models import Application, Crew, Order
from orders.operations.raising import announce_emergency
from orders.operations.records import lock_open_order, note
from orders.operations.stops import resume_stop
from orders.queries.clearance import reasons_against_dispatch
from orders.rules.orders import OPEN, SHUTS_OFF, STARTS_SERVICE, WITH_A_CREW, Priority, Status


@transaction.atomic
def schedule_order(
    order: Order,
    day: date,
    *,
    actor: str,
    now: datetime,
    crew: Crew | None = None,
    window: tuple[time, time] | None = None,
    offer: bool = False,
) -> Order:
    """Gives it a day, and a crew if one is named. `offer` lets any crew take it instead."""
    order = lock_open_order(order)
    calendar = order.utility.calendar
    if day < calendar.day_of(now):
        raise Refusal(f"{day} has passed.")
    if window and window[1] <= window[0]:
        raise Refusal("The appointment must end after it starts.")
    if crew:
        check_crew(order, crew)
    refuse_if_any(reasons_against_dispatch(order, day, now=now))
    order.scheduled_date, (order.window_start, order.window_end) = day, window or (None, None)
    stays_as_it_is = crew is not None and crew == order.crew and order.status in WITH_A_CREW
    order.crew = crew
    order.offered = not crew and (offer or order.priority == Priority.EMERGENCY)
    hours = f", {window[0]:%H:%M} to {window[1]:%H:%M}" if window else ""
    taker = f", with {crew}" if crew else ", offered to every crew" * order.offered
    status = Status.ASSIGNED if crew else Status.SCHEDULED
    summary = f"Scheduled for {day}{hours}{taker}."
    note(order, summary, actor=actor, at=now, status=None if stays_as_it_is else status)
    return order


@transaction.atomic
def amend_order(
    order: Order, *, priority: Priority, instructions: str, actor: str, now: datetime
) -> Order:
    order = lock_open_order(order)
    changes = [f"Priority is {priority}."] * (priority != order.priority)
    changes += [f"Instructions: {instructions or 'none'}"] * (instructions != order.instructions)
    if changes:
        order.priority, order.instructions = priority.value, instructions
        if priority is Priority.EMERGENCY:
            order.offered = order.status not in WITH_A_CREW
            announce_emergency(order, now)
        note(order, " ".join(changes), actor=actor, at=now)
    return order


@transaction.atomic
def cancel_order(
    order: Order, *, reason: str, actor: str, now: datetime, customer_stays: bool = False
) -> Order:
    """Orders that were waiting for it go too, and so does the application behind a start.

    A customer who had asked to stop, and whom that start was to relieve, gets another order,
    unless `customer_stays`.
    """
    require_reason(reason)
    order = lock_open_order(order)
    order.offered = False
    note(order, f"Cancelled: {reason}", actor=actor, at=now, status=Status.CANCELLED)
    close_emergency(order, f"Cancelled by {actor}: {reason}", now)
    _revoke_go_aheads(order, now)
    _warn_if_reported_done(order, now)
    needless = order.followers.filter(status__in=OPEN)
    if order.kind in STARTS_SERVICE and (application := order.application):
        mark_withdrawn(application, reason=reason, actor=actor)
        needless |= application.orders.filter(status__in=OPEN)
        if not customer_stays:
            resume_stop(order, actor=actor, now=now)
    while other := needless.all().last():
        cancel_order(other, reason=f"{order} was cancelled.", actor=actor, now=now)
    return order


def mark_withdrawn(application: Application, *, reason: str, actor: str) -> None:
    application.status = Application.Status.WITHDRAWN
    application.reasons = [f"Withdrawn by {actor}: {reason}"]
    application.save(update_fields=["status", "reasons"])


def check_crew(order: Order, crew: Crew) -> None:
    if not crew.active:
        raise Refusal(f"{crew} is not active.")
    if crew.utility_id != order.utility_id:
        raise Refusal(f"{crew} works for another utility.")


def close_emergency(order: Order, resolution: str, now: datetime) -> None:
    close_alerts(Alert.objects.filter(key=f"emergency:{order.pk}"), resolution=resolution, now=now)


def _warn_if_reported_done(order: Order, now: datetime) -> None:
    if order.kind in SHUTS_OFF and (report := order.reports.filter(settled_at=None).first()):
        raise_alert(
            order.utility,
            "The gas may be off",
            f"{order}, at {order.address}, is cancelled, but {report.crew} had reported it done. "
            "Apply their report now, so that the gas is restored.",
            key=f"reported-done:{order.pk}",
            now=now,
            account=order.account,
            about=report,
        )


def _revoke_go_aheads(order: Order, now: datetime) -> None:
    """A crew that holds one may be at the valve, and may not sync in time."""
    if order.go_aheads.filter(revoked_at=None, expires_at__gte=now).update(revoked_at=now):
        raise_alert(
            order.utility,
            "Stop a shut-off",
            f"Call {order.crew} now. {order}, at {order.address}, is cancelled, but they hold a "
            "go-ahead for it.",
            key=f"revoked:{order.pk}",
            now=now,
            account=order.account,
            about=order,
        )
