"""Orders to build, which wait out the winter unless somebody decides otherwise."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction

from accounts.models import Account, Premises
from common.refusals import Refusal, require_reason
from orders.models import ConstructionLimit, Order
from orders.operations.raising import open_order
from orders.operations.records import lock_open_order, note
from orders.rules.orders import Kind
from tariffs.models import Utility


@transaction.atomic
def order_construction(
    utility: Utility,
    address: str,
    *,
    winter_months: Iterable[int],
    actor: str,
    now: datetime,
    account: Account | None = None,
    premises: Premises | None = None,
    instructions: str = "",
    contact_name: str = "",
    contact_phone: str = "",
    winter_decision: str = "",
) -> Order:
    """With an account, the order is at that account's premises."""
    if not (address.strip() or account or premises):
        raise Refusal("Say where the work is.")
    order = Order(
        utility=utility,
        kind=Kind.CONSTRUCTION.value,
        account=account,
        premises=premises,
        address=address.strip() or (premises.address if premises else ""),
        instructions=instructions,
        contact_name=contact_name,
        contact_phone=contact_phone,
    )
    open_order(order, actor=actor, now=now)
    ConstructionLimit.objects.create(order=order, winter_months=list(winter_months))
    if winter_decision.strip():
        return record_winter_decision(order, decision=winter_decision, actor=actor, now=now)
    return order


@transaction.atomic
def record_winter_decision(order: Order, *, decision: str, actor: str, now: datetime) -> Order:
    require_reason(decision)
    order = lock_open_order(order)
    undecided = ConstructionLimit.objects.filter(order=order, winter_decision="")
    if not undecided.update(winter_decision=decision.strip()):
        raise Refusal(f"{order}, is not waiting for a decision to build in winter.")
    note(order, f"May be built in winter: {decision.strip()}", actor=actor, at=now)
    return order
