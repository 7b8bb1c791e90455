import pytest
from django.core.management import CommandError

from accounts.models import Account, Alert, Customer
from accounts.operations.premises import set_owner
from billing.operations.service import start_service_after
from orders.operations.applications import decide_application, withdraw_application
from orders.operations.construction import record_winter_decision
from orders.operations.dispatch import cancel_order
from orders.operations.stops import record_succession
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.metering import open_steady
from tests.journeys.money import billed, totals
from tests.office import MGS_SE, by_clerk, on
from tests.orders.kit import (
    apply,
    assign,
    at,
    clerk_at,
    complete,
    do,
    fees,
    fresh,
    labour,
    material,
    new_meter,
    open_orders,
    order_for,
    refused,
    start_order,
)

TESTED = {"leak_test_passed": True}
FIRST_TIME = {**TESTED, "piping_inspected_by": "The county", "new_meter": new_meter()}


@pytest.fixture
def home(office):
    return billed(office, start_date="2026-02-20")


@pytest.fixture
def vacated(home):
    do(home, "turn-off", "2026-03-02", 1040)
    return fresh(home)


def test_an_application_leads_to_a_turn_on_and_a_first_bill(office):
    office.price()
    application = apply("2026-03-02", "2026-03-05", email="robin@example.com")
    order = start_order(application)
    assert (order.kind, order.due_at) == ("turn-on", at("2026-03-05 16:30"))
    assert not Account.objects.exists()
    with refused("may not be done before Thu 2026-03-05"):
        assign(order, "2026-03-04")

    account = complete(assign(order, "2026-03-05"), "2026-03-05", **FIRST_TIME).account
    office.read_and_bill(account, {"2026-04-05": 80})

    assert (fresh(application).status, fresh(application).account) == ("started", account)
    assert (account.customer.email, account.premises.gas) == ("robin@example.com", "on")
    assert (totals(office, account), fees(account)) == ([ohio_bill(80)], [])


@pytest.mark.parametrize(
    ("applied", "needs_line", "too_soon", "soonest"),
    [
        ("2026-03-02 23:59", False, "2026-03-04", "2026-03-05"),
        ("2026-03-03 03:00Z", False, "2026-03-04", "2026-03-05"),
        ("2026-03-05 23:30", False, "2026-03-08", "2026-03-09"),
        ("2026-03-02", True, "2026-03-29", "2026-03-30"),
    ],
)
def test_too_little_notice_is_refused_with_the_first_day(
    db, applied, needs_line, too_soon, soonest
):
    with refused(f"can start on {soonest}"):
        apply(applied, too_soon, needs_line=needs_line)
    assert apply(applied, soonest, needs_line=needs_line).status == "accepted"


def test_staff_may_agree_to_come_sooner_but_not_in_the_past(db):
    assert apply("2026-03-02", "2026-03-02", short_notice=True).status == "accepted"
    with refused("can start on 2026-03-02"):
        apply("2026-03-02", "2026-03-01", short_notice=True)


def test_a_turn_on_waits_for_its_new_line(office):
    application = apply("2026-03-02", "2026-03-30", needs_line=True)
    line, turn_on = application.orders.order_by("pk")
    assert line.due_at == turn_on.due_at == at("2026-03-30 16:30")
    with refused("construction must be completed first"):
        complete(turn_on, "2026-03-30", **FIRST_TIME)
    record_winter_decision(line, decision="A mild spring", **clerk_at("2026-03-27"))
    complete(line, "2026-03-27")
    assert complete(turn_on, "2026-03-30", **FIRST_TIME).account.start_date == on("2026-03-30")


def test_cancelling_either_order_of_an_application_cancels_both_and_withdraws_it(db):
    for index in range(2):
        application = apply("2026-03-02", "2026-03-30", needs_line=True)
        order = application.orders.order_by("pk")[index]
        cancel_order(order, reason="Went electric", **clerk_at("2026-03-03"))
        assert [each.status for each in application.orders.all()] == ["cancelled"] * 2
        with refused("withdrawn already"):
            withdraw_application(application, reason="Again", **clerk_at("2026-03-03"))


@pytest.mark.parametrize(
    ("lacking", "words"),
    [
        ({"leak_test_passed": None}, "never turned on without a leak test"),
        ({"leak_test_passed": False}, "The leak test failed"),
        ({"piping_inspected_by": " "}, "needs a piping inspection"),
        ({"new_meter": None}, "Give the new meter's number"),
        ({"new_meter": new_meter(" ")}, "A meter needs a number"),
    ],
)
def test_a_first_turn_on_that_lacks_anything_changes_nothing(db, lacking, words):
    order = start_order(apply("2026-03-02", "2026-03-05"))
    with refused(words):
        complete(order, "2026-03-05", costs=[labour(1, 50)], **FIRST_TIME | lacking)
    order = fresh(order)
    assert (order.status, order.premises.gas, order.events.count()) == ("requested", "off", 1)
    assert (Customer.objects.count(), order.costs.count()) == (0, 0)


def test_a_later_turn_on_needs_a_leak_test_but_no_inspection(vacated):
    order = start_order(apply("2026-03-02", "2026-03-05", vacated))
    with refused("leak test"):
        complete(order, "2026-03-05", 1040)
    assert fees(complete(order, "2026-03-05", 1040, **TESTED).account) == []


def test_a_transfer_needs_a_leak_test_if_the_gas_has_gone_off_since(office, home):
    order = start_order(apply("2026-03-02", "2026-03-05", home))
    do(home, "disconnect", "2026-03-03", 1044)
    with refused("leak test"):
        complete(order, "2026-03-05", 1044)
    assert complete(order, "2026-03-05", 1044, **TESTED).account.premises.gas == "on"


def test_a_transfer_does_not_pass_over_a_failed_leak_test(home):
    order = start_order(apply("2026-03-02", "2026-03-05", home))
    with refused("The leak test failed"):
        complete(order, "2026-03-05", 1052, leak_test_passed=False)


def test_no_other_door_opens_an_account_while_the_gas_is_off(office, vacated):
    with refused("tests for leaks"):
        start_service_after(
            vacated, Customer(name="Robin"), on("2026-03-05"), **by_clerk("2026-03-05")
        )
    with pytest.raises(CommandError) as error:
        office.open(meter=office.meter(vacated).number, start_date="2026-03-05", start_read=1040)
    assert "tests for leaks" in f"{error.value} {office.messages}"
    assert Account.objects.count() == 1


def test_a_transfer_closes_one_account_and_opens_the_next_on_one_read(office, home):
    order = start_order(apply("2026-03-02", "2026-03-20", home))
    assert order.kind == "transfer"
    newcomer = complete(order, "2026-03-21 02:00Z", 1112).account
    office.read_and_bill(newcomer, {"2026-04-20": 1162})
    assert fresh(home).end_date == newcomer.start_date == on("2026-03-20")
    assert (totals(office, home), totals(office, newcomer)) == ([ohio_bill(112)], [ohio_bill(50)])


def test_a_transfer_without_a_read_is_refused_after_70_days(office):
    order = start_order(apply("2026-03-02", "2026-03-16", open_steady(office)))
    with refused("has not been read in the 70 days"):
        complete(order, "2026-03-17")
    assert office.stored_read(complete(order, "2026-03-16").account, "2026-03-16").value == 1280


def test_the_next_occupant_may_take_another_class_and_schedule(home):
    terms = {"customer_class": "commercial", "schedule": "transportation"}
    order = start_order(apply("2026-03-02", "2026-03-05", home, **terms))
    account = complete(order, "2026-03-05", 1052).account
    assert [span.schedule for span in account.spans.all()] == ["transportation"]
    assert (account.customer_class, account.predecessor) == ("commercial", None)


def test_a_debtor_is_refused_from_the_day_after_the_due_date_until_they_pay(office):
    old = billed(office, 100)  # Due on February 20.
    assert apply("2026-02-20", "2026-03-05", customer=old.customer).status == "accepted"
    application = apply("2026-02-21", "2026-03-05", customer=old.customer)
    assert (application.status, application.orders.count()) == ("refused", 0)
    assert f"{ohio_bill(100)} on account {old.number}" in application.reasons[0]

    office.pay(old, "2026-02-22", ohio_bill(100) - 1)
    assert decide_application(application, **clerk_at("2026-02-22")).status == "refused"
    office.pay(old, "2026-02-23", 1)
    assert decide_application(application, **clerk_at("2026-02-23")).status == "accepted"


def test_a_debtor_is_known_by_name_and_contact_and_accepted_on_an_arrangement(office):
    billed(office, 100, email="pat@example.com", phone="419-555-0100")
    name = " pat  EXAMPLE"
    assert apply("2026-03-02", "2026-03-05", name=name).status == "accepted"
    assert apply("2026-03-02", "2026-03-05", name=name, phone="+1 (419) 555 0100").reasons
    application = apply("2026-03-02", "2026-03-05", name=name, email="Pat@example.com")
    assert application.status == "refused"
    decided = decide_application(application, arrangement="$20 a month", **clerk_at("2026-03-03"))
    assert (decided.status, decided.arrangement) == ("accepted", "clerk: $20 a month")


def test_a_second_applicant_is_refused_until_the_first_withdraws(home):
    first = apply("2026-03-02", "2026-03-10", home)
    second = apply("2026-03-02", "2026-03-06", home, name="Sam Second")
    assert second.reasons == [f"{first} is accepted for these premises, from 2026-03-10."]
    withdraw_application(first, reason="Sale fell through", **clerk_at("2026-03-03"))
    assert decide_application(second, **clerk_at("2026-03-03")).status == "accepted"


def test_a_customer_who_goes_away_may_book_their_return_and_pays_for_reconnection(home):
    assert "already" in apply("2026-03-02", "2026-06-01", home, name="Pat Example").reasons[0]
    stop = order_for(home, "turn-off", "2026-03-02", wanted="2026-03-10", forwarding_address="Away")
    back = apply("2026-03-02", "2026-06-01", home, name="Pat Example", mailing_address="PO Box 1")
    complete(stop, "2026-03-10", 1072)
    account = complete(start_order(back), "2026-06-01", 1072, **TESTED).account
    assert (account.customer, account.mailing_address) == (home.customer, "PO Box 1")
    assert fees(account) == [("reconnection", with_ohio_tax(40))]


def test_temporary_service_is_charged_at_cost_to_set_up_and_to_take_down(office):
    order = start_order(apply("2026-03-02", "2026-03-05", temporary=True))
    with refused("Record its time and materials"):
        complete(order, "2026-03-05", **FIRST_TIME)
    costs = [labour(2, 60), material(10, "3.25")]
    account = complete(order, "2026-03-05", costs=costs, **FIRST_TIME).account
    do(account, "turn-off", "2026-04-01", 30, costs=[labour(1, 60)])
    assert [amount for _, amount in fees(account)] == [with_ohio_tax("152.50"), with_ohio_tax(60)]
    with refused("needs a piping inspection"):
        complete(
            start_order(apply("2026-04-01", "2026-04-06", account, name="Lee")),
            "2026-04-06",
            30,
            **TESTED,
        )


def test_a_successor_has_30_days_to_apply_without_notice(office, home):
    record_succession(home, on("2026-03-01"), reason="Died", **by_clerk("2026-03-02"))
    with refused("at the earliest"):
        apply("2026-04-01", "2026-04-01", home)
    heir = apply("2026-03-31", "2026-03-31", home, name="Pat Example")
    assert complete(start_order(heir), "2026-03-31", 1150).account.customer != home.customer


def test_staff_are_told_once_when_no_successor_has_applied(office, home):
    record_succession(home, on("2026-03-01"), reason="Died", **by_clerk("2026-03-02"))
    counts = []
    for day in ("2026-03-31", "2026-04-01", "2026-04-02"):
        office.daily(day)
        counts.append(Alert.objects.count())
    assert (counts, open_orders(home)) == ([0, 1, 1], [])


def test_a_buyer_becomes_the_owner_and_the_old_owners_agreement_lapses(home):
    set_owner(home, Customer(name="Seller"), reverts_to_owner=True, **by_clerk("2026-03-01"))
    order = start_order(apply("2026-03-02", "2026-03-05", home, is_owner=True))
    premises = fresh(complete(order, "2026-03-05", 1052).premises)
    assert (premises.owner.name, premises.reverts_to_owner) == ("Robin Newcomer", False)


def test_a_book_with_no_service_terms_asks_no_notice_and_charges_nothing(office):
    shop = office.open(**MGS_SE, mdq=100)
    do(shop, "disconnect", "2026-01-20", 1100)
    do(shop, "reconnect", "2026-01-21 22:00", 1100, **TESTED)
    stop = order_for(shop, "turn-off", "2026-01-22")
    complete(stop, "2026-01-30", 1200)
    order = start_order(apply("2026-02-02", "2026-02-02", shop, name="Pat Example"))
    back = complete(order, "2026-02-02", 1200, **TESTED).account
    assert (stop.due_at, order.due_at, fresh(shop).end_date) == (None, None, on("2026-01-30"))
    assert fees(shop) == fees(back) == []
