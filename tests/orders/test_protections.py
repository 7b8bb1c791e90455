"""What keeps the gas on: Ohio Gas Sheet 3, and Rules 4901:1-18-05, 06 and 08."""

from decimal import Decimal

import pytest

from accounts.operations.premises import set_owner
from billing.operations.corrections import correct_read
from billing.operations.disputes import open_dispute
from billing.operations.income_plans import Household, enrol
from billing.operations.plans import PlanChoice, start_plan
from billing.operations.pledges import NewPledge, record_pledge
from billing.operations.returns import return_payment
from orders.models import Hold
from orders.operations.protections import lift_hold, place_hold, take_tenants_payment
from orders.operations.stops import record_succession
from orders.queries.crews import changes_since
from tests.arithmetic import ohio_bill
from tests.billing.plans_kit import guideline
from tests.office import by_clerk, on, why
from tests.orders.arrears import behind, certify, disconnect_order, under_order
from tests.orders.kit import assign, at, clerk_at, fresh, order_for, refused

DAY = "2026-07-06"
OWED = ohio_bill(100)
TODAY, NOW = by_clerk(DAY), clerk_at(DAY)
CURES = {
    "payment": lambda office, a: office.pay(a, DAY, OWED),
    "certificate": lambda _, a: certify(a, DAY),
    "plan": lambda _, a: start_plan(a, PlanChoice("one-sixth"), **TODAY),
    "pipp": lambda _, a: enrol(a, Household(2, Decimal(900)), **TODAY),
    "dispute": lambda _, a: open_dispute(a, OWED, subject="The read", **TODAY),
    "pledge": lambda _, a: record_pledge(NewPledge(a, on(DAY), OWED, "H1", "HEAP"), actor="clerk"),
    "cold": lambda _, a: place_hold(a.utility, Hold.Kind.WEATHER, reason="Cold", **NOW),
    "stay": lambda _, a: place_hold(a, Hold.Kind.STAY, reason="Ordered", **NOW),
    "death": lambda _, a: record_succession(a, on(DAY), reason="Died", **TODAY),
    "rebill": lambda office, a: correct_read(
        office.stored_read(a, "2026-05-05"), Decimal(1001), why(DAY)
    ),
}


def landlord(office):
    account = behind(office)
    set_owner(account, account.customer, has_tenants=True, **by_clerk("2026-06-10"))
    return fresh(account)


@pytest.mark.parametrize("cure", CURES)
def test_each_cure_cancels_the_order_at_once_and_the_crew_sees_it(office, cure):
    account, order = under_order(office)
    crew = assign(order, DAY).crew
    cursor = changes_since(crew, None).cursor
    guideline(account)

    CURES[cure](office, account)

    assert [each.status for each in changes_since(crew, cursor).changed] == ["cancelled"]
    office.daily("2026-07-07")
    assert disconnect_order(account) is None


def test_a_dispute_over_part_leaves_the_rest_to_pay(office):
    account, order = under_order(office)
    open_dispute(account, Decimal(30), subject="The read", **TODAY)
    assert fresh(order).is_open
    office.pay(account, DAY, OWED - 30)
    assert not fresh(order).is_open


def test_a_plan_in_default_needs_a_new_notice(office):
    account, _ = under_order(office)
    start_plan(account, PlanChoice("one-sixth"), **TODAY)
    office.read_and_bill(account, {"2026-07-07": 1200})
    office.daily("2026-07-22")
    office.daily("2026-07-23")
    assert account.cases.get(status="open").notice.earliest_date == on("2026-08-06")
    assert disconnect_order(account) is None


def test_a_certificate_lasts_thirty_days_and_with_no_plan_the_order_returns(office):
    account, _ = under_order(office)
    certify(account, DAY)
    office.daily("2026-08-05")
    assert disconnect_order(account) is None
    office.daily("2026-08-06")
    assert disconnect_order(account).not_before == at("2026-08-06 08:00")


def test_a_fourth_certificate_waits_for_the_twelve_months(office):
    account = office.open()
    ends = [certify(account, day).last_day for day in (DAY, "2026-07-20", "2026-08-20")]
    assert ends == [on("2026-08-05"), on("2026-09-04"), on("2026-10-04")]
    for day in ("2026-10-01", "2027-07-05"):
        with refused("Another can begin on 2027-07-06"):
            certify(account, day)
    assert certify(account, "2027-07-06").last_day == on("2027-08-05")


def test_a_certificate_may_be_refused_until_a_returned_check_is_made_good(office):
    account = behind(office)
    check = office.pay(account, "2026-06-10", 40)
    return_payment(check, reason="R01", insufficient_funds=True, **by_clerk("2026-06-12"))
    with refused("has not been made good"):
        certify(account, DAY)
    certify(account, DAY, despite_returned_check=True)
    office.pay(account, DAY, 40)
    assert certify(account, DAY).last_day == on("2026-09-04")


def test_a_business_has_no_certificate_unless_tenants_live_there(office):
    account = office.open(**{"class": "commercial"})
    with refused("for a residential account"):
        certify(account, DAY)
    set_owner(account, account.customer, has_tenants=True, **TODAY)
    assert certify(account, DAY).first_day == on(DAY)


def test_a_hold_covers_the_day_on_which_it_is_lifted(office):
    account, _ = under_order(office)
    lift_hold(CURES["cold"](office, account), reason="Thaw", **by_clerk("2026-07-07"))
    office.daily("2026-07-07")
    assert disconnect_order(account) is None
    office.daily("2026-07-08")
    assert disconnect_order(account)


def test_tenants_get_ten_days_after_the_landlord_and_may_pay_the_current_bill(office):
    account = landlord(office)
    for day in ("2026-06-22", DAY, "2026-07-15"):
        office.daily(day)
    assert disconnect_order(account) is None
    assert account.notices.get(kind="tenants").copies.get().name == "The residents"
    office.daily("2026-07-16")
    order, current = disconnect_order(account), office.bills(account)[-1].total
    details = {"reference": "T1", "method": "cash", **clerk_at("2026-07-16")}
    with refused("The current bill is"):
        take_tenants_payment(account, current - Decimal("0.01"), **details)
    take_tenants_payment(account, current, **details)
    assert fresh(order).status == "cancelled"


@pytest.mark.parametrize("kind", ["turn-off", "disconnect"])
def test_a_landlords_own_request_waits_for_the_tenants_and_their_certificate(office, kind):
    account = landlord(office)
    order = order_for(account, kind, DAY)
    assert order.not_before == at("2026-07-20 00:00")
    certify(account, DAY)
    with refused("For the tenants, it must wait"):
        assign(order, "2026-08-05")
    assert assign(order, "2026-08-06").status == "assigned"
