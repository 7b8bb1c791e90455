"""The monthly payment for a main, on the bills of whoever lives there."""

from decimal import Decimal

import pytest

from accounts.models import Customer
from billing.operations.service import start_service_after, stop_service
from orders.operations.extensions.monthly import enter_rates
from orders.operations.extensions.taps import strike_out_tap
from tests.journeys.money import bill_months
from tests.office import by_clerk, on
from tests.orders.extensions import kit
from tests.orders.extensions.kit import BUILT, amounts, register, tap

PAYMENT = Decimal("157.50")


@pytest.fixture
def extension(office):
    """One applicant with three customers' footage, so the whole payment is on one bill."""
    office.price()
    extension = kit.studied(kit.estimated(1, customers=3))
    return kit.built(extension, paying_monthly=list(extension.applicants))


@pytest.fixture
def home(extension):
    return kit.turn_on(kit.applied("1 Mill Road", BUILT), BUILT)


def charged(account):
    standing = account.postings.filter(kind="fee", reverses=None, reversal=None)
    return [each.amount for each in standing.order_by("pk")]


def test_each_tap_takes_forty_five_dollars_off_until_nothing_is_left(office, extension, home):
    bill_months(office, home, [10])
    for month in range(6, 11):
        tap(extension, f"1{month} Mill Road", f"2026-{month:02}-05")
        bill_months(office, home, [10])
    expected = amounts("157.50", "112.50", "67.50", "22.50", "0", "0")
    assert [bill.other_charges for bill in office.bills(home)] == expected


def test_a_tap_that_is_struck_out_keeps_its_credit_only_for_months_begun(office, extension, home):
    tap(extension, "11 Mill Road", "2026-06-05")
    strike_out_tap(extension.participants.last(), reason="Another main", **by_clerk("2026-06-05"))
    bill_months(office, home, [10] * 3)
    assert charged(home) == amounts("157.50", "112.50", "157.50")
    assert home.premises.charges.count() == 60


def test_it_ends_after_sixty_months(office, home):
    bill_months(office, home, [10] * 61)
    assert charged(home) == [PAYMENT] * 60
    assert office.bills(home)[-1].other_charges == 0


def test_a_bill_takes_one_payment_however_its_read_day_wanders(office, home):
    office.read_and_bill(home, {"2026-06-07": 10, "2026-07-04": 20, "2026-08-06": 30})
    assert [bill.other_charges for bill in office.bills(home)] == [PAYMENT] * 3


def test_it_stays_with_the_premises_and_no_month_is_billed_twice(office, home):
    bill_months(office, home, [10, 10])
    day, reads = on("2026-06-01"), {office.meter(home).number: Decimal(9)}
    stop_service(home, day, reads=reads, **by_clerk("2026-07-06"))
    buyer = start_service_after(
        home, Customer(name="Buyer"), day, reads=reads, **by_clerk("2026-07-06")
    )
    office.bill("2026-07-06")
    office.read_and_bill(buyer, {"2026-08-04": 30})
    assert (charged(home), charged(buyer)) == ([PAYMENT], [PAYMENT] * 2)


def test_it_ends_when_the_cost_enters_rates_even_if_that_is_recorded_late(office, extension, home):
    bill_months(office, home, [10, 10, 10])
    enter_rates(extension, on("2026-07-01"), reason="Case 26-1", **by_clerk("2026-08-06"))
    bill_months(office, home, [10])
    assert charged(home) == [PAYMENT] * 2


def test_a_tap_reported_late_corrects_the_months_already_billed(office, extension, home):
    bill_months(office, home, [10, 10])
    tap(extension, "11 Mill Road", "2026-06-01", reported="2026-07-06")
    bill_months(office, home, [10])
    assert charged(home) == amounts("157.50", "112.50", "112.50")


def test_a_disconnection_notice_demands_it_with_the_rest_of_the_bill(office, home):
    first, _ = bill_months(office, home, [10, 10])
    office.daily("2026-07-21")
    (notice,) = [each for each in office.export("notices") if each["kind"] == "disconnection"]
    assert Decimal(notice["amount"]) == first.total + PAYMENT


def test_applicants_may_choose_differently_and_share_each_tap(office):
    extension = kit.studied(kit.estimated())
    extension = kit.built(extension, paying_monthly=[extension.applicants[0]])
    tap(extension, "11 Mill Road", "2026-06-01")
    assert extension.applicants[0].monthly_payment == Decimal("37.50")
    assert register(extension, "refunded") == [1000, 1000]
