"""What a crew may see: its own work, and what is on offer to it."""

from datetime import date, datetime
from typing import NamedTuple

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.core import signing
from django.db.models import Case, F, Q, QuerySet, When

from common.refusals import Refusal
from orders.models import Crew, FieldReport, Order, OrderEvent
from orders.rules.orders import WITH_A_CREW, Priority

_CURSORS = "orders.cursor"


def crew_of(user: AbstractBaseUser | AnonymousUser) -> Crew | None:
    """A person works with one crew at a time."""
    if user.pk is None:
        return None
    return Crew.objects.filter(members=user.pk, active=True).select_related("utility").first()


def by_urgency(orders: QuerySet[Order], now: datetime) -> QuerySet[Order]:
    """Emergencies, then overdue work, then by priority and by the clock."""
    rank = Case(
        When(priority=Priority.EMERGENCY, then=0),
        When(due_at__lt=now, then=1),
        When(priority=Priority.URGENT, then=2),
        When(priority=Priority.NORMAL, then=3),
        default=4,
    )
    times = ("scheduled_date", "window_start", "due_at")
    return orders.order_by(rank, *(F(name).asc(nulls_last=True) for name in times), "pk")


def work_in_hand(crew: Crew, until: date | None = None) -> QuerySet[Order]:
    """Assigned to the crew or on offer to it. `until` leaves out later days."""
    theirs = Q(crew=crew, status__in=WITH_A_CREW) | Q(utility=crew.utility_id, offered=True)
    orders = Order.objects.filter(theirs).select_related("utility__edition", "account", "premises")
    return orders.exclude(scheduled_date__gt=until) if until else orders


def visible_to(crew: Crew) -> QuerySet[Order]:
    return Order.objects.filter(Q(crew=crew) | Q(utility=crew.utility_id, offered=True))


def ever_held_by(crew: Crew) -> QuerySet[Order]:
    """Those on which it may report, since it may have done the work before it heard of a change."""
    return Order.objects.filter(pk__in=OrderEvent.objects.filter(crew=crew).values("order"))


class Changes(NamedTuple):
    changed: list[Order]
    removed: list[int]
    """No longer the crew's to see."""
    cursor: str


def changes_since(crew: Crew, cursor: str | None) -> Changes:
    """The cursor holds the versions that the crew was last sent.

    A counter or a time would miss a change that began before it and committed after.
    """
    try:
        seen = dict(signing.loads(cursor, salt=f"{_CURSORS}.{crew.pk}")) if cursor else {}
    except signing.BadSignature:
        raise Refusal("That cursor was not given to this crew. Start again without one.") from None
    current = {order.pk: order for order in work_in_hand(crew)}
    gone = seen.keys() - current.keys()
    closed = list(visible_to(crew).filter(pk__in=gone))
    versions = sorted((key, order.version) for key, order in current.items())
    return Changes(
        changed=[order for key, order in current.items() if seen.get(key) != order.version]
        + closed,
        removed=sorted(gone - {order.pk for order in closed}),
        cursor=signing.dumps(versions, salt=f"{_CURSORS}.{crew.pk}", compress=True),
    )


def is_in_hand(order: Order, crew: Crew) -> bool:
    return order.crew_id == crew.pk and order.status in WITH_A_CREW


def unsettled_report(order: Order, crew: Crew) -> FieldReport | None:
    return order.reports.filter(crew=crew, settled_at=None).order_by("pk").last()
