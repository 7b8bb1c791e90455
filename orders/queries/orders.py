"""An account's orders, and what one has cost."""

from accounts.models import Account
from orders.models import Order
from orders.rules.orders import OPEN, Kind


def open_order_of(account: Account, kind: Kind, ground: str = "") -> Order | None:
    return account.orders.filter(kind=kind, ground=ground, status__in=OPEN).first()
