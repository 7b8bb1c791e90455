"""What becomes of a balance that is not simply paid: refund, write-off and transfer."""

from decimal import Decimal

import pytest

from billing.operations.charges import charge_fee, reverse_charge
from billing.operations.corrections import correct_read
from billing.operations.payments import reverse_payment
from billing.operations.service import stop_service
from billing.operations.settlements import refund_credit, transfer_balance, write_off
from billing.queries.balances import past_due
from common.refusals import Refusal
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.money import bill_months, billed, still_open, trial_balance
from tests.office import MGS_SE, by_clerk, on, why

OWNER = {"class": "commercial", "customer_number": "C1"}
GONE = by_clerk("2026-06-01", reason="No forwarding address")
OVERDUE = by_clerk("2026-03-10", reason="Delinquent")


def stopped(office):
    account = billed(office)
    office.read(account, {"2026-02-05": 1100})
    return stop_service(account, on("2026-02-05"), **by_clerk("2026-02-05"))


def closed(office):
    account = stopped(office)
    office.bill("2026-02-05")
    return account


def test_a_closing_credit_is_refunded_once_the_final_bill_is_out(office):
    account, when = stopped(office), by_clerk("2026-02-06", reference="7710")
    office.pay(account, "2026-01-20", "150.00")
    with pytest.raises(Refusal, match="final bill has not been issued"):
        refund_credit(account, **when)
    office.bill("2026-02-05")

    refund = refund_credit(account, **when)

    assert refund.amount == 150 - ohio_bill(100)
    assert still_open(account) == []
    assert trial_balance(office)["cash"] == ohio_bill(100)
    with pytest.raises(Refusal, match="no credit"):
        refund_credit(account, **when | {"reference": "7711"})


def test_a_part_refund_is_paid_once_and_can_be_voided(office):
    account, when = office.open(), by_clerk("2026-02-06", reference="7710")
    office.pay(account, "2026-01-20", "50.00")
    with pytest.raises(Refusal, match=r"at most \$50.00"):
        refund_credit(account, amount=Decimal("50.01"), **when)

    refund = refund_credit(account, amount=Decimal(20), **when)
    with pytest.raises(Refusal, match=r"Refund 7710, \$20.00, was paid on 2026-02-06"):
        refund_credit(account, amount=Decimal(20), **when)
    assert office.balance(account) == -30

    reverse_charge(refund, **by_clerk("2026-03-01", reason="Never cashed"))
    assert office.balance(account) == -50


def test_only_a_closed_account_that_owes_is_written_off(office):
    account = stopped(office)
    with pytest.raises(Refusal, match="has had its final bill"):
        write_off(account, **GONE)
    office.bill("2026-02-05")
    office.pay(account, "2026-02-10", "30.00")

    assert write_off(account, **GONE) == ohio_bill(100) - 30

    assert still_open(account) == []
    assert trial_balance(office)["bad-debt"] == ohio_bill(100) - 30
    with pytest.raises(Refusal, match="owes nothing"):
        write_off(account, **GONE)


def test_money_after_a_write_off_is_a_recovery_until_the_debt_is_met(office):
    account = closed(office)
    write_off(account, **GONE)
    rows = [
        {"account": account.number, "date": "2026-07-01", "amount": 40, "reference": "1"},
        {"account": office.open().number, "date": "2026-07-09", "amount": 5, "reference": "1"},
    ]

    office.load("payments", rows)
    recovery = account.postings.get(kind="recovery")
    assert (recovery.amount, recovery.date, office.balance(account)) == (40, on("2026-07-01"), 0)

    office.pay(account, "2026-08-01", "60.00")
    assert trial_balance(office)["bad-debt-recovered"] == -ohio_bill(100)
    assert office.balance(account) == ohio_bill(100) - 100


def test_a_recovery_that_bounces_is_owed_again(office):
    account = closed(office)
    write_off(account, **GONE)

    payment = office.pay(account, "2026-07-01", "40.00")
    reverse_payment(payment, **by_clerk("2026-07-05", reason="Returned"))

    assert past_due(account, on("2026-07-05")) == office.balance(account) == 40


def test_a_lower_rebill_of_a_written_off_debt_shrinks_the_loss_and_is_no_credit(office):
    account = closed(office)
    write_off(account, **GONE)

    correct_read(office.stored_read(account, "2026-02-05"), Decimal(1070), why("2026-07-01"))

    assert office.bills(account)[-1].amount_due == office.balance(account) == 0
    books = trial_balance(office)
    assert (books["bad-debt"], "bad-debt-recovered" in books) == (ohio_bill(70), False)


def test_a_fee_on_a_closed_account_falls_due_by_itself(office):
    fee = charge_fee(closed(office), "bad-check", **by_clerk("2026-03-01"))

    assert (fee.amount, fee.due_date) == (with_ohio_tax(20), on("2026-03-16"))


def test_only_the_delinquent_part_moves_to_the_owners_other_account(office):
    shop = billed(office, 100, 80, **OWNER)
    plant = billed(office, **OWNER | {"class": "industrial"})
    office.pay(shop, "2026-02-10", "30.00")

    assert transfer_balance(shop, plant, **OVERDUE) == ohio_bill(100) - 30

    assert still_open(shop) == [("bill", ohio_bill(80))]
    assert "transfers" not in trial_balance(office)
    with pytest.raises(Refusal, match="nothing past due"):
        transfer_balance(shop, plant, **OVERDUE)
    *_, april = bill_months(office, plant, [50, 50, 50])
    assert april.other_charges == ohio_bill(100) - 30
    assert april.amount_due == 3 * ohio_bill(50) + ohio_bill(100) - 30


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        ({"class": "residential"}, {}, "is residential; Sheet 4 allows a transfer only"),
        ({}, {"class": "residential"}, "is residential; Sheet 4 allows a transfer only"),
        ({}, {"customer_number": "C2"}, "same customer"),
        ({}, MGS_SE, "different utilities"),
        (MGS_SE, MGS_SE, "does not allow"),
    ],
)
def test_a_transfer_that_sheet_4_does_not_allow_is_refused(office, source, target, message):
    debtor, other = office.open(**OWNER | source, opening_balance=75), office.open(**OWNER | target)

    with pytest.raises(Refusal, match=message):
        transfer_balance(debtor, other, **OVERDUE)

    assert (office.balance(debtor), office.balance(other)) == (75, 0)
