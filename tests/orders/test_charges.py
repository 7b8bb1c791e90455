from decimal import Decimal

import pytest

from billing.operations.payments import NewPayment, take_payment
from billing.operations.returns import return_payment
from billing.queries.balances import past_due
from orders.operations.charges import record_costs, strike_out_cost, waive_charges
from orders.operations.field import take_payment_at_the_door
from orders.operations.reconnections import clear_cause
from orders.rules.work import Cost
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.money import billed
from tests.office import by_clerk, on
from tests.orders.kit import (
    apply,
    assign,
    at,
    clerk_at,
    complete,
    crew,
    do,
    fees,
    labour,
    material,
    open_orders,
    order_for,
    refused,
    start_order,
    turned_away,
)

TESTED = {"leak_test_passed": True}
BOUNCED = {"reason": "R01", "insufficient_funds": True, **by_clerk("2026-02-25")}
PROVEN = {"proof": "observation", "notes": "A bypass hose", "costs": [labour(2, 50)]}


@pytest.fixture
def home(office):
    """Billed for 100 Ccf on February 5, due on February 20."""
    return billed(office, 100)


def cut(account, ground):
    do(account, "disconnect", "2026-02-10", 1110, ground=ground)
    do(account, "cut-and-plug", "2026-02-11")


@pytest.mark.parametrize(
    ("done", "code", "dollars"),
    [
        ("2026-02-11 07:59", "reconnection-after-hours", 50),
        ("2026-02-11 08:00", "reconnection", 40),
        ("2026-02-11 21:30Z", "reconnection", 40),
        ("2026-02-11 16:31", "reconnection-after-hours", 50),
        ("2026-02-16 10:00", "reconnection-after-hours", 50),  # Washington's Birthday
    ],
)
def test_reconnection_is_priced_by_when_it_was_done_not_reported(home, done, code, dollars):
    do(home, "disconnect", "2026-02-10", 1110)
    order = order_for(home, "reconnect", "2026-02-10")
    complete(order, done, 1110, reported="2026-02-17", **TESTED)
    assert fees(home) == [(code, with_ohio_tax(dollars))]


def test_a_fee_is_asked_for_on_the_next_bill(office, home):
    do(home, "disconnect", "2026-02-10", 1110)
    do(home, "reconnect", "2026-02-11", 1110, **TESTED)
    office.read_and_bill(home, {"2026-03-05": 1180})
    assert office.bills(home)[-1].amount_due == ohio_bill(100) + Decimal("41.99") + ohio_bill(80)


def test_gas_that_was_shut_off_for_safety_needs_the_hazard_cleared_and_a_leak_test(home):
    shutoff = do(home, "leak", "2026-02-10", shut_off=True).shutoffs.get()
    with refused("hazard is cleared first"):
        order_for(home, "reconnect", "2026-02-11")
    clear_cause(shutoff, how="The flue was replaced", actor="clerk", now=shutoff.off_at)
    order = order_for(home, "reconnect", "2026-02-11")
    with refused("leak test"):
        complete(order, "2026-02-11", 1110)
    assert complete(order, "2026-02-11", 1110, **TESTED).premises.gas == "on"


@pytest.mark.parametrize("beforehand", [True, False])
def test_a_charge_is_waived_with_a_reason_before_or_after_the_work(office, home, beforehand):
    order = order_for(home, "field-collection", "2026-02-23")
    if not beforehand:
        complete(order, "2026-02-23")
    with refused("Give a reason"):
        waive_charges(order, reason=" ", **clerk_at("2026-02-23"))
    waive_charges(order, reason="Our mistake", **clerk_at("2026-02-23"))
    if beforehand:
        complete(order, "2026-02-23")
    assert (office.balance(home), order.charges.get().excused) == (
        ohio_bill(100),
        "Waived: Our mistake",
    )
    with refused("no charge to waive"):
        waive_charges(order, reason="Again", **clerk_at("2026-02-24"))


def test_a_field_collection_takes_one_payment_and_one_fee_however_often_it_is_sent(office, home):
    order = assign(order_for(home, "field-collection", "2026-02-23"), "2026-02-23")
    paid = {"method": "cash", "reference": "R1", "done_at": at("2026-02-24 01:00Z")}
    for _ in range(2):
        payment = take_payment_at_the_door(order, ohio_bill(100), **paid, **clerk_at("2026-02-24"))
    complete(order, "2026-02-24")
    assert (payment.date, office.balance(home)) == (on("2026-02-23"), with_ohio_tax(15))


def test_a_bad_check_is_reversed_and_charged_for_once(office, home):
    payment = office.pay(home, "2026-02-15", ohio_bill(100))
    return_payment(payment, **BOUNCED)
    with refused("was returned on 2026-02-25"):
        return_payment(payment, **BOUNCED)
    assert office.balance(home) == ohio_bill(100) + with_ohio_tax(20)
    assert past_due(home, on("2026-02-25")) == ohio_bill(100)

    return_payment(office.pay(home, "2026-02-24", 10), **BOUNCED)
    assert fees(home) == [("bad-check", Decimal("21.00"))] * 2


@pytest.mark.parametrize("excuse", [{"insufficient_funds": False}, {"waiver": "The bank's error"}])
def test_a_return_bears_no_fee_if_waived_or_not_for_want_of_funds(office, home, excuse):
    return_payment(office.pay(home, "2026-02-15", 50), **BOUNCED | excuse)
    assert office.balance(home) == ohio_bill(100)


def test_cash_cannot_bounce(home):
    take_payment(NewPayment(home, on("2026-02-15"), Decimal(50), "R1", "cash"), actor="clerk")
    with refused("Cash cannot be returned"):
        return_payment(home.payments.get(), **BOUNCED)


def test_a_relocation_costs_the_time_and_materials_of_every_visit(home):
    order = order_for(home, "relocation", "2026-02-10")
    assign(order, "2026-02-10", crew(hourly_cost=Decimal("68.50")))
    with refused("Record its time and materials"):
        complete(order, "2026-02-10")
    record_costs(order, [Cost(**labour("1.25")), Cost(**material(9, 99))], **clerk_at("2026-02-10"))
    strike_out_cost(order.costs.last(), reason="Another job's", **clerk_at("2026-02-10"))
    complete(order, "2026-02-11", costs=[material("12.5", "3.333")])
    assert fees(home) == [("meter-relocation", with_ohio_tax(Decimal("85.63") + Decimal("41.66")))]


@pytest.mark.parametrize(
    ("cost", "words"),
    [
        (labour(1), "Give the unit cost"),
        (material(0, 5), "above zero"),
        (material(1, -5), "no negative cost"),
        (material(10**6, 10**6), "too large"),
    ],
)
def test_a_cost_that_cannot_be_right_is_refused(home, cost, words):
    with refused(words):
        do(home, "relocation", "2026-02-10", costs=[cost])


def test_an_investigation_is_charged_only_with_recorded_proof(home):
    do(home, "tampering", "2026-02-10", costs=[labour(2, 50)])
    assert fees(home) == []
    order = order_for(home, "tampering", "2026-02-11")
    with refused("Describe the proof"):
        complete(order, "2026-02-11", **PROVEN | {"notes": ""})
    complete(order, "2026-02-11", **PROVEN)
    assert fees(home) == [("tampering-investigation", with_ohio_tax(100))]


def test_after_tampering_the_investigation_is_paid_for_before_reconnection(office, home):
    do(home, "tampering", "2026-02-10", shut_off=True, **PROVEN)
    with refused("104.99 for the tampering investigation"):
        order_for(home, "reconnect", "2026-02-11")
    office.pay(home, "2026-02-11", "104.98")
    with refused("0.01 for the tampering investigation"):
        order_for(home, "reconnect", "2026-02-11")
    last_cent = office.pay(home, "2026-02-11", "0.01")
    order = order_for(home, "reconnect", "2026-02-11")
    assign(order, "2026-02-26")

    return_payment(last_cent, **BOUNCED)
    with refused("for the tampering investigation"):
        complete(order, "2026-02-26", 1110, **TESTED)


def test_closing_the_account_and_applying_again_does_not_escape_the_investigation(home):
    do(home, "tampering", "2026-02-10", shut_off=True, **PROVEN)
    do(home, "turn-off", "2026-02-10", 1110)
    order = start_order(apply("2026-02-10", "2026-02-13", home, customer=home.customer))
    with refused("for the tampering investigation"):
        assign(order, "2026-02-13")


@pytest.mark.parametrize(
    ("ground", "denials", "is_charged"),
    [
        ("tampering", 1, True),
        ("tampering", 0, False),
        ("customer-request", 2, True),
        ("customer-request", 1, False),
    ],
)
def test_a_tie_in_is_charged_after_repeated_misuse(home, ground, denials, is_charged):
    with refused("The gas is on"):
        order_for(home, "cut-and-plug", "2026-02-09")
    for kind in ("read", "meter-test")[:denials]:
        turned_away(order_for(home, kind, "2026-02-09"), "2026-02-09", "customer-denied-access")
    cut(home, ground)
    order = order_for(home, "reconnect", "2026-02-12")
    with refused("tie-in must be completed first"):
        complete(order, "2026-02-12", 1110, **TESTED)
    assert complete(order.waits_for, "2026-02-12", costs=[labour(4, 75)]).premises.gas == "off"
    complete(order, "2026-02-12", 1110, **TESTED)
    tie_in = [("tie-in", with_ohio_tax(300))] * is_charged
    assert fees(home) == [*tie_in, ("reconnection", with_ohio_tax(40))]


@pytest.mark.parametrize("needs_line", [False, True])
def test_nobody_pays_to_restore_a_cut_line_for_a_new_customer(home, needs_line):
    turned_away(order_for(home, "read", "2026-02-09"), "2026-02-09", "customer-denied-access")
    cut(home, "tampering")
    order = start_order(apply("2026-02-12", "2026-04-20", home, needs_line=needs_line))
    complete(order.waits_for, "2026-04-17", costs=[labour(4, 75)])
    newcomer = complete(order, "2026-04-20", 1110, **TESTED).account
    assert fees(home) == fees(newcomer) == open_orders(home) == []


def test_a_paper_copy_of_the_tariff_is_due_in_five_business_days_and_at_cost(home):
    order = do(home, "tariff-copy", "2026-03-02")
    assert (order.due_at, fees(home)) == (at("2026-03-09 16:30"), [])
    do(home, "tariff-copy", "2026-03-03", costs=[material(60, "0.10")])
    assert fees(home) == [("tariff-copy", with_ohio_tax(6))]
