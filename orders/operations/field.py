"""What a crew does. It may have been out of signal, so it says when, and what it last saw."""

from contextlib import suppress
from datetime import datetime
from decimal import Decimal

from django.db import transaction

from billing.models import Payment
from billing.operations.payments import NewPayment, take_payment
from billing.queries.balances import balance_of
from common.money import NO_MONEY, format_money
from common.outcomes import Stored
from common.refusals import Refusal, refuse_if_any
from orders.models import Crew, FieldReport, Order
from orders.operations.charges import assess
from orders.operations.completion import apply_report, check_time, complete_order, keep_report
from orders.operations.dispatch import check_crew
from orders.operations.go_aheads import hasten_start, lacked_authority, record_wrongful_shutoff
from orders.operations.records import lock_open_order, lock_order, note, remark
from orders.queries.clearance import reasons_against_dispatch, reasons_against_starting
from orders.queries.stops import start_in_place_of
from orders.rules.orders import CREW_MOVES, Conflict, Ground, Kind, Obstacle, Status
from orders.rules.work import Work

# Beyond this, it is a slip of the finger.
_MOST_OVERPAID = 10_000


@transaction.atomic
def claim_order(order: Order, crew: Crew, *, actor: str, now: datetime) -> Order:
    """Of two crews that reach for an offered order, the second meets a Conflict."""
    order = lock_open_order(order)
    if not order.offered:
        raise Conflict("The order has been taken, or is no longer on offer.")
    check_crew(order, crew)
    today = order.utility.calendar.day_of(now)
    order.scheduled_date = max(order.scheduled_date or today, today)
    refuse_if_any(reasons_against_dispatch(order, order.scheduled_date, now=now))
    order.crew, order.offered = crew, False
    note(order, f"Taken by {crew}.", actor=actor, at=now, status=Status.ASSIGNED, by_crew=True)
    return order


@transaction.atomic
def move_order(
    order: Order,
    crew: Crew,
    status: Status,
    *,
    version: int,
    done_at: datetime,
    actor: str,
    now: datetime,
    obstacle: Obstacle | None = None,
    notes: str = "",
) -> Order:
    order = lock_order(order)
    if status not in CREW_MOVES:
        raise Refusal(f"A crew may mark an order {', '.join(CREW_MOVES)}, or complete it.")
    _check_current(order, crew, version)
    check_time(order, done_at, now)
    if (status is Status.COULD_NOT_COMPLETE) != (obstacle is not None):
        raise Refusal("Give an obstacle when, and only when, the order could not be completed.")
    if status is Status.ON_SITE:
        refuse_if_any(reasons_against_starting(order, done_at))
    words = (each.replace("-", " ").capitalize() + "." for each in (status, obstacle) if each)
    summary = " ".join([*words, notes]).strip()
    note(
        order,
        summary,
        actor=actor,
        at=done_at,
        status=status,
        by_crew=True,
        obstacle=obstacle or "",
    )
    return order


@transaction.atomic
def report_work(
    order: Order, crew: Crew, work: Work, *, version: int, actor: str, now: datetime
) -> Order | FieldReport:
    """The completed order; or, as work is never thrown away, a report for the dispatcher."""
    order = lock_order(order)
    try:
        _check_current(order, crew, version)
        return complete_order(order, work, actor=actor, now=now, by_crew=True)
    except Refusal as refusal:
        report = keep_report(order, crew, work, refusal, actor=actor, now=now)
    order = lock_order(order)
    if lacked_authority(order, min(work.done_at, now)):
        # Refused only if later work has turned the gas on again, and then the report is enough.
        with suppress(Refusal):
            record_wrongful_shutoff(order, work, actor=actor, now=now)
            report.settled_at, report.resolution = now, "Recorded as a wrongful shut-off."
            report.save(update_fields=["settled_at", "resolution"])
    elif start := start_in_place_of(order):
        hasten_start(start, order, actor=actor, now=now)
        with suppress(Refusal):
            return apply_report(report, work, actor=actor, now=now)
    return report


@transaction.atomic
def take_payment_at_the_door(
    order: Order,
    amount: Decimal,
    *,
    method: str,
    reference: str,
    done_at: datetime,
    actor: str,
    now: datetime,
) -> Payment:
    """Money in hand is taken whatever has become of the order."""
    order = lock_order(order)
    if (account := order.account) is None:
        raise Refusal(f"{order} has no account to pay.")
    check_time(order, done_at, now)
    owed = max(balance_of(account).total, NO_MONEY)
    if amount > owed + _MOST_OVERPAID and not account.payments.filter(reference=reference):
        raise Refusal(f"{format_money(amount)} is far more than is owed. Check the amount.")
    day = order.utility.calendar.day_of(min(done_at, now))
    was_open, payment = order.is_open, NewPayment(account, day, amount, reference, method)
    if take_payment(payment, actor=actor) is Stored.ADDED:
        order = lock_order(order)
        summary = f"Took {format_money(amount)}, reference {reference}."
        remark(order, summary, actor=actor, at=done_at)
        averted = order.ground == Ground.NONPAYMENT and not order.is_open
        if was_open and (averted or order.kind == Kind.FIELD_COLLECTION):
            assess(order, "field-collection", actor=actor, now=now)
    return account.payments.get(reference=reference)


def _check_current(order: Order, crew: Crew, version: int) -> None:
    if order.crew != crew:
        raise Conflict("The order is no longer this crew's.")
    if not order.is_open:
        raise Conflict(f"The order is {order.status}.")
    if not order.office_version <= version <= order.version:
        raise Conflict("The office has changed the order since the version that was sent.")
