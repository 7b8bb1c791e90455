"""Raising orders. Those that turn gas on or off have operations of their own."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account, Meter
from accounts.operations.alerts import raise_alert
from accounts.operations.records import lock_account, record_each
from accounts.queries import meters_on_site
from common.refusals import Refusal, refuse_if_any
from orders.models import Order, OrderEvent
from orders.queries.premises import reasons_against_work
from orders.rules.orders import HAS_OWN_OPERATION, NEEDS_NO_ACCOUNT, OPEN, Kind, Priority, Status
from orders.rules.service import deadline
from tariffs.book.service import service_on
from tariffs.models import Utility

_ABOUT_ONE_METER = (Kind.METER_EXCHANGE, Kind.METER_REMOVAL, Kind.METER_TEST)


@transaction.atomic
def raise_order(
    kind: Kind,
    *,
    actor: str,
    now: datetime,
    account: Account | None = None,
    utility: Utility | None = None,
    address: str = "",
    meter: Meter | None = None,
    priority: Priority = Priority.NORMAL,
    instructions: str = "",
    customer_asked: bool = False,
    contact_name: str = "",
    contact_phone: str = "",
) -> Order:
    """For an account, or for a utility and an address where the work needs no account."""
    if kind in HAS_OWN_OPERATION:
        raise Refusal(
            f"A {kind.label.lower()} order comes from an application, a receipt point, or a "
            "request to stop, disconnect or reconnect service."
        )
    if account:
        account = lock_account(account)
        utility, meter = account.utility, _meter_for(kind, account, meter)
        refuse_if_any(reasons_against_work(kind, account))
        twin = account.orders.filter(kind=kind, meter=meter, status__in=OPEN).first()
        if twin and kind not in NEEDS_NO_ACCOUNT:
            raise still_open(twin, account)
    elif kind not in NEEDS_NO_ACCOUNT:
        raise Refusal(f"A {kind.label.lower()} order needs an account.")
    if utility is None or not (account or address.strip()):
        raise Refusal("Give an account, or a utility and an address.")
    order = Order(
        utility=utility,
        kind=kind.value,
        priority=(Priority.EMERGENCY if kind is Kind.LEAK else priority).value,
        account=account,
        meter=meter,
        address=address.strip(),
        instructions=instructions,
        customer_asked=customer_asked,
        contact_name=contact_name,
        contact_phone=contact_phone,
    )
    return open_order(order, actor=actor, now=now)


def open_order(order: Order, *, actor: str, now: datetime, timed_as: str = "") -> Order:
    """Saves an order that its caller has found allowed, with what follows from its account."""
    open_orders([order], actor=actor, now=now, timed_as=timed_as)
    return order


def open_orders(orders: Sequence[Order], *, actor: str, now: datetime, timed_as: str = "") -> None:
    """As `open_order`, for several that have the same instructions."""
    for order in orders:
        _fill_in(order, now, timed_as)
    Order.objects.bulk_create(orders)
    OrderEvent.objects.bulk_create(
        OrderEvent(
            order=order,
            status=order.status,
            crew=order.crew,
            summary="Requested.",
            actor=actor,
            happened_at=now,
        )
        for order in orders
    )
    raised = [(e.account_id, f"Raised {str(e).lower()}.") for e in orders if e.account_id]
    record_each(raised, actor=actor, reason=orders[0].instructions)
    for order in orders:
        if order.priority == Priority.EMERGENCY:
            announce_emergency(order, now)


def _fill_in(order: Order, now: datetime, timed_as: str) -> None:
    utility, calendar = order.utility, order.utility.calendar
    if account := order.account:
        order.premises = account.premises
        order.address = order.address or account.premises.address
        if not order.contact_name:
            order.contact_name = account.customer.name
            order.contact_phone = order.contact_phone or account.customer.phone
    order.status, order.requested_at = Status.REQUESTED.value, now
    order.priority = order.priority or Priority.NORMAL.value
    order.offered = order.priority == Priority.EMERGENCY
    terms = service_on(utility.book.service, calendar.day_of(now))
    order.due_at = order.due_at or deadline(
        timed_as or order.kind, now, order.not_before, terms=terms, calendar=calendar
    )
    order.version = order.office_version = 1


def still_open(order: Order, account: Account) -> Refusal:
    words = _("%(order)s is still open for account %(number)s.")
    return Refusal(words % {"order": order, "number": account.number})


def announce_emergency(order: Order, now: datetime) -> None:
    text = f"{order}, at {order.address}. {order.instructions}".strip()
    key, account = f"emergency:{order.pk}", order.account
    raise_alert(order.utility, "Emergency", text, key=key, now=now, account=account, about=order)


def _meter_for(kind: Kind, account: Account, meter: Meter | None) -> Meter | None:
    on_site = meters_on_site(account)
    if meter and meter not in on_site:
        raise Refusal(f"Meter {meter} is not at account {account.number}.")
    if meter or kind not in _ABOUT_ONE_METER:
        return meter
    if len(on_site) != 1:
        raise Refusal("Say which meter." if on_site else f"Account {account.number} has no meter.")
    return on_site[0]
