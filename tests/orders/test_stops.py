import pytest

from accounts.models import Customer
from accounts.operations.premises import set_owner
from billing.documents.notices import notice_document
from billing.operations.notices import record_postmark
from orders.operations.applications import withdraw_application
from orders.operations.dispatch import cancel_order
from orders.operations.stops import record_vacancy
from orders.queries.stops import open_stop_request
from tests import pdfs
from tests.arithmetic import ohio_bill
from tests.journeys.metering import actual, billed, estimate, open_steady
from tests.office import by_clerk, on
from tests.orders.kit import (
    apply,
    assign,
    at,
    clerk_at,
    complete,
    do,
    fresh,
    open_orders,
    order_for,
    refused,
    start_order,
    turned_away,
)


@pytest.fixture
def home(office):
    """Uses 4 Ccf a day from 1000 on February 20: 1072 on March 10, and 1112 on March 20."""
    return open_steady(office, start_date="2026-02-20")


@pytest.fixture
def rented(home):
    set_owner(home, Customer(name="Lee Landlord"), reverts_to_owner=True, **by_clerk("2026-03-01"))
    return home


@pytest.fixture
def building(home):
    set_owner(home, home.customer, has_tenants=True, **by_clerk("2026-03-01"))
    return home


def ask_to_stop(account, wanted="2026-03-10", **more):
    return order_for(account, "turn-off", "2026-03-02", wanted=wanted, **more)


def final_bill(office, account):
    office.bill("2026-03-31")
    return billed(office, account)[-1]


def test_a_turn_off_closes_the_account_and_the_final_bill_follows_the_customer(office, home):
    order = ask_to_stop(home, forwarding_address="7 Far Lane")
    with refused("is still open"):
        ask_to_stop(home)
    with refused("may not be done before"):
        complete(order, "2026-03-09 23:59", 1068)
    with refused("Give the read"):
        complete(order, "2026-03-10")
    complete(order, "2026-03-10", 1072)
    assert final_bill(office, home) == actual("2026-03-10", 72)
    assert (fresh(home).premises.gas, fresh(home).mailing_address) == ("off", "7 Far Lane")


@pytest.mark.parametrize(
    ("wanted", "came", "read", "bill"),
    [
        ("2026-03-02", "2026-03-05", 1052, actual("2026-03-05", 52)),
        ("2026-03-02", "2026-03-06", 1056, estimate("2026-03-05", 52)),
        ("2026-03-10", "2026-03-20", 1112, estimate("2026-03-10", 72)),
    ],
)
def test_a_customer_does_not_pay_for_the_companys_delay(office, home, wanted, came, read, bill):
    complete(ask_to_stop(home, wanted), came, read)
    assert final_bill(office, home) == bill


def test_a_turn_off_reported_after_a_bill_run_corrects_the_bill(office):
    account = open_steady(office, start_date="2026-02-10", cycle="10", read_day=10)
    order = ask_to_stop(account, "2026-03-09")
    office.bill("2026-03-20")
    assert billed(office, account) == [estimate("2026-03-10", 112)]
    complete(order, "2026-03-09", 1105, reported="2026-03-21")
    assert billed(office, account) == [actual("2026-03-09", 105)]
    assert office.balance(account) == ohio_bill(105)


def test_a_customer_who_has_left_pays_only_until_then_if_the_crew_cannot_get_in(office, home):
    order = turned_away(ask_to_stop(home), "2026-03-10", "another-denied-access")
    record_vacancy(home, on("2026-03-12"), **by_clerk("2026-03-12"))
    assert fresh(home).end_date is None
    office.daily("2026-03-13")
    assert final_bill(office, home) == estimate("2026-03-12", 80)
    assert (fresh(home).premises.gas, open_orders(home)) == ("on", ["turn-off"])

    complete(order, "2026-04-02", 1090)
    assert (fresh(home).premises.gas, fresh(home).end_date) == ("off", on("2026-03-12"))


def test_a_customer_who_turns_the_crew_away_pays_until_it_gets_in(office, home):
    order = turned_away(ask_to_stop(home), "2026-03-10", "customer-denied-access")
    record_vacancy(home, on("2026-03-12"), **by_clerk("2026-03-13"))
    office.daily("2026-03-19")
    complete(order, "2026-03-20", 1112)
    assert final_bill(office, home) == actual("2026-03-20", 112)


@pytest.mark.parametrize("kind", ["turn-off", "disconnect"])
def test_tenants_get_ten_business_days_notice_of_an_owners_shut_off(building, kind):
    order = order_for(building, kind, "2026-05-18")  # Memorial Day falls in them.
    letter = pdfs.text(notice_document(building.notices.get().copies.get().pk).pdf)
    assert "The residents 1 Sample Street" in letter
    assert "on or after Jun 2, 2026" in letter
    assert "Account number" not in letter
    with refused("may not be done before Tue 2026-06-02"):
        assign(order, "2026-06-01")
    assert complete(order, "2026-06-02", 1400).premises.gas == "off"


def test_a_late_postmark_moves_the_shut_off_and_the_owner_pays_until_then(office, building):
    order = ask_to_stop(building, "2026-03-02")
    record_postmark(building.notices.get(), on("2026-03-06"), **by_clerk("2026-03-06"))
    with refused("must wait until Fri 2026-03-20"):
        assign(order, "2026-03-19")
    with refused("must wait until Fri 2026-03-20"):
        complete(order, "2026-03-19", 1108)
    complete(order, "2026-03-20", 1112)
    assert final_bill(office, building) == actual("2026-03-20", 112)


def test_tenants_who_come_to_light_after_the_request_are_not_shut_off_unwarned(home):
    order = ask_to_stop(home)
    set_owner(home, home.customer, has_tenants=True, **by_clerk("2026-03-09"))
    with refused("have had no notice"):
        complete(order, "2026-03-10", 1072)


@pytest.mark.parametrize("ground", ["safety", "tampering"])
def test_safety_and_tampering_do_not_wait_for_the_tenants_notice(building, ground):
    assert do(building, "disconnect", "2026-03-02", ground=ground).premises.gas == "off"
    assert not building.notices.filter(kind="owner-shutoff").exists()


def test_service_reverts_to_the_landlord_with_the_gas_left_on(office, rented):
    landlord = complete(ask_to_stop(rented), "2026-03-10", 1072).account
    assert (landlord.customer.name, landlord.premises.gas) == ("Lee Landlord", "on")
    assert final_bill(office, rented) == actual("2026-03-10", 72)
    assert order_for(landlord, "turn-off", "2026-03-11").kind == "turn-off"


def test_a_late_transfer_leaves_no_gas_unbilled_between_tenant_and_landlord(office, rented):
    order = ask_to_stop(rented)
    with refused("Give the read"):
        complete(order, "2026-03-20")
    landlord = complete(order, "2026-03-20", 1112).account
    office.read_and_bill(landlord, {"2026-04-10": 1150})
    assert billed(office, rented) == [estimate("2026-03-10", 72)]
    assert billed(office, landlord) == [actual("2026-04-10", 78)]


def test_a_cancelled_landlord_transfer_leaves_a_turn_off_and_the_first_dates(office, rented):
    cancel_order(ask_to_stop(rented), reason="The landlord declines", **clerk_at("2026-03-18"))
    assert open_orders(rented) == ["turn-off"]
    complete(open_stop_request(rented), "2026-03-20", 1112)
    assert final_bill(office, rented) == estimate("2026-03-10", 72)


def test_cancelling_a_turn_off_withdraws_the_request(home):
    cancel_order(ask_to_stop(home), reason="Staying", **clerk_at("2026-03-03"))
    assert (open_orders(home), open_stop_request(home)) == ([], None)
    assert ask_to_stop(home, "2026-04-01").not_before == at("2026-04-01 00:00")


@pytest.mark.parametrize("applies_first", [True, False])
def test_an_arrival_by_the_day_of_the_stop_takes_the_turn_offs_place(office, home, applies_first):
    if not applies_first:
        ask_to_stop(home)
    application = apply("2026-03-02", "2026-03-10", home)
    if applies_first:
        assert ask_to_stop(home) == start_order(application)
    assert open_orders(home) == ["transfer"]

    newcomer = complete(start_order(application), "2026-03-20", 1112).account
    assert newcomer.start_date == on("2026-03-10")
    assert final_bill(office, home) == estimate("2026-03-10", 72)


@pytest.mark.parametrize(("premises", "kind"), [("home", "turn-off"), ("rented", "transfer")])
def test_a_withdrawn_application_brings_back_the_order_that_it_replaced(request, premises, kind):
    account = request.getfixturevalue(premises)
    ask_to_stop(account)
    application = apply("2026-03-02", "2026-03-09", account)
    withdraw_application(application, reason="Not coming", **clerk_at("2026-03-04"))
    assert open_orders(account) == [kind]
    assert open_stop_request(account).not_before == at("2026-03-10 00:00")


@pytest.mark.parametrize("applies_first", [True, False])
def test_the_landlord_has_the_days_between_two_tenants(rented, applies_first):
    stop = None if applies_first else ask_to_stop(rented)
    application = apply("2026-03-02", "2026-03-20", rented)
    landlord = complete(stop or ask_to_stop(rented), "2026-03-10", 1072).account
    tenant = complete(start_order(application), "2026-03-20", 1080).account
    assert (landlord.customer.name, tenant.customer.name) == ("Lee Landlord", "Robin Newcomer")
    assert (landlord.start_date, fresh(landlord).end_date) == (on("2026-03-10"), on("2026-03-20"))


def test_a_later_arrival_leaves_the_turn_off_standing_and_ends_it_if_it_was_missed(office, home):
    ask_to_stop(home)
    application = apply("2026-03-02", "2026-03-20", home)
    assert open_orders(home) == ["turn-off", "turn-on"]
    newcomer = complete(start_order(application), "2026-03-20", 1112, leak_test_passed=True).account
    assert (open_orders(home), newcomer.start_date) == ([], on("2026-03-20"))
    assert final_bill(office, home) == estimate("2026-03-10", 72)


def test_a_newcomer_is_shut_off_for_safety_but_never_on_the_last_customers_order(home):
    for kind in ("disconnect", "read"):
        order_for(home, kind, "2026-03-02")
    hazard = order_for(home, "disconnect", "2026-03-02", ground="safety")
    newcomer = complete(start_order(apply("2026-03-02", "2026-03-10", home)), "2026-03-10", 1072)
    assert open_orders(home) == ["disconnect"]
    assert complete(hazard, "2026-03-11", 1075).shutoffs.get().account == newcomer.account


def test_stopping_cancels_a_reconnection_so_that_gas_never_flows_to_nobody(home):
    do(home, "disconnect", "2026-03-02", 1040)
    reconnection = order_for(home, "reconnect", "2026-03-03")
    do(home, "turn-off", "2026-03-04", 1040)
    assert fresh(reconnection).status == "cancelled"


@pytest.mark.parametrize("read", [1040, None])
def test_no_use_is_estimated_for_days_when_the_gas_was_off(office, read):
    account = open_steady(office, start_date="2026-02-20", cycle="20", read_day=20)
    do(account, "disconnect", "2026-03-02", read)
    do(account, "cut-and-plug", "2026-03-09")
    office.bill("2026-03-31")
    office.bill("2026-04-30")
    assert billed(office, account) == [estimate("2026-03-20", 40), estimate("2026-04-20", 0)]


def test_estimates_resume_from_the_day_of_reconnection(office):
    account = open_steady(office, start_date="2026-02-20", cycle="20", read_day=20)
    do(account, "disconnect", "2026-03-02", 1040)
    do(account, "reconnect", "2026-03-10", 1040, leak_test_passed=True)
    assert final_bill(office, account) == estimate("2026-03-20", 40 + 40)


def test_an_unmetered_account_pays_for_no_day_of_an_outage_that_is_over(office):
    office.price()
    no_meter = dict.fromkeys(["meter", "dials", "multiplier", "unit", "start_read"], "")
    lamp = office.open(start_date="2026-02-20", unmetered_usage=18, **no_meter)
    do(lamp, "disconnect", "2026-03-02")
    do(lamp, "reconnect", "2026-03-31", leak_test_passed=True)
    office.bill("2026-05-20")
    # 10 days, then 20, at 18 Ccf for 30.
    expected = [actual("2026-03-20", 6), actual("2026-04-20", 12), actual("2026-05-20", 18)]
    assert billed(office, lamp) == expected


def test_an_unmetered_account_is_billed_only_for_days_with_gas(office):
    office.price()
    no_meter = dict.fromkeys(["meter", "dials", "multiplier", "unit", "start_read"], "")
    lamp = office.open(start_date="2026-02-20", unmetered_usage=18, **no_meter)
    do(lamp, "disconnect", "2026-03-02")
    office.bill("2026-04-20")
    assert billed(office, lamp) == [actual("2026-03-20", 6), actual("2026-04-20", 0)]
    with refused("unmetered"):
        order_for(lamp, "meter-set", "2026-04-21")
    order = start_order(apply("2026-04-21", "2026-04-24", lamp))
    assert complete(order, "2026-04-24", leak_test_passed=True).account.unmetered_usage == 18
