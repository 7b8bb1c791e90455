"""What field work means for extensions of mains, inside the transaction that completes it."""

from datetime import date
from typing import Any

from django.dispatch import receiver

from accounts.models import Account
from orders.models import Order
from orders.operations.extensions.agreements import complete_main
from orders.operations.extensions.taps import connect_premises
from orders.rules.orders import Kind
from orders.signals import order_completed, service_turned_on


@receiver(order_completed)
def finish_main(order: Order, today: date, actor: str, **_: Any) -> None:
    if order.kind == Kind.CONSTRUCTION:
        complete_main(order, actor=actor, today=today)


@receiver(service_turned_on)
def count_tap(account: Account, today: date, actor: str, **_: Any) -> None:
    connect_premises(account, actor=actor, today=today)
