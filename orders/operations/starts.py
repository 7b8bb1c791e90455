"""The orders that start an accepted application's service."""

from datetime import datetime

from accounts.models import Account
from accounts.rules.premises import Gas
from orders.models import Application, Order
from orders.operations.dispatch import cancel_order
from orders.operations.raising import open_order
from orders.operations.service_lines.agreements import adopt_order, join_application
from orders.queries.stops import open_stop_request
from orders.rules.orders import OPEN, Kind, Status


def order_start(
    application: Application, last: Account | None, *, actor: str, now: datetime
) -> None:
    premises, calendar = application.premises, application.utility.calendar
    assert premises

    def order(kind: Kind, **more: object) -> Order:
        return Order(
            utility=application.utility,
            kind=kind.value,
            application=application,
            premises=premises,
            address=premises.address,
            contact_name=application.name,
            contact_phone=application.phone,
            customer_asked=True,
            **more,
        )

    first, timed_as = None, "new-line" if application.needs_line else ""
    line = join_application(application)
    if line and line.order and line.order.status != Status.CANCELLED:
        first = line.order
    elif application.needs_line or line:
        first = order(Kind.CONSTRUCTION, instructions="Lay the service line.")
        open_order(first, actor=actor, now=now, timed_as=timed_as)
        adopt_order(first, line, actor=actor, now=now)
    elif premises.gas == Gas.CUT:
        first = premises.orders.filter(kind=Kind.TIE_IN, status__in=OPEN).first()
        first = first or order(Kind.TIE_IN, account=last)
    if first and first.pk is None:
        open_order(first, actor=actor, now=now, timed_as=timed_as)
    start = order(Kind.TRANSFER, not_before=calendar.at(application.wanted_date), waits_for=first)
    stop = open_stop_request(last) if last else None
    takes_over = stop is not None and not _comes_before(stop, start)
    goes_off_first = stop is not None and stop.kind == Kind.TURN_OFF and not takes_over
    if last is None or premises.gas != Gas.ON or goes_off_first:
        start.kind = Kind.TURN_ON.value
    start.stop_request = stop.stop_request if stop and takes_over else None
    open_order(start, actor=actor, now=now, timed_as=timed_as)
    if stop and takes_over:
        cancel_order(stop, reason=f"{start} takes its place.", actor=actor, now=now)


def _comes_before(one: Order, other: Order) -> bool:
    assert one.not_before
    assert other.not_before
    return one.not_before < other.not_before
