"""Tax is 4.9869%: $49.87 on $1,000.00, and $19.95 on $400.00."""

from decimal import Decimal

import pytest

from billing.operations.payments import reverse_payment
from billing.operations.service import stop_service
from billing.operations.settlements import refund_credit
from billing.queries.balances import debts_of
from orders.models import Case
from orders.operations.charges import waive_charges
from orders.operations.service_lines.agreements import order_work
from tests.journeys.money import bill_months, billed, trial_balance
from tests.office import by_clerk, on
from tests.orders.kit import clerk_at, complete, refused
from tests.orders.service_lines.kit import (
    ASKED,
    BUILT,
    ask,
    build,
    last_letter,
    price_valve,
    register,
    sign,
)

DAY_60, DAY_61 = "2026-07-11", "2026-07-12"
BALANCE = Decimal("599.87")


@pytest.fixture
def home(office):
    return billed(office, start_date="2026-05-01")


@pytest.fixture
def asked(home):
    return ask(home, "excess-flow-valve")


@pytest.fixture
def valve(office, asked):
    signed = sign(price_valve(asked, 900))
    office.pay(signed.invoice_account, ASKED, 450)
    return signed


@pytest.mark.parametrize(
    ("found", "words"),
    [
        ({"lowest_psig": Decimal("9.9")}, "does not operate at 10 PSIG"),
        ({"contaminants": True}, "Contaminants"),
        ({"interference": True}, "operation or maintenance"),
        ({"unavailable": True}, "commercially available"),
    ],
)
def test_each_exemption_takes_a_decision(asked, found, words):
    with refused(words):
        price_valve(asked, 900, **found)
    assert words in price_valve(asked, 900, "The engineer agrees", **found).findings[0]


def test_no_decision_allows_a_large_line_or_a_valve_that_is_required_anyway(asked):
    with refused("up to 1,000 SCFH"):
        price_valve(asked, 900, "Even so", scfh=1001)
    with refused("cannot charge for it"):
        price_valve(asked, 900, "Even so", is_required=True)


def test_the_deposit_is_half_the_estimate_to_the_cent(asked):
    assert register(sign(price_valve(asked, "900.01"))) == {"unpaid": "450.01"}


def test_the_work_needs_an_agreed_date_and_its_actual_cost(valve):
    with refused("date agreed"):
        order_work(valve, **clerk_at(ASKED))
    order = order_work(valve, agreed_date=on("2026-12-15"), **clerk_at(ASKED))
    with refused("Record its time and materials"):
        complete(order, "2026-12-15")


def test_the_balance_of_the_actual_cost_is_invoiced_at_completion(office, home, valve):
    build(valve, 1000)
    assert "Please pay $599.87 by May 12, 2026" in last_letter(valve.invoice_account)
    office.pay(valve.invoice_account, DAY_60, BALANCE)
    office.daily(DAY_61)
    assert not home.postings.exists()
    assert trial_balance(office) == {
        "cash": Decimal("1049.87"),
        "fee-revenue": -1000,
        "tax-payable": Decimal("-49.87"),
    }


def test_a_deposit_above_the_charge_is_refunded(valve):
    build(valve, 400)
    assert "We will refund $30.05" in last_letter(valve.invoice_account)
    refund = refund_credit(valve.invoice_account, reference="501", **by_clerk(BUILT))
    assert (refund.amount, register(valve)) == (Decimal("30.05"), {})


def test_waived_work_gives_the_deposit_back(valve):
    order = order_work(valve, agreed_date=on(BUILT), **clerk_at(ASKED))
    waive_charges(order, reason="The line was being replaced", **clerk_at(ASKED))
    complete(order, BUILT)
    assert register(valve) == {"to_refund": "450.00"}


def test_the_balance_is_no_gas_debt_for_60_days_and_then_is_one(office, home, valve):
    build(valve, 1000)
    for _ in range(2):
        (bill,) = bill_months(office, home, [10])
        assert bill.amount_due == bill.total
        office.pay(home, bill.date, bill.total)
    office.daily(DAY_60)
    assert (office.balance(home), register(valve)) == (0, {"unpaid": "599.87"})
    assert not debts_of(home.customer, home.utility, on(DAY_60))
    assert not Case.objects.exists()

    office.daily(DAY_61)
    office.daily(DAY_61)
    assert (office.balance(home), register(valve)) == (BALANCE, {})
    assert "$599.87 for your excess flow valve is unpaid after 60 days" in last_letter(home)

    (bill,) = bill_months(office, home, [10])
    assert bill.amount_due == bill.total + BALANCE
    office.pay(home, bill.date, bill.total)
    bill_months(office, home, [10])
    office.daily("2026-09-18")
    assert home.postings.filter(kind="late-charge").exists()
    assert Case.objects.get().notice.amount >= BALANCE


def test_a_payment_sent_to_the_invoice_follows_the_debt_and_so_does_its_return(office, home, valve):
    build(valve, 1000)
    office.pay(valve.invoice_account, "2026-06-01", 100)
    office.daily(DAY_61)
    assert office.balance(home) == Decimal("499.87")

    late = office.pay(valve.invoice_account, "2026-07-13", 500)
    office.daily("2026-07-13")
    assert (office.balance(home), office.balance(valve.invoice_account)) == (0, Decimal("-0.13"))

    reverse_payment(late, reason="Stopped", **by_clerk("2026-07-15"))
    office.daily("2026-07-15")
    assert (office.balance(home), office.balance(valve.invoice_account)) == (Decimal("499.87"), 0)


def test_after_the_final_bill_the_debt_stays_on_the_invoice(office, home, valve):
    build(valve, 1000)
    day = "2026-06-01"
    stop_service(home, on(day), reads={office.meter(home).number: 1010}, **by_clerk(day))
    office.bill(day)
    office.daily(DAY_61)
    assert register(valve) == {"unpaid": "599.87"}
