"""Ohio Gas Sheet 4: a bill is estimated when no read can be had, and put right when one is."""

from decimal import Decimal

import pytest

from accounts.models import Customer
from billing.operations.rebills import rebill_since
from billing.operations.service import start_service_after, stop_service
from tests.arithmetic import ohio_bill
from tests.journeys.metering import (
    MEANS,
    STATION,
    actual,
    billed,
    days,
    estimate,
    load_past_year,
    load_weather,
    open_steady,
)
from tests.office import by_clerk, on

CYCLE = {"cycle": "C5", "read_day": 5}


def test_a_missing_read_is_estimated_after_its_grace_and_trued_up(office):
    account = open_steady(office, **CYCLE)
    office.bill("2026-02-07")
    assert billed(office, account) == []

    office.bill("2026-02-08")
    office.read_and_bill(account, {"2026-03-05": 1300})

    assert billed(office, account) == [estimate("2026-02-05", 124), actual("2026-03-05", 176)]
    assert [row["estimated"] for row in office.export("bills")] == ["true", "false"]
    assert office.problems(account) == []


@pytest.mark.parametrize(("mean", "ccf"), [(20, 31 + 248), (45, 31 + 93)])
def test_an_estimate_is_the_base_load_plus_heat_for_the_periods_weather(office, mean, ccf):
    def use(start, end):
        return sum(1 + Decimal("0.2") * max(60 - MEANS[d.month - 1], 0) for d in days(start, end))

    office.price()
    account = office.open(station=STATION, **CYCLE)
    load_weather(office, "2025-01-05", "2026-01-05")
    load_weather(office, "2026-01-05", "2026-02-05", lambda day: mean)
    load_past_year(office, account, use)

    office.bill("2026-02-08")

    assert billed(office, account) == [estimate("2026-02-05", ccf)]


def test_a_new_home_is_estimated_as_a_typical_one_and_a_new_business_is_held(office):
    office.price()
    load_weather(office, "2026-01-05", "2026-02-05", lambda day: 25)
    home = office.open(station=STATION, **CYCLE)
    shop = office.open(station=STATION, **CYCLE, **{"class": "commercial"})

    office.bill("2026-02-08")
    assert billed(office, home) == [estimate("2026-02-05", 192)]  # 31 × (0.6 + 0.16 × 35)
    assert office.problems(shop) == ["missing-read"]

    office.read(shop, {"2026-02-05": 1800}, "estimated")
    office.bill("2026-02-09")
    assert (billed(office, shop), office.problems(shop)) == ([estimate("2026-02-05", 800)], [])


def test_a_read_below_the_estimates_rebills_them_at_their_own_prices(office):
    account = open_steady(office, **CYCLE)
    office.price("0.70", "2026-03-01")
    office.price("0.80", "2026-04-01")
    office.bill("2026-02-08")
    office.pay(account, "2026-02-20", ohio_bill(124))
    office.bill("2026-03-08")

    office.read_and_bill(account, {"2026-04-05": 1180})

    right = [
        estimate("2026-02-05", 2 * 31),
        estimate("2026-03-05", 2 * 28, gas_cost="0.70"),
        actual("2026-04-05", 2 * 31, gas_cost="0.80"),
    ]
    assert billed(office, account) == right
    assert [bill.replaces.usage for bill in office.bills(account)[:2]] == [124, 112]
    assert office.balance(account) == sum(total for _, _, total, _ in right) - ohio_bill(124)
    assert office.problems(account) == []
    assert office.bill("2026-04-06") == "Issued 0 bills; 0 accounts held.\n"


@pytest.mark.parametrize(
    ("start", "read", "february", "march"),
    [(9950, 9, 31, 28), (9930, 9989, 31, 28), (9800, 70, 124, 146), (1000, 1124, 124, 0)],
)
def test_estimates_and_reads_on_either_side_of_zero_add_up(office, start, read, february, march):
    account = open_steady(office, start_read=start, **CYCLE)
    office.bill("2026-02-08")

    office.read_and_bill(account, {"2026-03-05": read})

    expected = [estimate("2026-02-05", february), actual("2026-03-05", march)]
    assert billed(office, account) == expected


def test_a_read_below_even_the_last_actual_one_is_held_and_rebills_nothing(office):
    account = open_steady(office, start_read=7328, **CYCLE)
    office.bill("2026-02-08")

    office.read_and_bill(account, {"2026-03-05": 7305})

    assert billed(office, account) == [estimate("2026-02-05", 124)]
    assert office.problems(account) == ["lower-read"]


@pytest.mark.parametrize("in_one_run", [True, False])
def test_loaded_estimates_that_ran_ahead_are_shared_out_once_and_for_all(office, in_one_run):
    account = open_steady(office)
    office.read(account, {"2026-02-05": 1150, "2026-03-05": 1300}, "estimated")
    if not in_one_run:
        office.bill("2026-03-06")

    office.read_and_bill(account, {"2026-04-05": 1180})

    assert billed(office, account) == [
        estimate("2026-02-05", 62),
        estimate("2026-03-05", 56),
        actual("2026-04-05", 62),
    ]
    assert office.problems(account) == []
    again = rebill_since(account, account.start_date, **by_clerk("2026-04-06", reason="Review"))
    assert again.cancelled == 0


def test_a_late_read_for_the_estimated_day_replaces_the_estimate(office):
    account = open_steady(office, **CYCLE)
    office.bill("2026-03-08")
    office.read(account, {"2026-03-05": 1177})

    office.bill("2026-03-07")
    assert len(office.export("bills")) == 2, "A bill cannot be corrected before its own date."
    office.bill("2026-03-09")

    assert billed(office, account) == [estimate("2026-02-05", 93), actual("2026-03-05", 84)]
    assert office.problems(account) == []


@pytest.mark.parametrize("ccf", [50, 110])
def test_a_late_read_for_an_estimated_move_corrects_both_occupants(office, ccf):
    left = open_steady(office)
    stop_service(left, on("2026-01-25"), **by_clerk("2026-01-25"))
    came = start_service_after(
        left, Customer(name="Sam Sample"), on("2026-01-25"), **by_clerk("2026-01-25")
    )
    office.read_and_bill(came, {"2026-02-20": 1200})
    assert billed(office, left) == [estimate("2026-01-25", 80)]

    office.read(came, {"2026-01-25": 1000 + ccf})
    office.bill("2026-02-21")

    assert billed(office, left) == [actual("2026-01-25", ccf)]
    assert billed(office, came) == [actual("2026-02-20", 200 - ccf)]
    assert office.bill("2026-02-22") == "Issued 0 bills; 0 accounts held.\n"


def test_a_final_estimate_starts_from_a_read_that_showed_the_last_one_too_high(office):
    account = open_steady(office, **CYCLE)
    office.bill("2026-02-08")
    office.read(account, {"2026-02-14": 1080}, "check")

    stop_service(account, on("2026-02-24"), **by_clerk("2026-02-24"))
    office.bill("2026-02-24")

    assert billed(office, account) == [estimate("2026-02-05", 62), estimate("2026-02-24", 18 + 40)]


def test_estimates_in_a_row_are_flagged_once_until_an_actual_read(office):
    account = open_steady(office, **CYCLE)
    office.bill("2026-02-08")
    assert office.problems(account) == []

    for day, count in (("2026-03-08", 2), ("2026-04-08", 3)):
        office.bill(day)
        (flag,) = office.export("exceptions")
        assert flag["reason"].startswith(f"{count} estimates in a row, since 2026-01-05")

    office.read_and_bill(account, {"2026-05-05": 1500})
    assert office.problems(account) == []


def test_twelve_months_with_no_read_by_the_company_are_flagged(office):
    account = open_steady(office, **CYCLE)
    office.read(account, {"2026-12-05": 2336}, "customer")
    office.bill("2026-12-06")
    office.daily("2027-01-04")
    assert office.problems(account) == []

    office.daily("2027-01-05")
    assert office.problems(account) == ["no-actual-read"]

    office.read_and_bill(account, {"2027-01-06": 2460})
    office.daily("2027-01-06")
    assert office.problems(account) == []


def test_unmetered_service_is_billed_monthly_on_its_fixed_estimate(office):
    office.price()
    blank = dict.fromkeys(("meter", "dials", "multiplier", "unit", "start_read"), "")
    lamp = office.open(unmetered_usage=18, **blank)
    office.bill("2026-03-05")

    stop_service(lamp, on("2026-03-25"), **by_clerk("2026-03-25"))
    office.bill("2026-06-01")
    office.daily("2027-06-01")

    assert [(bill.usage, bill.total) for bill in office.bills(lamp)] == [
        (ccf, ohio_bill(ccf)) for ccf in (18, 18, 18 * 20 // 30)
    ]
    assert office.problems(lamp) == []
