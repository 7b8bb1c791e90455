"""What every operation on an order starts and ends with: a lock, and a line of history."""

from datetime import datetime

from accounts.models import Premises
from accounts.operations.records import lock_keys
from accounts.queries import latest_account
from orders.models import Order, OrderEvent
from orders.rules.orders import Conflict, Status, check_move


def lock_premises(premises: Premises | None, account_id: int | None = None) -> None:
    """Its occupant is locked first, so a payment and a crew cannot both act on stale facts."""
    occupant = premises and latest_account(premises)
    lock_keys({key for key in (account_id, occupant and occupant.pk) if key})
    if premises:
        list(Premises.objects.filter(pk=premises.pk).select_for_update(no_key=True))


def lock_order(order: Order) -> Order:
    lock_premises(order.premises, order.account_id)
    list(Order.objects.filter(pk=order.pk).select_for_update(no_key=True).values_list("pk"))
    related = ("utility__edition", "account__customer", "premises", "crew", "meter")
    return Order.objects.select_related(*related).get(pk=order.pk)


def lock_open_order(order: Order) -> Order:
    order = lock_order(order)
    if not order.is_open:
        raise Conflict(f"{order} is {order.status}.")
    return order


def note(
    order: Order,
    summary: str,
    *,
    actor: str,
    at: datetime,
    status: Status | None = None,
    by_crew: bool = False,
    obstacle: str = "",
) -> None:
    """Saves the locked order as changed. A change by the office outdates what its crew holds."""
    if status:
        check_move(order.status, status)
        order.status = status.value
    order.version += 1
    if not by_crew:
        order.office_version = order.version
    order.save()
    remark(order, summary, actor=actor, at=at, obstacle=obstacle)


def remark(order: Order, summary: str, *, actor: str, at: datetime, obstacle: str = "") -> None:
    """History that changes nothing for the crew."""
    OrderEvent.objects.create(
        order=order,
        status=order.status,
        crew=order.crew,
        obstacle=obstacle,
        summary=summary,
        actor=actor,
        happened_at=at,
    )
