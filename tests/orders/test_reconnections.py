"""What restores service: Ohio Gas Sheets 3 and 5, and Rules 4901:1-18-06 and 07."""

from decimal import Decimal

import pytest

from billing.models.deposits import PastDisconnection
from billing.operations.deposits import ask_for_deposit
from billing.operations.plans import PlanChoice
from billing.operations.reconnect_order import use_reconnect_order
from billing.operations.returns import return_payment
from orders.operations.reconnections import clear_cause, refuse_for_good, relent
from orders.queries.restoring import what_restores
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.office import by_clerk, on
from tests.orders.arrears import behind, certify, disconnect_order, shut_off, under_order
from tests.orders.kit import (
    apply,
    at,
    clerk_at,
    complete,
    do,
    fees,
    fresh,
    labour,
    open_orders,
    order_for,
    refused,
)

DAY = "2026-07-07"
OWED, FEE, CENT = ohio_bill(100), with_ohio_tax(40), Decimal("0.01")


@pytest.fixture
def off(office):
    """Since Monday, July 6."""
    account, order = under_order(office)
    shut_off(order, "2026-07-06", 1160)
    return fresh(account)


def reconnection(account):
    return account.orders.filter(kind="reconnect").latest("pk")


def ask_deposit(account):
    return ask_for_deposit(account, Decimal(50), after_disconnection=True, **by_clerk(DAY))


def test_a_deposit_is_part_of_what_restores_service(office, off):
    assert PastDisconnection.objects.get().date == on("2026-07-06")
    ask_deposit(off)
    assert what_restores(off, on(DAY)).sums == {
        "The notice's sum": OWED,
        "A deposit": 50,
        "The reconnection charge": FEE,
    }
    office.pay(off, DAY, OWED + 50 + FEE - CENT)
    assert open_orders(off) == []
    office.pay(off, DAY, CENT)
    assert open_orders(off) == ["reconnect"]


def test_only_a_returned_payment_takes_a_reconnection_back(office, off):
    payment = office.pay(off, DAY, OWED + FEE)
    ask_deposit(off)
    office.pay(off, DAY, 1)
    assert open_orders(off) == ["reconnect"]
    return_payment(payment, reason="R01", insufficient_funds=True, **by_clerk(DAY))
    assert open_orders(off) == []


def test_the_deadline_runs_from_the_accounts_own_payment_in_a_file(office, off):
    rows = [(off, DAY), (office.open(), "2026-07-09")]
    office.load(
        "payments",
        [{"account": a.number, "date": d, "amount": OWED + FEE, "reference": 1} for a, d in rows],
    )
    assert reconnection(off).due_at == at(f"{DAY} 16:30")


def test_a_payment_made_in_time_and_entered_late_restores_it_free(office, off):
    office.pay(off, "2026-07-02", OWED)
    complete(reconnection(off), DAY, 1160, leak_test_passed=True)
    assert (fresh(off).premises.gas, fees(off)) == ("on", [])


def test_staff_need_a_reason_to_restore_it_unpaid(off):
    with refused("must be paid first"):
        order_for(off, "reconnect", DAY)
    assert order_for(off, "reconnect", DAY, unpaid_because="An infant lives there").is_open


@pytest.mark.parametrize(("received", "is_free"), [(DAY, False), ("2026-07-06 09:00", True)])
def test_a_certificate_restores_it_with_nothing_paid(off, received, is_free):
    certify(off, DAY, received_at=at(received))
    assert reconnection(off).due_at == at(f"{received[:10]} 16:30")
    complete(reconnection(off), DAY, 1160, leak_test_passed=True)
    assert fees(off) == ([] if is_free else [("reconnection", FEE)])


def test_the_special_reconnect_order_restores_it_for_175_and_36_of_the_fee(office):
    office.price()
    account = office.open(start_date="2025-10-19")
    office.read_and_bill(account, {"2025-11-18": 1500, "2025-12-18": 2000})
    for day in ("2026-01-06", "2026-01-20", "2026-02-02"):
        office.daily(day)
    shut_off(disconnect_order(account), "2026-02-02")
    paid = {"amount": Decimal(175 + 36), "reference": "SRO", "method": "cash"}
    use_reconnect_order(account, PlanChoice("one-sixth"), **paid, **by_clerk("2026-02-03"))
    assert reconnection(account).due_at == at("2026-02-03 16:30")


@pytest.mark.parametrize("remedy", ["payment", "certificate"])
def test_a_hazard_keeps_it_off_until_it_is_cleared(office, off, remedy):
    do(off, "leak", DAY, shut_off=True)
    if remedy == "payment":
        office.pay(off, DAY, 1000)
    else:
        certify(off, DAY)
    assert open_orders(off) == []
    with refused("hazard is cleared first"):
        order_for(off, "reconnect", DAY, unpaid_because="Please")
    clear_cause(off.shutoffs.get(ground="safety"), how="Repiped", **clerk_at(DAY))
    assert open_orders(off) == ["reconnect"]


def tampered(office):
    account = behind(office)
    found = {"proof": "observation", "notes": "A bypass", "costs": [labour(2, 50)]}
    do(account, "tampering", DAY, shut_off=True, **found)
    clear_cause(account.shutoffs.get(), how="Bypass removed", **clerk_at(DAY))
    return fresh(account)


def test_the_cost_of_investigating_tampering_is_paid_first(office):
    account = tampered(office)
    to_pay = what_restores(account, on(DAY)).to_pay
    assert to_pay == with_ohio_tax(100) + FEE
    office.pay(account, DAY, to_pay - CENT)
    assert open_orders(account) == []
    office.pay(account, DAY, CENT)
    complete(reconnection(account), DAY, 1160, leak_test_passed=True)
    assert fresh(account).premises.gas == "on"


def test_after_tampering_service_may_be_refused_for_good(office):
    account = tampered(office)
    refuse_for_good(account.shutoffs.get(), reason="A third bypass", **clerk_at(DAY))
    office.pay(account, DAY, 1000)
    assert open_orders(account) == []
    elsewhere = apply(DAY, "2026-07-15", customer=account.customer)
    assert "refused service for good" in " ".join(elsewhere.reasons)
    relent(account.shutoffs.get(), reason="On appeal", actor="manager")
    assert order_for(account, "reconnect", DAY).is_open


def test_nonpayment_is_no_ground_for_refusing_service_for_good(off):
    with refused("only after tampering"):
        refuse_for_good(off.shutoffs.get(), reason="Slow payer", **clerk_at(DAY))
