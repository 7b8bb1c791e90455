"""What work agreements hear of orders and premises, inside the sender's transaction."""

from datetime import date
from typing import Any

from django.dispatch import receiver

from accounts.models import Account, Premises
from accounts.signals import owner_changed
from orders.models import Order
from orders.operations.service_lines import billing
from orders.rules.orders import Kind
from orders.signals import order_completed, service_turned_on


@receiver(order_completed)
def charge_for_work(order: Order, today: date, actor: str, **_: Any) -> None:
    if order.kind == Kind.CONSTRUCTION:
        billing.charge_for_order(order, actor=actor, today=today)


@receiver(service_turned_on)
def start_line_payments(account: Account, today: date, actor: str, **_: Any) -> None:
    billing.start_with_service(account, actor=actor, today=today)


@receiver(owner_changed)
def call_in_lines(premises: Premises, today: date, actor: str, **_: Any) -> None:
    billing.call_in_on_sale(premises, actor=actor, today=today)
