"""An account's orders, and what one has cost."""

from decimal import Decimal

from django.db.models import Q, QuerySet

from accounts.models import Account
from common.money import NO_MONEY
from orders.models import Order
from orders.rules.orders import OPEN, Kind


def open_order_of(account: Account, kind: Kind, ground: str = "") -> Order | None:
    return account.orders.filter(kind=kind, ground=ground, status__in=OPEN).first()


def orders_to_come(account: Account) -> QuerySet[Order]:
    """With those that will start the next account here, which belong to none as yet."""
    here = Q(account=account) | Q(account=None, premises=account.premises_id)
    return Order.objects.filter(here, status__in=OPEN).order_by("pk")


def actual_cost(order: Order) -> Decimal:
    return sum((item.amount for item in order.costs.filter(struck_out=False)), NO_MONEY)
