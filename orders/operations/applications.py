"""Applying for service. Accepting an application raises the orders that start it."""

from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts.models import Account, Premises
from accounts.operations.schedules import Terms, build_span
from accounts.queries import latest_account
from accounts.rules.premises import Gas
from common.refusals import Refusal, require_reason
from orders.models import Application, Order
from orders.operations.dispatch import cancel_order, mark_withdrawn
from orders.operations.raising import open_order
from orders.operations.records import lock_premises
from orders.operations.service_lines.agreements import adopt_order, join_application
from orders.queries.applications import find_customer, is_successor_in_time, reasons_to_refuse
from orders.queries.service_lines import premises_awaiting_gas
from orders.queries.stops import open_stop_request
from orders.rules.orders import OPEN, STARTS_SERVICE, Kind, Status
from orders.rules.service import earliest_start
from tariffs.book.service import service_on

_LONGEST_AHEAD = timedelta(days=2 * 366)
_UNDECIDED = (Application.Status.RECEIVED, Application.Status.REFUSED)


@transaction.atomic
def apply_for_service(
    application: Application, *, actor: str, now: datetime, short_notice: bool = False
) -> Application:
    """Receives an unsaved application and decides it. A refused one is kept, with its reasons."""
    receive_application(application, now=now, short_notice=short_notice)
    return decide_application(application, actor=actor, now=now)


@transaction.atomic
def receive_application(
    application: Application, *, now: datetime, short_notice: bool = False
) -> Application:
    """Keeps it for staff to decide. `short_notice` is the company's choice to come sooner."""
    application.received_at = now
    if customer := application.customer:
        application.name = customer.name
        application.phone = application.phone or customer.phone
    if premises := application.premises:
        application.address = premises.address
    try:
        application.full_clean()
    except ValidationError as error:
        raise Refusal(*(f"{k}: {' '.join(v)}" for k, v in error.message_dict.items())) from None
    calendar = application.utility.calendar
    waives_notice = short_notice or is_successor_in_time(application)
    earliest = calendar.day_of(now if waives_notice else _earliest(application))
    if not earliest <= application.wanted_date <= earliest + _LONGEST_AHEAD:
        raise Refusal(f"Service can start on {earliest} at the earliest, and within two years.")
    application.save()
    return application


@transaction.atomic
def decide_application(
    application: Application, *, actor: str, now: datetime, arrangement: str = ""
) -> Application:
    """Accepts it, or refuses it for now. `arrangement` is what was agreed about an old debt."""
    application = _lock(application)
    if application.premises is None:
        application.premises = premises_awaiting_gas(application)
        lock_premises(application.premises)
    last = latest_account(application.premises) if application.premises else None
    if application.status not in _UNDECIDED:
        raise Refusal(f"{application} is {application.status}.")
    _check_terms(application, last)
    if arrangement.strip():
        application.arrangement = f"{actor}: {arrangement}"
    application.customer = application.customer or find_customer(application)
    today = application.utility.calendar.day_of(now)
    application.reasons = reasons_to_refuse(application, today)
    if application.reasons:
        application.status = Application.Status.REFUSED
        application.save()
        return application
    application.premises = application.premises or Premises.objects.create(
        address=application.address, county=application.county, gas=Gas.OFF.value
    )
    application.status = Application.Status.ACCEPTED
    application.save()
    _raise_orders(application, last, actor=actor, now=now)
    return application


@transaction.atomic
def withdraw_application(
    application: Application, *, reason: str, actor: str, now: datetime
) -> None:
    require_reason(reason)
    application = _lock(application)
    if application.status == Application.Status.STARTED:
        raise Refusal("Service has started. Stop it on the account's page.")
    if application.status == Application.Status.WITHDRAWN:
        raise Refusal(f"{application} is withdrawn already.")
    if start := application.orders.filter(kind__in=STARTS_SERVICE, status__in=OPEN).first():
        cancel_order(start, reason=reason, actor=actor, now=now)
    else:
        mark_withdrawn(application, reason=reason, actor=actor)


def _lock(application: Application) -> Application:
    lock_premises(application.premises)
    return Application.objects.select_for_update(no_key=True).get(pk=application.pk)


def _earliest(application: Application) -> datetime:
    calendar, received_at = application.utility.calendar, application.received_at
    terms = service_on(application.utility.book.service, calendar.day_of(received_at))
    needs_line = application.needs_line
    return earliest_start(received_at, needs_line=needs_line, terms=terms, calendar=calendar)


def _check_terms(application: Application, last: Account | None) -> None:
    """Now, so that the crew is not the one to find them wrong."""
    utility = application.utility
    if last and last.utility_id != utility.pk:
        raise Refusal(f"These premises are served by {last.utility}.")
    if application.cycle and application.cycle.utility_id != utility.pk:
        raise Refusal(f"Cycle {application.cycle} belongs to another utility.")
    if application.schedule:
        wanted = [Terms(schedule=application.schedule, inputs=application.inputs)]
    elif last:
        wanted = [Terms.of(span) for span in last.spans.filter(end_date=None)]
    else:
        raise Refusal("Choose a schedule for these new premises.")
    account = Account(utility=utility, customer_class=application.customer_class)
    for terms in wanted:
        build_span(account, terms, application.wanted_date)


def _raise_orders(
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
