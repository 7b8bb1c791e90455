"""Rule 4901:1-17, as the Ohio Gas book has it. Bills are sent on the 5th and due on the 20th."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.management import CommandError
from django.db import transaction

from accounts.models import Contact
from accounts.operations.contacts import Person, name_contact, release_contact
from billing.documents.notices import as_text, blocks_of
from billing.models import Deposit, IncomePlan
from billing.operations import service, settlements
from billing.operations.deposit_returns import note_disconnection, return_deposits
from billing.operations.deposits import ask_for_deposit
from billing.operations.guarantors import accept_guarantor
from billing.operations.payments import NewPayment, reverse_payment, take_payment
from billing.queries.deposits import largest_deposit
from billing.rules.deposits import Paid, interest_on
from common.refusals import Refusal
from tariffs.book import find_book
from tests.arithmetic import cents, ohio_bill
from tests.journeys.money import START, bill_months, billed, month, still_open, trial_balance
from tests.office import MGS_SE, by_clerk, on

BILL = ohio_bill(100)
LAMP = {"meter": "", "unmetered_usage": 100}
AUNT = Person("Robin Example", "2 Sample Street", "robin@example.com")


def interest(amount, days, percent=3):
    return cents(Fraction(amount) * percent * days / 36500)


def ask(account, amount=None, day=START, **more):
    amount = amount and Decimal(amount)
    return ask_for_deposit(account, amount, monthly_estimate=Decimal(100), **by_clerk(day), **more)


def with_deposit(office, **columns):
    account = billed(office, **columns)
    ask(account, 100)
    office.pay(account, START, 100, "DEPOSIT")
    return account


def pay_months(office, account, months, late=()):
    for number in range(months):
        (bill,) = bill_months(office, account, [100])
        day = bill.due_date + timedelta(days=number in late)
        # Enough for a late charge too, so that nothing is past due.
        take_payment(
            NewPayment(account, day, bill.total + 5 * (number in late), str(day)), actor=""
        )


def letters(account, kind):
    return [as_text(blocks_of(each)) for each in account.notices.filter(kind=kind)]


def on_income_plan(account, day):
    dates = {"start_date": on(day), "anniversary": month(12), "verify_by": month(12)}
    sums = {"instalment": 10, "arrears": 0, "arrears_credit": 0, "start_position": 0}
    IncomePlan.objects.create(account=account, **dates, **sums)


def test_a_new_account_is_asked_for_at_most_130_percent_of_a_month_untaxed(office):
    account = billed(office)
    with pytest.raises(Refusal, match=r"limits this account's deposit to \$130.00"):
        ask(account, "130.01")
    with pytest.raises(Refusal, match="more than zero"):
        ask(account, "-1")

    assert [ask(account, 50).amount, ask(account).amount] == [50, 80]

    with pytest.raises(Refusal, match=r"\$130.00 has been asked for already"):
        ask(account)
    assert trial_balance(office) == {"receivable": 130, "deposits-held": -130}
    assert "Due by: Jan 20, 2026" in letters(account, "deposit-request")[0]


def test_the_cap_is_forecast_where_there_is_no_year_of_bills(office):
    lamp = office.open(**LAMP)
    with pytest.raises(Refusal, match="gas_cost"):
        ask_for_deposit(lamp, **by_clerk(START))
    office.price()

    assert ask_for_deposit(lamp, **by_clerk(START)).amount == Decimal("119.15")  # 91.66 × 1.3


def test_a_years_bills_set_the_cap_whatever_staff_estimate(office):
    usages = [100, 110, 120, 110, 100, 90, 80, 70, 80, 90, 100, 111]
    account = billed(office, *usages)

    cap = largest_deposit(account, month(12), monthly_estimate=Decimal(900))

    exact = Fraction(sum(map(ohio_bill, usages))) / 12 * Fraction("1.3")
    assert cap == Decimal(int(exact * 100)) / 100


def test_an_existing_customer_is_asked_only_after_two_late_bills_or_a_disconnection(office):
    account = billed(office, 100, 100)

    with pytest.raises(Refusal, match="last 2 bills"):
        ask(account, 20, "2026-03-20")
    assert ask(account, 20, "2026-03-20", after_disconnection=True).ground == "disconnection"
    assert ask(account, 20, "2026-03-21").ground == "late-bills"

    office.pay(account, "2026-03-20", 2 * BILL)
    with pytest.raises(Refusal, match="last 2 bills"):
        ask(account, 20, "2026-03-21")


def test_no_deposit_is_asked_or_kept_on_an_income_plan_or_without_rules(office):
    account = with_deposit(office)
    on_income_plan(account, "2026-01-10")

    with pytest.raises(Refusal, match="income plan"):
        ask(account, 10, "2026-01-10", after_disconnection=True)
    office.daily("2026-01-10")

    assert office.balance(account) == -100
    with pytest.raises(Refusal, match="no rules for deposits"):
        ask(office.open(**MGS_SE, mdq=95), 10)


def test_the_receipt_comes_with_the_last_dollar_and_a_returned_payment_reopens_it(office):
    account = billed(office)
    ask(account, 100)
    office.pay(account, "2026-01-06", 60)
    assert letters(account, "deposit-receipt") == []

    last = office.pay(account, "2026-01-09", 40)
    (receipt,) = letters(account, "deposit-receipt")
    assert "Paid in full on: Jan 9, 2026" in receipt
    assert "3% a year if we hold it for 180 days" in receipt

    reverse_payment(last, reason="Returned", **by_clerk("2026-01-12"))
    assert account.deposits.get().review_date is None
    credited = return_deposits(account, reason="Credit shown", **by_clerk("2026-08-04"))
    assert credited == 60 + interest(60, 210) == -office.balance(account)


@pytest.mark.parametrize(("days", "earned"), [(179, 0), (180, Decimal("1.48"))])
def test_interest_is_paid_once_a_deposit_has_been_held_180_days(office, days, earned):
    account = with_deposit(office)

    return_deposits(account, reason="Credit shown", **by_clerk(on(START) + timedelta(days=days)))

    assert office.balance(account) == -100 - earned
    assert trial_balance(office).get("deposit-interest", 0) == earned


def test_interest_follows_a_change_of_rate():
    (old,) = find_book("ohio-gas").deposits
    new = old.model_copy(update={"effective": on("2026-04-15"), "interest_percent": Decimal(5)})

    earned = interest_on([Paid(on(START), Decimal(365))], [old, new], on("2027-01-05"))

    assert earned == Decimal("3.00") + Decimal("13.25")


def test_an_unpaid_deposit_bears_no_late_charge_and_lapses_when_service_ends(office):
    account = billed(office)
    ask(account, 100)
    pay_months(office, account, 1)
    office.daily("2026-03-01")
    assert still_open(account) == [("deposit", 100)]

    service.stop_service(account, month(1), **by_clerk("2026-03-02"))

    assert office.balance(account) == 0
    assert letters(account, "deposit-refund") == []


@pytest.mark.parametrize(
    ("late", "months_paid", "disconnected", "kept_because"),
    [
        ((2, 7), 11, False, ""),
        ((2, 5, 7), 11, False, "Bills paid late: 3"),
        ((), 10, False, "$91.66 is past due"),
        ((), 11, True, "disconnected on 2026-06-01"),
    ],
)
def test_the_yearly_review(office, late, months_paid, disconnected, kept_because):
    account = with_deposit(office)
    pay_months(office, account, months_paid, late)
    if months_paid < 11:
        bill_months(office, account, [100])
    for _ in range(2 * disconnected):
        note_disconnection(account, on("2026-06-01"))
    office.daily("2027-01-04")
    before = office.balance(account)

    office.daily("2027-01-05")
    office.daily("2027-01-05")

    assert before - office.balance(account) == (0 if kept_because else 103)
    if kept_because:
        assert kept_because in account.events.get(summary__contains="reviewed").reason
        assert account.deposits.get().review_date == on("2028-01-05")


def test_the_final_bill_shows_the_deposit_and_what_is_over_is_refunded(office):
    account = with_deposit(office)
    pay_months(office, account, 6)
    office.read(account, {"2026-08-05": 1650})

    service.stop_service(account, month(7), **by_clerk(month(7)))
    office.bill(month(7))

    final, credit = office.bills(account)[-1], 100 + interest(100, 212)
    assert (final.other_charges, final.amount_due) == (-credit, ohio_bill(50) - credit)
    refund = settlements.refund_credit(account, reference="7710", **by_clerk(month(7)))
    assert refund.amount == credit - ohio_bill(50)
    assert "deposits-held" not in trial_balance(office)


def test_an_unpaid_deposit_is_not_transferred_to_another_account(office):
    shop = {"class": "commercial", "customer_number": "C1"}
    first, second = billed(office, **shop, opening_balance=30), billed(office, **shop)
    ask(first, 100)

    moved = settlements.transfer_balance(first, second, reason="Same owner", **by_clerk(month(1)))

    assert (moved, still_open(first)) == (30, [("deposit", 100)])


def test_audit_sees_a_register_that_differs_from_the_ledger(office):
    with_deposit(office)

    with transaction.atomic():
        Deposit.objects.update(end_date=on(START))
        with pytest.raises(CommandError):
            office.run("audit")
        transaction.set_rollback(True)


def test_a_guarantor_replaces_the_deposit_and_is_released_after_a_good_year(office):
    account = with_deposit(office)

    accept_guarantor(account, AUNT, writing="Signed today", **by_clerk(START))
    assert office.balance(account) == -100
    with pytest.raises(Refusal, match="Robin Example guarantees"):
        ask(account, 10)
    office.daily("2027-01-04")
    assert account.contacts.get().end_date is None
    office.daily("2027-01-05")
    office.daily("2027-01-06")

    assert account.contacts.get().end_date == on("2027-01-05")
    assert account.notices.get(kind="guarantee-release").copies.get().email == AUNT.email


def test_a_guarantor_stays_bound_until_the_final_bill_is_paid(office):
    account = billed(office, 100)
    accept_guarantor(account, AUNT, writing="Signed today", **by_clerk(month(1)))
    service.stop_service(account, month(1), **by_clerk(month(1)))
    settlements.write_off(account, reason="Gone away", **by_clerk("2026-02-10"))

    office.daily("2027-06-01")
    assert account.contacts.get().end_date is None
    office.pay(account, "2027-06-02", BILL)
    office.daily("2027-06-02")
    assert account.contacts.get().end_date == on("2027-06-02")


def test_a_third_party_is_named_in_writing_once_and_released_once(office):
    account = office.open()

    def name(person, writing="Letter on file"):
        role = Contact.Role.THIRD_PARTY
        return name_contact(account, role, person, writing=writing, **by_clerk(START))

    with pytest.raises(Refusal, match="in writing"):
        name(AUNT, writing=" ")
    with pytest.raises(Refusal, match="address"):
        name(AUNT._replace(address=" "))
    contact = name(AUNT)
    with pytest.raises(Refusal, match="already"):
        name(AUNT)
    release_contact(contact, reason="Asked in writing", **by_clerk(month(1)))
    with pytest.raises(Refusal, match="was released on 2026-02-05"):
        release_contact(contact, reason="Again", **by_clerk(month(2)))
