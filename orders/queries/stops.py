from datetime import date

from accounts.models import Account
from orders.models import Order
from orders.rules.orders import OPEN, Kind
from orders.rules.service import Departure, liable_until
from tariffs.book.service import service_on


def open_stop_request(account: Account) -> Order | None:
    """A turn-off, or the transfer to the landlord that takes its place."""
    requests = account.orders.filter(kind__in=[Kind.TURN_OFF, Kind.TRANSFER], status__in=OPEN)
    return requests.order_by("pk").first()


def last_day_of_liability(account: Account) -> date | None:
    """None while nothing but turning the gas off will end it."""
    if (order := open_stop_request(account)) is None:
        return None
    calendar, vacancy = account.utility.calendar, getattr(account, "vacancy", None)
    notified = calendar.day_of(order.requested_at)
    departure = Departure(
        residential=account.is_residential,
        notified=notified,
        wanted=calendar.day_of(order.not_before or order.requested_at),
        obstacles=frozenset(order.events.exclude(obstacle="").values_list("obstacle", flat=True)),
        vacated=vacancy.date if vacancy else None,
        affirmed=vacancy.affirmed_date if vacancy else None,
    )
    terms = service_on(account.utility.book.service, notified)
    if not terms.stop_business_days:
        return None
    return liable_until(departure, terms=terms, calendar=calendar)
