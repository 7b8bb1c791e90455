"""Accounts that fall behind. The daily round carries each along, as it would a real one."""

from collections.abc import Generator
from datetime import date, timedelta

from accounts.models import Account
from billing.operations.payments import NewPayment, take_payment
from gasworks.demo.company import ACTOR, Building, Company
from gasworks.demo.field import FIRST_CREW, assign, at, by_office, send_report, visit, workday
from gasworks.demo.kinds import HOME, SHOP
from gasworks.demo.timeline import Story
from orders.models import County, Crew, Order
from orders.operations.daily import COLLECTION_STEPS
from orders.operations.go_aheads import give_go_ahead
from orders.operations.protections import accept_certificate
from orders.queries.restoring import what_restores
from orders.rules.orders import OPEN, Kind, Told


def counties(company: Company) -> Story:
    County.objects.create(
        utility=company.utilities.named(HOME.utility),
        name="Example",
        welfare_email="welfare@example.org",
        services_email="family-services@example.org",
    )
    yield company.today


def _shut_off_and_restored(company: Company) -> Story:
    home = company.case("Shut off for nonpayment, paid, and was reconnected", HOME)
    yield from _fall_behind_until_shut_off(company, home, months_ago=8)
    yield (day := workday(company, home.read_on + timedelta(days=1)))
    _pay_to_restore(home, day)
    if order := _open_order(home.account, Kind.RECONNECT):
        visit(company, order, day, home, leak_test_passed=True)
    home.pays, home.size = True, home.size + 1


def _still_off(company: Company) -> Story:
    shop = company.case("Off for nonpayment: its page shows what restores it", SHOP)
    yield from _fall_behind_until_shut_off(company, shop, months_ago=1)


def _awaiting_reconnection(company: Company) -> Story:
    shop = company.case("Paid today, and must be reconnected by a deadline", SHOP)
    yield from _fall_behind_until_shut_off(company, shop, months_ago=2)
    yield company.today
    _pay_to_restore(shop, company.today)


def _awaiting_shut_off(company: Company) -> Story:
    shop = company.case("Ordered off for nonpayment, and waiting for a crew", SHOP)
    yield from _fall_behind_until_ordered_off(company, shop, months_ago=1)


def under_notice(company: Company) -> Story:
    home = company.case("Behind with its bills, and under notice", HOME)
    yield company.after_billing(2)
    home.pays = False


def certificate(company: Company) -> Story:
    home = company.case("Protected by a medical certificate that is about to end", HOME)
    yield company.after_billing(3)
    home.pays = False
    yield (day := company.days_ago(26))
    resident, nurse = "A resident (example)", "A physician (example)"
    accept_certificate(home.account, patient=resident, certifier=nurse, **by_office(company, day))


def _fall_behind_until_ordered_off(
    company: Company, building: Building, months_ago: int
) -> Generator[date, None, tuple[Order, date]]:
    yield (day := company.after_billing(months_ago))
    building.pays = False
    utility = company.utilities.named(HOME.utility)
    while not (order := _open_order(building.account, Kind.DISCONNECT)):
        yield (day := workday(company, day + timedelta(days=7)))
        for step in COLLECTION_STEPS.values():
            step(utility, day, ACTOR)
    return order, day


def _fall_behind_until_shut_off(company: Company, building: Building, months_ago: int) -> Story:
    order, day = yield from _fall_behind_until_ordered_off(company, building, months_ago)
    if day == company.today:
        return
    order = assign(company, order, day, on=day)
    crew = Crew.objects.get(name=FIRST_CREW)
    give_go_ahead(order, crew, Told.ADULT, actor="crew", now=at(company, day, 10))
    send_report(company, order, day, building)
    building.size *= 0


def _pay_to_restore(building: Building, day: date) -> None:
    account = Account.objects.get(pk=building.account.pk)
    owed = what_restores(account, day).to_pay
    take_payment(NewPayment(account, day, owed, "RESTORE-1", "card"), actor=ACTOR)


def _open_order(account: Account, kind: Kind) -> Order | None:
    return account.orders.filter(kind=kind, status__in=OPEN).first()


STORIES = (
    counties,
    _shut_off_and_restored,
    _still_off,
    _awaiting_reconnection,
    _awaiting_shut_off,
    under_notice,
    certificate,
)
