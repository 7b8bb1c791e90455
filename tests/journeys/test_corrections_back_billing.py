"""Fast and slow meters: Ohio Gas Sheet 4 and Revised Code 4933.28."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import pytest

from accounts.models import Customer
from billing.operations.charges import reverse_charge
from billing.operations.corrections import correct_meter_factors, correct_read, correct_registration
from billing.operations.daily import post_instalments
from billing.operations.service import start_service_after, stop_service
from billing.operations.settlements import refund_credit, write_off
from billing.queries.balances import balance_of, past_due
from common.refusals import Refusal
from tests.arithmetic import cents, ohio_bill
from tests.journeys.money import START, bill_months, billed, month, to_come, totals, twelfths
from tests.office import by_clerk, on, why

# A meter that is 20% slow shows 80 Ccf for 100.
SHORT = ohio_bill(100) - ohio_bill(80)
# 365 days before this is February 19, halfway through the second bill's 28 days.
A_YEAR_ON = "2027-02-19"


def paid_up(office, months, usage=80, **columns):
    account = billed(office, *[usage] * months, **columns)
    office.pay(account, month(months), months * ohio_bill(usage))
    return account


def ran(office, account, percent, months, today=None, **options):
    found = why(today or month(months), **options)
    return correct_registration(
        office.meter(account), found, percent=Decimal(percent), since=on(START), until=month(months)
    )


def test_a_fast_meter_is_refunded_in_full_however_long_ago(office):
    account = paid_up(office, 3, usage=110)

    ran(office, account, 10, 3, "2029-01-01")

    assert totals(office, account) == [ohio_bill(100)] * 3
    refund = refund_credit(account, reference="1", **by_clerk("2029-01-02"))
    assert refund.amount == 3 * (ohio_bill(110) - ohio_bill(100))


def test_a_meter_within_three_percent_is_correct(office):
    account = paid_up(office, 1)

    for percent in (3, -3, 0):
        with pytest.raises(Refusal, match="Under Sheet 4, a meter within 3% is correct"):
            ran(office, account, percent, 1)
    ran(office, account, "3.1", 1)

    assert totals(office, account) == [ohio_bill(80 / Fraction("1.031"))]


def test_a_finding_needs_days_and_a_figure_that_can_be(office):
    account = paid_up(office, 2)
    ran(office, account, 10, 1, month(2))

    for percent, months, message in [
        (10, 3, "in the future"),
        (10, 0, "must begin before it ends"),
        (-100, 1, "does not register"),
        (5, 2, "on record as 10% fast"),
    ]:
        with pytest.raises(Refusal, match=message):
            ran(office, account, percent, months, month(2))


def test_an_error_for_part_of_a_period_corrects_that_share(office):
    account = paid_up(office, 2, **{"class": "commercial"})
    days = {"since": on("2026-02-19"), "until": month(2)}

    correct_registration(office.meter(account), why(month(2)), percent=Decimal(-20), **days)

    assert totals(office, account) == [ohio_bill(80), ohio_bill(40 + 50)]


def test_a_homes_undercharge_comes_in_twelfths_and_no_corrected_bill_asks_for_it(office):
    account = paid_up(office, 3)

    ran(office, account, -20, 3)

    corrected = office.bills(account)
    assert [(bill.total, bill.amount_due) for bill in corrected] == [(ohio_bill(100), 0)] * 3
    assert "12 monthly instalments, with no interest or fee" in corrected[-1].message
    assert balance_of(account) == (0, 3 * SHORT)
    assert past_due(account, month(5)) == 0
    later = bill_months(office, account, [80] * 13)
    assert [bill.other_charges for bill in later] == [*twelfths(3 * SHORT), 0]
    assert balance_of(account) == (13 * ohio_bill(80) + 3 * SHORT, 0)


def test_frequent_bills_do_not_hurry_the_twelfths(office):
    account = paid_up(office, 1)
    ran(office, account, -20, 1)

    days = [month(1) + timedelta(days=21 * n + 1) for n in range(5)]
    office.read_and_bill(account, {day: 1120 + 40 * n for n, day in enumerate(days)})

    # February 6 and 27, March 20, April 10 and May 1: five bills in four months.
    assert len(to_come(account)) == 12 - 4


def test_a_homes_undercharge_stops_at_365_days(office):
    account = paid_up(office, 3)

    ran(office, account, -20, 3, A_YEAR_ON)

    too_old = SHORT + cents(Fraction(SHORT) / 2)
    assert to_come(account) == twelfths(3 * SHORT - too_old)
    assert balance_of(account) == (0, 3 * SHORT - too_old)
    assert [bill.amount_due for bill in office.bills(account)] == [0, 0, 0]
    oldest = office.bills(account)[0].postings.exclude(kind="bill").get()
    assert oldest.description == "Undercharge over 365 days old, waived (Sheet 4; R.C. 4933.28)"
    with pytest.raises(Refusal, match="cannot be reversed"):
        reverse_charge(account.postings.filter(kind="waiver")[0], **by_clerk(A_YEAR_ON, reason="x"))


@pytest.mark.parametrize(("days", "lost"), [(365, 0), (366, 1), (395, 30), (396, 31)])
def test_the_limit_is_exact_to_the_day(office, days, lost):
    account = paid_up(office, 1)

    ran(office, account, -20, 1, on(START) + timedelta(days=days))

    assert office.balance(account) == SHORT - cents(Fraction(SHORT) * lost / 31)


@pytest.mark.parametrize(("kind", "theft"), [("commercial", False), ("residential", True)])
def test_a_business_or_a_thief_owes_all_of_it_at_once(office, kind, theft):
    account = paid_up(office, 3, **{"class": kind})

    ran(office, account, -20, 3, A_YEAR_ON, theft=theft)

    assert balance_of(account) == (3 * SHORT, 0)
    assert office.bills(account)[-1].amount_due == 3 * SHORT


def test_a_multiplier_that_was_too_low_is_limited_in_the_same_way(office):
    account = paid_up(office, 3, usage=10)
    factors = {"multiplier": Decimal(10), "correction_factor": Decimal(1)}

    correct_meter_factors(office.meter(account), why("2027-02-05"), **factors)

    assert to_come(account) == twelfths(2 * (ohio_bill(100) - ohio_bill(10)))
    assert balance_of(account).receivable == 0


def test_each_occupant_bears_only_their_own_months(office):
    last = paid_up(office, 1)
    stop_service(last, month(1), **by_clerk(month(1)))
    account = start_service_after(last, Customer(name="Next"), month(1), **by_clerk(month(1)))
    bill_months(office, account, [40])

    ran(office, account, -20, 2)

    assert to_come(last) == twelfths(SHORT)
    assert to_come(account) == twelfths(ohio_bill(50) - ohio_bill(40))


def test_a_closed_account_gets_a_twelfth_a_month_even_when_days_are_missed(office):
    account = paid_up(office, 1)
    stop_service(account, month(1), **by_clerk(month(1)))
    ran(office, account, -20, 1, "2026-03-01")
    office.daily("2026-03-01")

    days = ["2026-03-01", "2026-03-31", "2026-04-01", "2026-09-01", "2026-09-02"]
    posted = [post_instalments(account.utility, on(day), "daily") for day in days]

    assert posted == [0, 0, 1, 1, 0]
    assert past_due(account, on("2026-09-16")) == sum(twelfths(SHORT)[:2])
    assert write_off(account, **by_clerk("2026-10-01", reason="Gone")) == SHORT
    assert balance_of(account) == (0, 0)


def test_stopping_service_does_not_call_the_twelfths_in(office):
    account = paid_up(office, 1)
    ran(office, account, -20, 1)
    office.read(account, {month(2): 1160})

    stop_service(account, month(2), **by_clerk(month(2)))
    office.bill(month(2))
    office.daily(month(2))

    first, *rest = twelfths(SHORT)
    assert (office.bills(account)[-1].amount_due, to_come(account)) == (ohio_bill(80) + first, rest)


def test_a_second_undercharge_gets_twelfths_of_its_own(office):
    account = paid_up(office, 1)
    ran(office, account, -20, 1)

    ran(office, account, -50, 1)

    more = ohio_bill(160) - ohio_bill(100)
    (bill,) = bill_months(office, account, [80])
    assert bill.other_charges == twelfths(SHORT)[0] + twelfths(more)[0]
    assert office.balance(account) == SHORT + more + ohio_bill(80)


def test_withdrawing_a_finding_refunds_nothing_that_was_never_paid(office):
    account = paid_up(office, 3)
    ran(office, account, -20, 3, A_YEAR_ON)

    ran(office, account, -2, 3, "2027-03-01")

    assert totals(office, account) == [ohio_bill(80)] * 3
    assert (balance_of(account), to_come(account)) == ((0, 0), [])
    assert not office.meter(account).errors.exists()


def test_a_smaller_finding_leaves_what_it_would_have_left_at_first(office):
    account = paid_up(office, 3)
    ran(office, account, -50, 3, "2027-02-05")

    ran(office, account, -20, 3, "2027-02-06")

    assert balance_of(account) == (0, 2 * SHORT)
    assert len(to_come(account)) == 12
    assert max(to_come(account)) <= max(twelfths(2 * SHORT))


def test_twelfths_already_paid_come_back_when_the_finding_is_withdrawn(office):
    account = paid_up(office, 1)
    ran(office, account, -20, 1)
    *_, bill = bill_months(office, account, [80, 80])
    office.pay(account, month(3), bill.amount_due)

    ran(office, account, 0, 1, month(3))

    assert balance_of(account) == (-sum(twelfths(SHORT)[:2]), 0)
    assert office.bills(account)[0].amount_due == -sum(twelfths(SHORT)[:2])


def test_an_overcharge_in_another_month_is_credited_whatever_was_waived(office):
    account = paid_up(office, 2)
    ran(office, account, -20, 1, "2028-01-01")

    correct_read(office.stored_read(account, month(2)), Decimal(1140), why("2028-01-02"))

    assert balance_of(account) == (ohio_bill(60) - ohio_bill(80), 0)


def test_paying_the_twelfths_early_is_not_a_credit_to_refund(office):
    account = paid_up(office, 1)
    ran(office, account, -20, 1)
    office.pay(account, month(1), SHORT)

    with pytest.raises(Refusal, match="no credit"):
        refund_credit(account, reference="1", **by_clerk(month(1)))
