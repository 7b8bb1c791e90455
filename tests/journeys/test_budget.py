"""Budget billing: a level amount, reviewed each quarter and settled by the twelfth bill."""

import math
from decimal import Decimal

import pytest

from billing.operations.budget import join_budget, leave_budget
from billing.operations.corrections import correct_read
from billing.operations.service import stop_service
from billing.operations.settlements import refund_credit
from billing.queries.balances import balance_of, past_due
from common.refusals import Refusal
from tests.arithmetic import ohio_bill
from tests.journeys.money import START, bill_months, billed, month, to_come, totals, twelfths
from tests.office import by_clerk, why

YEAR = [150, 130, 90, 50, 25, 15, 12, 13, 20, 50, 95, 140]
# Unmetered use is the same in any weather, so its forecast can be worked out by hand.
LAMP = {"meter": "", "unmetered_usage": 100}


def on_budget(office, amount=70, **columns):
    account = billed(office, **columns)
    join_budget(account, amount=amount and Decimal(amount), **by_clerk(START))
    return account


def asked(bill):
    return bill.total + bill.other_charges


def plan(account):
    return account.budget_plans.latest("pk")


def correct(office, account, number, value, today):
    correct_read(office.stored_read(account, month(number)), Decimal(value), why(today))


def test_eleven_bills_ask_the_level_amount_and_the_twelfth_settles_the_year(office):
    account = on_budget(office, 60)

    *level, true_up, next_year = bill_months(office, account, [*YEAR, 150])

    assert totals(office, account)[:12] == [ohio_bill(usage) for usage in YEAR]
    assert [asked(bill) for bill in [*level, next_year]] == [60] * 12
    assert asked(true_up) == sum(map(ohio_bill, YEAR)) - 11 * 60
    assert f"${ohio_bill(150) - 60} more" in level[0].message
    assert balance_of(account).deferred == ohio_bill(150) - 60


def test_paying_the_level_amount_leaves_nothing_past_due(office):
    account = on_budget(office)
    bill_months(office, account, [150])
    assert past_due(account, month(2)) == 70

    office.pay(account, month(1), "70.00")

    assert past_due(account, month(2)) == 0
    assert office.export("balances")[0]["balance"] == str(ohio_bill(150) - 70)


def test_the_suggested_amount_is_a_years_cost_in_whole_dollars(office):
    assert plan(on_budget(office, None, **LAMP)).amount == math.ceil(ohio_bill(100))


def test_a_home_is_offered_about_a_twelfth_of_its_last_year(office):
    account = billed(office, *YEAR)

    amount = join_budget(account, **by_clerk(month(12))).amount

    assert amount == pytest.approx(sum(map(ohio_bill, YEAR)) / 12, rel=Decimal("0.1"))


@pytest.mark.parametrize(("gas_cost", "changes"), [("0.65", False), ("0.90", True)])
def test_the_quarterly_review_follows_only_a_large_change(office, gas_cost, changes):
    account = on_budget(office, 92, **LAMP)
    office.bill(month(2))
    office.pay(account, month(2), 2 * 92)
    office.price(gas_cost, "2026-03-20")
    office.daily("2026-04-04")
    assert plan(account).amount == 92

    office.daily(month(3))
    office.daily(month(3))
    office.bill(month(3))

    level = math.ceil((10 * ohio_bill(100, gas_cost) + 2 * (ohio_bill(100) - 92)) / 10)
    assert asked(office.bills(account)[-1]) == (level if changes else 92)
    assert account.events.filter(summary__startswith="Reviewed").count() == 1


def test_a_new_year_gets_a_new_amount_however_small_the_change(office):
    account = on_budget(office, 90, **LAMP)
    office.bill(month(12))

    office.daily(month(12))

    assert plan(account).amount == math.ceil(ohio_bill(100))


@pytest.mark.parametrize("usage", [150, 50], ids=["behind", "ahead"])
def test_leaving_settles_the_difference_on_the_next_bill(office, usage):
    account = on_budget(office)
    bill_months(office, account, [usage])
    office.pay(account, month(1), "70.00")

    leave_budget(account, **by_clerk("2026-02-10"))
    (bill,) = bill_months(office, account, [90])

    assert bill.amount_due == ohio_bill(usage) - 70 + ohio_bill(90)
    assert balance_of(account) == (bill.amount_due, 0)


def test_the_final_bill_settles_the_plan_and_what_was_paid_ahead_is_refunded(office):
    account = on_budget(office, 200)
    bill_months(office, account, [100])
    office.pay(account, month(1), "200.00")
    office.read(account, {month(2): 1180})

    stop_service(account, month(2), **by_clerk(month(2)))
    office.bill(month(2))

    refund = refund_credit(account, reference="1", **by_clerk(month(2)))
    assert refund.amount == 200 - ohio_bill(100) - ohio_bill(80)
    assert office.bills(account)[-1].amount_due == -refund.amount


@pytest.mark.parametrize(("kind", "usage"), [("residential", 120), ("commercial", 180)])
def test_a_rebill_moves_the_variance_and_leaves_the_payment_level(office, kind, usage):
    account = on_budget(office, **{"class": kind})
    bill_months(office, account, [150])

    correct(office, account, 1, 1000 + usage, "2026-02-10")

    assert office.bills(account)[0].amount_due == 70
    assert balance_of(account) == (70, ohio_bill(usage) - 70)
    assert plan(account).bills_left == 11


def test_an_overestimate_that_the_run_corrects_moves_the_variance_too(office):
    account = on_budget(office)
    office.read(account, {month(1): 1200}, type="estimated")
    office.bill(month(1))

    office.read_and_bill(account, {month(2): 1180})

    first, second = office.bills(account)
    assert (first.usage + second.usage, second.amount_due) == (180, 140)
    assert office.balance(account) == ohio_bill(first.usage) + ohio_bill(second.usage)


def test_a_homes_undercharge_comes_in_twelfths_and_not_with_the_true_up(office):
    account = on_budget(office)
    bill_months(office, account, [150])

    correct(office, account, 1, 1180, "2026-02-10")

    shares = twelfths(ohio_bill(180) - ohio_bill(150))
    assert (to_come(account), plan(account).variance) == (shares, ohio_bill(150) - 70)
    assert asked(bill_months(office, account, [130])[0]) == 70 + shares[0]


def test_a_rebill_of_a_month_before_joining_is_credited_at_once(office):
    account = billed(office, 150)
    join_budget(account, amount=Decimal(70), **by_clerk(month(1)))
    bill_months(office, account, [130])

    correct(office, account, 0, 1030, "2026-03-10")

    assert balance_of(account) == (ohio_bill(120) + 70, ohio_bill(130) - 70)


def test_joining_and_leaving_are_refused_when_they_make_no_sense(office):
    shop, when = billed(office, **{"class": "commercial"}), by_clerk(START)
    with pytest.raises(Refusal, match="not on budget billing"):
        leave_budget(shop, **when)
    with pytest.raises(Refusal, match="no history to forecast from"):
        join_budget(shop, **when)
    with pytest.raises(Refusal, match="more than zero"):
        join_budget(shop, amount=Decimal(0), **when)

    join_budget(shop, amount=Decimal(70), **when)
    with pytest.raises(Refusal, match="already"):
        join_budget(shop, amount=Decimal(70), **when)

    stop_service(shop, month(0), **when)
    with pytest.raises(Refusal, match="in service"):
        join_budget(shop, amount=Decimal(70), **when)
