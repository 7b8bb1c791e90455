"""Payments, their order (Ohio Administrative Code 4901:1-13-11), adjustments and fees."""

from decimal import Decimal

import pytest
from django.core.management import CommandError

from billing.operations.charges import adjust, charge_fee, post_charge, reverse_charge
from billing.operations.payments import NewPayment, reverse_payment, take_payment
from billing.queries.balances import past_due
from billing.rules.chart import GL, Entry, Kind
from common.refusals import Refusal
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.money import bill_months, billed, still_open, trial_balance
from tests.office import by_clerk, on


def test_a_part_payment_goes_to_past_due_then_current_then_other_then_unbilled(office):
    account = billed(office, opening_balance="30.00")
    entries = [Entry(GL.SUPPLIER_PAYABLE, Decimal(25))]
    post_charge(account, Kind.FEE, "Warranty", entries, regulated=False, **by_clerk("2026-01-20"))
    bill_months(office, account, [100, 80])
    adjust(account, Decimal(7), description="Key", reason="Lost", **by_clerk("2026-03-06"))
    first, second = ohio_bill(100), ohio_bill(80)

    office.pay(account, "2026-03-10", "40.00")
    assert still_open(account) == [
        ("fee", 25),
        ("bill", first - 10),
        ("bill", second),
        ("adjustment", 7),
    ]

    office.pay(account, "2026-03-11", first)
    assert still_open(account) == [("fee", 25), ("bill", second - 10), ("adjustment", 7)]

    office.pay(account, "2026-03-12", second)
    assert still_open(account) == [("fee", 15), ("adjustment", 7)]


def test_an_overpayment_stays_as_credit_and_pays_the_next_bill(office):
    account = billed(office, 100)
    office.pay(account, "2026-02-10", ohio_bill(100) + 20)
    assert still_open(account) == [("payment", -20)]

    (bill,) = bill_months(office, account, [80])

    assert (bill.previous_balance, bill.payments) == (ohio_bill(100), ohio_bill(100) + 20)
    assert (bill.total, bill.amount_due) == (ohio_bill(80), ohio_bill(80) - 20)
    assert still_open(account) == [("bill", ohio_bill(80) - 20)]


def test_a_bill_leaves_out_a_payment_that_is_dated_after_it(office):
    account = billed(office)
    office.pay(account, "2026-02-20", "50.00")

    first, second = bill_months(office, account, [100, 80])

    assert (first.payments, first.amount_due) == (0, ohio_bill(100))
    assert (second.payments, second.amount_due) == (50, ohio_bill(100) + ohio_bill(80) - 50)


def test_a_bill_and_its_payment_reach_the_right_ledger_accounts(office):
    office.pay(billed(office, 100), "2026-02-10", "50.00")

    assert {name: str(amount) for name, amount in trial_balance(office).items()} == {
        "delivery-revenue": "-24.52",  # 9.08 + 100 × 0.15443
        "rider-revenue": "-2.67",  # 0.07 + 0.35 + 2.25
        "gas-revenue": "-60.12",
        "tax-payable": "-4.35",  # 4.9869% of 87.31
        "cash": "50.00",
        "receivable": "41.66",
    }


def test_two_customers_may_both_write_check_1001_and_neither_is_taken_twice(office):
    accounts = [office.open(), office.open()]

    for account in accounts * 2:
        office.pay(account, "2026-02-10", "25.00", "1001")

    assert [office.balance(account) for account in accounts] == [-25, -25]


def test_doubtful_payments_are_refused_by_name_with_their_whole_file(office):
    account = office.open()
    office.pay(account, "2026-02-10", "25.00", "0100")
    doubtful = {
        ("2026-02-10", "26.00", "0100"): "has payment 0100, of $25.00 on 2026-02-10",
        ("2026-02-11", "25.00", "0100"): "this one is $25.00 on 2026-02-11",
        ("2026-02-10", "25.00", "100"): "looks like 0100",
        ("2026-02-10", "8.00", "Good"): "has payment Good, of $9.00",
        ("2026-02-10", "0", "X"): "more than zero, not 0",
        ("2026-02-10", "-5", "X"): "more than zero, not -5",
        ("2026-02-10", "1.005", "X"): "fraction of a cent",
    }
    rows = [
        {"account": account.number, "date": day, "amount": amount, "reference": reference}
        for day, amount, reference in [("2026-02-10", "9.00", "Good"), *doubtful]
    ]

    with pytest.raises(CommandError, match="7 bad"):
        office.load("payments", rows)

    assert [words for words in doubtful.values() if words not in office.messages] == []
    assert office.balance(account) == -25


@pytest.mark.parametrize(("reference", "message"), [(" ", "needs a"), ("x" * 65, "at most 64")])
def test_a_payment_needs_a_reference_that_fits(office, reference, message):
    with pytest.raises(Refusal, match=message):
        take_payment(NewPayment(office.open(), on("2026-02-10"), Decimal(5), reference), actor="x")


def test_a_reversed_payment_reopens_its_debts_as_they_were_and_stays_reversed(office):
    account = billed(office, 100)
    payment = office.pay(account, "2026-02-10", "120.00", "1001")
    bill_months(office, account, [80])

    reverse_payment(payment, reason="Wrong account", **by_clerk("2026-03-08"))
    office.pay(account, "2026-02-10", "120.00", "1001")

    assert still_open(account) == [("bill", ohio_bill(100)), ("bill", ohio_bill(80))]
    assert past_due(account, on("2026-03-08")) == ohio_bill(100)
    assert "cash" not in trial_balance(office)
    with pytest.raises(Refusal, match="reversed already"):
        reverse_payment(payment, reason="Again", **by_clerk("2026-03-09"))
    (bill,) = bill_months(office, account, [60])
    assert bill.other_charges == 120
    assert bill.amount_due == ohio_bill(100) + ohio_bill(80) + ohio_bill(60)


def test_other_credit_takes_over_from_a_reversed_payment(office):
    account = billed(office, 100)
    mistake = office.pay(account, "2026-02-10", ohio_bill(100))
    office.pay(account, "2026-02-11", "100.00")

    reverse_payment(mistake, reason="Keyed twice", **by_clerk("2026-02-12"))

    assert still_open(account) == [("payment", ohio_bill(100) - 100)]


def test_a_bill_is_past_due_from_the_sixteenth_day(office):
    account = billed(office, 100)

    assert past_due(account, on("2026-02-20")) == 0
    assert past_due(account, on("2026-02-21")) == ohio_bill(100)


def test_fees_and_adjustments_count_at_once_and_fall_due_with_the_next_bill(office):
    account = billed(office)
    fee = charge_fee(account, "bad-check", **by_clerk("2026-01-10"))
    credit = adjust(
        account,
        Decimal(-5),
        description="Goodwill",
        reason="Missed visit",
        **by_clerk("2026-01-11"),
    )
    assert (fee.amount, fee.due_date) == (with_ohio_tax(20), None)
    assert (credit.actor, credit.reason) == ("clerk", "Missed visit")
    assert office.export("balances")[0]["balance"] == "16.00"

    (bill,) = bill_months(office, account, [100])

    assert (bill.total, bill.other_charges) == (ohio_bill(100), 16)
    assert past_due(account, on("2026-02-21")) == ohio_bill(100) + 16


@pytest.mark.parametrize(
    ("amount", "description", "reason", "message"),
    [
        ("5", "Goodwill", " ", "Give a reason"),
        ("5", " ", "Asked", "words for the bill"),
        ("0", "Goodwill", "Asked", "cannot be zero"),
        ("0.001", "Goodwill", "Asked", "fraction of a cent"),
        ("NaN", "Goodwill", "Asked", "must be a number"),
    ],
)
def test_an_adjustment_needs_a_reason_and_a_real_amount(
    office, amount, description, reason, message
):
    account = office.open()

    with pytest.raises(Refusal, match=message):
        adjust(
            account,
            Decimal(amount),
            description=description,
            reason=reason,
            **by_clerk("2026-02-01"),
        )

    assert not account.postings.exists()


def test_a_fee_at_actual_cost_needs_a_cost(office):
    account, when = office.open(), by_clerk("2026-02-01")
    for cost in (None, Decimal(0), Decimal("1.005")):
        with pytest.raises(Refusal, match="cost"):
            charge_fee(account, "tie-in", cost=cost, **when)

    assert charge_fee(account, "tie-in", cost=Decimal(310), **when).amount == with_ohio_tax(310)


def test_a_paid_fee_is_reversed_once_with_its_tax_and_a_bill_never_by_itself(office):
    account = billed(office, 100)
    fee = charge_fee(account, "reconnection", **by_clerk("2026-02-06"))
    office.pay(account, "2026-02-07", ohio_bill(100) + with_ohio_tax(40))
    because = by_clerk("2026-02-08", reason="Our mistake")

    reverse_charge(fee, **because)

    assert still_open(account) == [("payment", -with_ohio_tax(40))]
    assert trial_balance(office)["tax-payable"] == Decimal("-4.35")
    for posting in (fee, account.postings.get(reverses=fee), account.postings.get(kind="bill")):
        with pytest.raises(Refusal, match="reversed"):
            reverse_charge(posting, **because)
