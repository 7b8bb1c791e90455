"""An Ohio account that does not pay, carried along by the real commands."""

from datetime import timedelta
from functools import cache

from orders.operations.field import report_work
from orders.operations.go_aheads import give_go_ahead
from orders.operations.protections import accept_certificate
from orders.rules.guard import judge
from orders.rules.orders import OPEN, Ground, Told
from tariffs.book.reading import find_book
from tariffs.rules.calendar import BusinessCalendar
from tests.office import on
from tests.orders.kit import assign, at, clerk_at, fresh, work


@cache
def ohio():
    book = find_book("ohio-gas")
    return book, BusinessCalendar(book)


def ohio_verdict(ground, standing, when):
    book, calendar = ohio()
    return judge(Ground(ground), standing, at(when), terms=book.disconnection[0], calendar=calendar)


def certify(account, when, **more):
    return accept_certificate(account, patient="Sam", certifier="Dr Lee", **clerk_at(when, **more))


def behind(office, start="2026-04-05", **columns):
    """Two bills, of 100 and 50 Ccf, dated 30 and 60 days after the start and due 15 days later."""
    office.price()
    account, start = office.open(start_date=start, **columns), on(start)
    days = (start + timedelta(days=30), start + timedelta(days=60))
    office.read_and_bill(account, dict(zip(days, (1100, 1150), strict=True)))
    return account


def under_order(office, **columns):
    """Noticed on Monday 2026-06-22, with an order raised for Monday 2026-07-06."""
    account = behind(office, **columns)
    office.daily("2026-06-22")
    office.daily("2026-07-06")
    return account, disconnect_order(account)


def disconnect_order(account):
    return account.orders.filter(kind="disconnect", status__in=OPEN).first()


def go_ahead(order, when):
    order = fresh(order) if fresh(order).crew else assign(order, when)
    return give_go_ahead(order, order.crew, Told.ADULT, **clerk_at(when))


def report_shut_off(order, when, read=None, version=None):
    order = fresh(order)
    done = work(order, when, read)
    version = order.version if version is None else version
    return report_work(order, order.crew, done, version=version, actor="fitter", now=at(when))


def shut_off(order, when, read=None):
    go_ahead(order, when)
    return report_shut_off(order, when, read)
