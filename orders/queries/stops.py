from datetime import date

from accounts.models import Account
from accounts.rules.premises import Gas
from orders.models import Order, OrderEvent
from orders.rules.orders import OPEN, STARTS_SERVICE, Kind, Status
from orders.rules.service import Departure, liable_until
from tariffs.book.service import service_on

TENANTS_NOTICE = "owner-shutoff"


def open_stop_request(account: Account) -> Order | None:
    """The order that is to carry it out: a turn-off, or the start of whoever comes next."""
    return Order.objects.filter(stop_request__account=account, status__in=OPEN).first()


def start_in_place_of(order: Order) -> Order | None:
    """For a turn-off that was cancelled only because a newcomer is to take the service over."""
    if order.kind != Kind.TURN_OFF or order.status != Status.CANCELLED or not order.stop_request:
        return None
    return order.stop_request.orders.filter(kind__in=STARTS_SERVICE, status__in=OPEN).first()


def tenants_need_notice(account: Account, day: date) -> bool:
    days = service_on(account.utility.book.service, day).tenant_business_days
    return bool(days) and account.has_tenants and account.premises.gas == Gas.ON


def tenants_notice_ends(account: Account, *, since: date) -> date | None:
    """Counted from the postmark, if the letter went out late. None if they have had no letter."""
    notice = account.notices.filter(kind=TENANTS_NOTICE, date__gte=since).order_by("pk").last()
    if notice is None:
        return None
    days = service_on(account.utility.book.service, notice.date).tenant_business_days
    return account.utility.calendar.add_business_days(notice.postmark or notice.date, days)


def last_day_of_liability(account: Account) -> date | None:
    """None while nothing but turning the gas off will end it."""
    order = open_stop_request(account)
    if order is None or (request := order.stop_request) is None:
        return None
    notified, vacancy = request.notified_date, getattr(account, "vacancy", None)
    terms = service_on(account.utility.book.service, notified)
    if not terms.stop_business_days:
        return None
    visits = OrderEvent.objects.filter(order__stop_request=request)
    departure = Departure(
        residential=account.is_residential,
        notified=notified,
        wanted=max(request.wanted_date, tenants_notice_ends(account, since=notified) or notified),
        obstacles=frozenset(visits.values_list("obstacle", flat=True)),
        vacated=vacancy.date if vacancy else None,
        affirmed=vacancy.affirmed_date if vacancy else None,
    )
    return liable_until(departure, terms=terms, calendar=account.utility.calendar)
