"""Applications and field work, past and still to do."""

from datetime import time, timedelta
from decimal import Decimal

from accounts.models import Customer
from accounts.operations.premises import set_owner
from accounts.queries import meters_in_place
from billing.operations.returns import return_payment
from common.units import Unit
from gasworks.demo.company import ACTOR, Company
from gasworks.demo.field import SECOND_CREW, assign, by_office, send_report, visit, workday
from gasworks.demo.kinds import HOME, SHOP
from gasworks.demo.timeline import Story
from orders.models import Application
from orders.operations.applications import apply_for_service
from orders.operations.construction import record_winter_decision
from orders.operations.disconnections import order_disconnection
from orders.operations.dispatch import cancel_order
from orders.operations.raising import raise_order
from orders.operations.reconnections import order_reconnection
from orders.operations.stops import request_stop
from orders.rules.orders import Ground, Kind
from orders.rules.work import Cost, CostKind, MeterDetails, Proof

_COSTS = (
    Cost(kind=CostKind.LABOUR, description="Two fitters", quantity=Decimal("2.5")),
    Cost(kind=CostKind.MATERIAL, description="Riser", quantity=Decimal(1), unit_cost=Decimal(42)),
)


def _meter(number: str) -> MeterDetails:
    return MeterDetails(number=number, dials=4, unit=Unit.CCF, start_read=Decimal(0))


def _new_house(company: Company) -> Story:
    yield (day := company.after_billing(5))
    utility = company.utilities.named(HOME.utility)
    application = Application(
        utility=utility,
        name=company.town.person(),
        address=company.town.address(HOME.place),
        customer_class=HOME.customer_class.value,
        schedule=HOME.schedule,
        cycle=utility.cycles.get(code="A"),
        needs_line=True,
        is_owner=True,
        wanted_date=workday(company, day + timedelta(days=35)),
    )
    application = apply_for_service(application, **by_office(company, day))
    line, turn_on = application.orders.order_by("pk")
    yield (day := application.wanted_date)
    record_winter_decision(line, decision="The ground is open.", **by_office(company, day))
    visit(company, line, day, costs=_COSTS)
    account = visit(
        company,
        turn_on,
        day,
        new_meter=_meter("N3001"),
        leak_test_passed=True,
        piping_inspected_by="County inspector",
    ).account
    assert account
    company.take_on(account, HOME)
    company.point_out(account, "A new house, from application to turn-on")


def _fast_meter(company: Company) -> Story:
    home = company.case("A meter failed its test, and its bills were corrected", HOME, months=4)
    yield (day := workday(company, company.after_billing(1, days=10)))
    order = raise_order(
        Kind.METER_TEST, account=home.account, customer_asked=True, **by_office(company, day)
    )
    visit(company, order, day, home, error_percent=Decimal("4.6"), new_meter=_meter("N3002"))
    home.meter, home.register = meters_in_place(home.account)[0].meter, 0


def tampering(company: Company) -> Story:
    shop = company.case("Tampering, investigated at cost", SHOP)
    yield (day := workday(company, company.after_billing(3)))
    order = raise_order(Kind.TAMPERING, account=shop.account, **by_office(company, day))
    found = {"proof": Proof.OBSERVATION, "notes": "The index seal was cut."}
    visit(company, order, day, shop, costs=_COSTS[:1], **found)


def _summer_away(company: Company) -> Story:
    home = company.case("Turned off at the customer's request, then reconnected", HOME)
    yield (day := workday(company, company.after_billing(6)))
    order = order_disconnection(
        home.account, Ground.REQUEST, reason="Away for the season", **by_office(company, day)
    )
    visit(company, order, day, home)
    size, home.size = home.size, Decimal(0)
    yield (day := workday(company, company.after_billing(4)))
    order = order_reconnection(home.account, **by_office(company, day))
    visit(company, order, day, home, leak_test_passed=True)
    home.size = size


def _between_tenants(company: Company) -> Story:
    flat = company.case("A tenant left, and service went back to the landlord", HOME)
    yield (day := workday(company, company.after_billing(2, days=14)))
    landlord = Customer(name="Oakhanger Lettings", mailing_address=company.town.address(HOME.place))
    set_owner(flat.account, landlord, reverts_to_owner=True, actor=ACTOR, today=day)
    order = request_stop(flat.account, day, **by_office(company, day))
    account = visit(company, order, day, flat).account
    assert account
    flat.is_read = False
    company.take_on(account, HOME)


def _bad_check(company: Company) -> Story:
    home = company.case("A check came back", HOME)
    yield (day := company.after_billing(2, days=12))
    payment = home.account.payments.latest("date")
    return_payment(payment, reason="R01", insufficient_funds=True, actor=ACTOR, today=day)


def _todays_work(company: Company) -> Story:
    homes = [company.open([company.application(HOME)], HOME)[0] for _ in range(6)]
    late, test, leaving, relocation, crossed, smell = (each.account for each in homes)
    yield (day := company.days_ago(11))
    raise_order(Kind.TARIFF_COPY, account=late, customer_asked=True, **by_office(company, day))
    yield (day := company.days_ago(1))
    office, today = by_office(company, day), company.today
    order = raise_order(Kind.METER_TEST, account=test, customer_asked=True, **office)
    assign(company, order, today, on=day, window=(time(8), time(12)))
    assign(company, request_stop(leaving, today, **office), today, on=day)
    order = raise_order(Kind.RELOCATION, account=relocation, instructions="New porch", **office)
    assign(company, order, today, on=day, crew=SECOND_CREW, window=(time(13), time(16)))
    order = assign(company, raise_order(Kind.READ, account=crossed, **office), day, on=day)
    cancel_order(order, reason="The customer sent a read", **office)
    send_report(company, order, day, homes[4], notes="No signal all morning.")
    company.point_out(crossed, "A crew's report crossed with a cancellation")
    raise_order(Kind.LEAK, account=smell, instructions="Smell of gas by the meter.", **office)


STORIES = (
    _new_house,
    _fast_meter,
    tampering,
    _summer_away,
    _between_tenants,
    _bad_check,
    _todays_work,
)
