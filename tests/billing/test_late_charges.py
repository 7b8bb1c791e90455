"""Ohio Gas, Sheet 5, and MGS-SE section 12. An Ohio bill of Feb 5 is due on Feb 20."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import permutations

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from billing.models import Dispute, LateCharge, PaymentPlan
from billing.operations import budget, corrections, service, settlements
from billing.operations.late_charges import charge_late, waive_late_charge
from billing.operations.rebills import rebill
from billing.operations.returns import return_payment
from common.refusals import Refusal
from tests.arithmetic import cents, mgs_se_bill, ohio_bill, with_ohio_tax
from tests.installation import race
from tests.journeys.money import bill_months, billed, trial_balance
from tests.office import MGS_SE, RATE_20, by_clerk, on, why

BILL = ohio_bill(100)
CENT = Decimal("0.01")


def five_percent(amount):
    return cents(Fraction(amount) / 20)


def penalty(amount):
    return cents(Fraction(amount) / 80)


def standing(account):
    charges = account.postings.filter(kind="late-charge", reverses=None, reversal=None)
    return [(str(each.date), each.amount) for each in charges.order_by("date", "pk")]


def correct(office, account, day, value, today):
    corrections.correct_read(office.stored_read(account, day), Decimal(value), why(today))


def bounce(payment, day):
    return_payment(payment, reason="No funds", insufficient_funds=True, **by_clerk(day))


def connecticut(office, **columns):
    """Billed on Feb 4, so due on Mar 4."""
    account = office.open(**MGS_SE | columns, mdq=95)
    office.read_and_bill(account, {"2026-02-04": 2850})
    return account, mgs_se_bill(1850, 95)


def test_five_percent_is_charged_once_untaxed_on_the_day_after_the_due_date(office):
    account = billed(office, 100)

    office.daily("2026-02-20")
    assert office.balance(account) == BILL == Decimal("91.66")
    for day in ("2026-02-21", "2026-02-21", "2026-02-10", "2026-09-01"):
        office.daily(day)

    assert [row["balance"] for row in office.export("balances")] == ["96.24"]
    assert trial_balance(office)["late-charge-revenue"] == Decimal("-4.58")
    charge = account.postings.get(kind="late-charge")
    assert charge.description.endswith(
        f"of $91.66 on bill {charge.late_charge.bill_id}, due 2026-02-20 (Sheet 5)"
    )


@pytest.mark.parametrize(
    ("day", "amount", "is_late"),
    [("2026-02-20", BILL, False), ("2026-02-21", BILL, True), ("2026-02-20", BILL - CENT, True)],
)
@pytest.mark.parametrize("entered_first", [True, False])
def test_a_payments_date_decides_and_not_when_it_was_entered(
    office, day, amount, is_late, entered_first
):
    account = billed(office, 100)

    if not entered_first:
        office.daily("2026-03-01")
    office.pay(account, day, amount)
    if entered_first:
        office.daily("2026-03-01")

    assert office.balance(account) == BILL - amount + is_late * five_percent(BILL)


def test_a_payment_loaded_before_its_bill_is_still_judged_by_its_date(office):
    account = billed(office)
    office.pay(account, "2026-03-01", BILL)
    office.daily("2026-03-02")
    bill_months(office, account, [100])

    office.daily("2026-03-02")

    assert standing(account) == [("2026-02-21", five_percent(BILL))]


def test_each_bill_bears_a_charge_on_its_own_charges_and_the_next_bill_shows_it(office):
    account = billed(office, 100, opening_balance=500)
    office.daily("2026-02-21")
    (second,) = bill_months(office, account, [140])
    office.pay(account, "2026-03-10", second.total)

    office.daily("2026-03-21")

    assert second.other_charges == five_percent(BILL)
    assert standing(account) == [
        ("2026-02-21", five_percent(BILL)),
        ("2026-03-21", five_percent(ohio_bill(140))),
    ]


def test_an_unpaid_late_charge_never_makes_another_bill_late(office):
    account = billed(office, 100)
    office.daily("2026-02-21")
    bill_months(office, account, [100])
    office.pay(account, "2026-03-20", 2 * BILL)

    office.daily("2026-04-30")

    assert office.balance(account) == five_percent(BILL)


def test_a_returned_payment_brings_the_charge_back_but_not_one_that_was_waived(office):
    account = billed(office, 100)
    office.daily("2026-02-21")
    check = office.pay(account, "2026-02-19", BILL)
    assert office.balance(account) == 0

    bounce(check, "2026-02-26")
    assert office.balance(account) == BILL + with_ohio_tax(20) + five_percent(BILL)

    charge = LateCharge.objects.get(status="standing").posting
    waive_late_charge(charge, reason="A first slip", **by_clerk("2026-02-27"))
    bounce(office.pay(account, "2026-02-20", BILL), "2026-03-02")
    office.daily("2026-04-01")
    assert standing(account) == []
    with pytest.raises(Refusal, match="not a late charge that still stands"):
        waive_late_charge(charge, reason="Again", **by_clerk("2026-04-01"))


def test_the_database_refuses_a_second_charge_on_a_bill(office):
    account = billed(office, 100)
    office.daily("2026-02-21")

    with pytest.raises(IntegrityError), transaction.atomic():
        LateCharge.objects.create(
            bill=account.bills.get(), month=1, posting=account.postings.get(kind="bill")
        )


@pytest.mark.parametrize(
    ("paid", "left"),
    [(ohio_bill(60), []), (Decimal(10), [("2026-02-21", five_percent(ohio_bill(60)))])],
)
def test_a_bill_corrected_downward_is_judged_as_it_should_have_been(office, paid, left):
    account = billed(office, 100)
    office.pay(account, "2026-02-20", paid)
    office.daily("2026-02-21")

    correct(office, account, "2026-02-05", 1060, today="2026-03-01")
    assert standing(account) == left

    office.daily("2026-05-01")
    assert standing(account) == left


def test_a_bill_replaced_before_it_is_late_has_only_its_new_due_date(office):
    account = billed(office, 100)
    rebill(account.bills.get(), reason="Wrong name", **by_clerk("2026-02-20"))

    office.daily("2026-03-07")
    assert standing(account) == []
    office.daily("2026-03-08")
    assert standing(account) == [("2026-03-08", five_percent(BILL))]


def test_a_shops_undercharge_can_be_late_but_a_homes_instalments_cannot(office):
    home, shop = billed(office, 100), billed(office, 100, **{"class": "commercial"})
    for account in (home, shop):
        office.pay(account, "2026-02-20", BILL)
        correct(office, account, "2026-02-05", 1150, today="2026-03-01")
    (second,) = bill_months(office, home, [100])
    office.pay(home, "2026-03-20", second.total)

    office.daily("2026-04-01")

    assert second.other_charges > 0
    assert standing(home) == []
    assert standing(shop) == [("2026-03-17", five_percent(ohio_bill(150) - BILL))]


@pytest.mark.parametrize(
    ("level", "paid", "base"), [(60, 60, 0), (60, 59, 60), (120, 100, BILL)], ids=str
)
def test_a_budget_bill_is_late_by_its_level_amount(office, level, paid, base):
    account = billed(office)
    budget.join_budget(account, amount=Decimal(level), **by_clerk("2026-01-06"))
    bill_months(office, account, [100])
    office.pay(account, "2026-02-20", paid)

    office.daily("2026-02-21")

    assert office.balance(account) == BILL - paid + five_percent(base)


@pytest.mark.parametrize(("paid", "base"), [(BILL - 40, 0), (BILL - 41, BILL - 40)])
def test_a_disputed_sum_bears_no_charge(office, paid, base):
    account = billed(office, 100)
    Dispute.objects.create(account=account, date=on("2026-02-10"), amount=40)
    office.pay(account, "2026-02-20", paid)

    office.daily("2026-02-21")

    assert office.balance(account) == BILL - paid + five_percent(base)


@pytest.mark.parametrize(("may_wait", "base"), [(BILL, 0), (BILL - 1, BILL)])
def test_a_plan_excuses_the_charge_only_while_it_is_kept(office, may_wait, base):
    account = billed(office, 100)
    PaymentPlan.objects.create(
        account=account,
        start_date=on("2026-02-10"),
        arrears=may_wait,
        held_back=may_wait,
        instalments_left=6,
    )

    office.daily("2026-02-21")

    assert office.balance(account) == BILL + five_percent(base)


def test_a_final_bill_can_be_late_but_nothing_is_added_to_a_written_off_account(office):
    chased, given_up = billed(office, 100), billed(office, 100)
    for account in (chased, given_up):
        service.stop_service(account, on("2026-02-05"), **by_clerk("2026-02-05"))
    settlements.write_off(given_up, reason="Gone away", **by_clerk("2026-06-01"))

    office.daily("2026-06-02")

    assert office.balance(given_up) == 0
    charge = chased.postings.get(kind="late-charge")
    assert (charge.amount, str(charge.due_date)) == (five_percent(BILL), "2026-03-08")


def test_connecticut_charges_monthly_on_what_is_unpaid_and_never_the_state(office):
    (shop, total), (town, _) = connecticut(office), connecticut(office, **{"class": "public"})
    plant = office.open(**RATE_20)
    office.read_and_bill(plant, {"2026-02-04": 401_000})

    office.daily("2026-03-04")
    assert standing(shop) == []
    office.pay(shop, "2026-04-04", 200)
    office.pay(shop, "2026-05-05", total - 200)
    office.daily("2026-12-01")

    assert standing(shop) == [
        ("2026-03-05", penalty(total)),
        ("2026-04-05", penalty(total - 200)),
        ("2026-05-05", penalty(total - 200)),
    ]
    assert standing(town) == standing(plant) == []
    assert len(office.bills(plant)) == 1


def test_money_that_paid_a_penalty_does_not_also_pay_the_next_bill(office):
    shop, total = connecticut(office)
    office.pay(shop, "2026-03-05", total + penalty(total))
    office.read_and_bill(shop, {"2026-03-06": 4700})

    office.daily("2026-04-04")

    assert standing(shop) == [("2026-03-05", penalty(total)), ("2026-04-04", penalty(total))]


def test_the_charges_are_the_same_in_whatever_order_things_are_entered(office):
    shop, total = connecticut(office)
    returned = office.pay(shop, "2026-03-01", total)
    steps = (
        lambda: office.pay(shop, "2026-03-04", 100),
        lambda: office.pay(shop, "2026-04-20", 300),
        lambda: bounce(returned, "2026-03-09"),
        lambda: charge_late(shop.utility, on("2026-05-10"), "daily"),
    )
    expected = [
        ("2026-03-05", penalty(total - 100)),
        ("2026-04-05", penalty(total - 100)),
        ("2026-05-05", penalty(total - 400)),
    ]

    for order in permutations(steps):
        with transaction.atomic():
            for step in order:
                step()
            charge_late(shop.utility, on("2026-05-10"), "daily")
            assert standing(shop) == expected
            transaction.set_rollback(True)


def test_a_batch_takes_a_fixed_number_of_queries_and_a_quiet_day_takes_one(office):
    utility = billed(office, 100).utility
    assert utility.book

    def queries(day, charges):
        with CaptureQueriesContext(connection) as made:
            assert charge_late(utility, day, "daily") == charges
        return len(made)

    for_one = queries(on("2026-02-21"), 1)
    for _ in range(6):
        billed(office, 100)
    assert queries(on("2026-02-21"), 6) == for_one
    assert queries(on("2026-02-21") + timedelta(days=90), 0) == 1


@pytest.mark.postgres
def test_two_daily_runs_and_a_payment_in_time_can_race(installation):
    paying, owing = billed(installation, 100), billed(installation, 100)

    def daily():
        return charge_late(owing.utility, on("2026-02-21"), "daily")

    race(daily, daily, lambda: installation.pay(paying, "2026-02-20", BILL))

    assert installation.balance(paying) == 0
    assert installation.balance(owing) == BILL + five_percent(BILL)
