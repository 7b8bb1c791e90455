"""Moves, corrections and balances."""

from datetime import date
from decimal import Decimal

from accounts.models import Customer
from billing.operations import budget, corrections, service, settlements
from billing.operations.payments import NewPayment, take_payment
from gasworks.demo.company import ACTOR, Building, Company
from gasworks.demo.kinds import HOME, SHOP
from gasworks.demo.stories.approvals import approved_if_need_be
from gasworks.demo.timeline import Story


def move(company: Company) -> Story:
    home = company.case("Moved out in credit, and was refunded", HOME)
    yield (day := company.after_billing(4, days=12))
    take_payment(NewPayment(home.account, day, Decimal(250), "2041", "check"), actor=ACTOR)
    _stop(company, home, day)
    newcomer = Customer(name="María-José Quillfeather-Ångström", email="newcomer@example.com")
    account = service.start_service_after(home.account, newcomer, day, actor=ACTOR, today=day)
    company.take_on(account, HOME)
    company.point_out(account, "Moved in after them")
    yield (day := company.after_billing(3))
    settlements.refund_credit(home.account, reference="check 7710", actor=ACTOR, today=day)


def bad_debt(company: Company) -> Story:
    home = company.case("Written off, then partly recovered", HOME)
    yield (day := company.after_billing(9, days=14))
    home.pays = False
    _stop(company, home, day)
    yield (day := company.after_billing(4))
    with approved_if_need_be(day):
        settlements.write_off(home.account, reason="No forwarding address", actor=ACTOR, today=day)
    yield (day := company.after_billing(1))
    take_payment(NewPayment(home.account, day, Decimal(10), "AGENCY-1"), actor=ACTOR)


def _several_locations(company: Company) -> Story:
    name = "The Hazelmere, Ivybridge & Thistlewood Co-operative Crêperies and Tea Rooms, Limited"
    first = company.case("One owner's locations, with a combined statement", SHOP, name=name)
    owner = first.account.customer
    second = company.case("Its past-due balance went to the other location", SHOP, customer=owner)
    yield company.after_billing(5)
    second.pays = False
    yield (day := company.after_billing(5, days=20))
    with approved_if_need_be(day):
        settlements.transfer_balance(
            second.account, first.account, reason="Same owner", actor=ACTOR, today=day
        )
    second.pays = True


def _wrong_read(company: Company) -> Story:
    home = company.case("A wrong read was corrected, and its bill replaced", HOME)
    yield (day := company.after_billing(2, days=10))
    assert home.meter
    read = home.meter.reads.latest("date")
    why = corrections.Why(reason="The customer sent a photograph", actor=ACTOR, today=day)
    corrections.correct_read(read, read.value - 5, why)


def _slow_meter(company: Company) -> Story:
    home = company.case("A slow meter's undercharge, collected in twelfths", HOME)
    yield (day := company.after_billing(2))
    assert home.meter
    why = corrections.Why(reason="Tested 9% slow", actor=ACTOR, today=day)
    corrections.correct_registration(
        home.meter, why, percent=Decimal(-9), since=home.account.start_date, until=home.read_on
    )


def _budget_billing(company: Company) -> Story:
    home = company.case("On budget billing", HOME)
    yield (day := company.after_billing(7))
    budget.join_budget(home.account, actor=ACTOR, today=day)


def _stop(company: Company, building: Building, day: date) -> None:
    final = company.read(building, day)
    reads = {final.meter.number: final.value}
    service.stop_service(building.account, day, reads=reads, actor=ACTOR, today=day)
    building.is_read = False


STORIES = (move, bad_debt, _several_locations, _wrong_read, _slow_meter, _budget_billing)
