"""Which read closes a period, and what is flagged when none does."""

import pytest

from billing.operations.corrections import discard_read
from tests.arithmetic import mgs_se_bill
from tests.journeys.metering import (
    actual,
    billed,
    daily_reads,
    estimate,
    open_steady,
    rate_20_bill,
)
from tests.office import MGS_SE, RATE_20, why

ON_THE_5TH = {"cycle": "C5", "read_day": 5}


def test_with_no_cycle_each_read_closes_a_period_and_nothing_is_estimated(office):
    account = open_steady(office)
    office.read(account, {"2026-01-22": 1070, "2026-02-20": 1190})
    office.read(account, {"2026-02-01": 1110}, "check")

    office.bill("2026-08-01")

    assert billed(office, account) == [actual("2026-01-22", 70), actual("2026-02-20", 120)]


def test_a_read_after_the_bill_date_waits_for_a_later_run(office):
    account = open_steady(office)
    office.read(account, {"2026-02-04": 1120, "2026-03-05": 1230})

    office.bill("2026-03-04")

    assert billed(office, account) == [actual("2026-02-04", 120)]


@pytest.mark.parametrize("day", ["2026-01-31", "2026-02-05", "2026-02-10", "2026-02-16"])
def test_a_read_in_the_cycles_window_or_after_it_closes_the_period(office, day):
    account = open_steady(office, **ON_THE_5TH)

    office.read_and_bill(account, {day: 1130})

    assert billed(office, account) == [actual(day, 130)]


def test_a_read_before_the_window_closes_nothing_but_starts_the_estimate(office):
    account = open_steady(office, **ON_THE_5TH)
    office.read_and_bill(account, {"2026-01-25": 1050})
    assert billed(office, account) == []

    office.bill("2026-02-08")

    assert billed(office, account) == [estimate("2026-02-05", 50 + 11 * 4)]


def test_the_read_nearest_the_cycles_day_is_the_one_billed(office):
    account = open_steady(office, **ON_THE_5TH)
    office.read(account, {"2026-02-01": 1108, "2026-02-06": 1128})

    office.bill("2026-02-07")

    assert billed(office, account) == [actual("2026-02-06", 128)]


@pytest.mark.parametrize("in_one_run", [True, False])
def test_a_cycle_with_no_read_day_follows_the_reader(office, in_one_run):
    account = open_steady(office, cycle="A")
    reads = {"2026-01-26": 1080, "2026-02-25": 1200, "2026-03-26": 1310}

    if in_one_run:
        office.read(account, reads)
        office.bill("2026-04-15")
    else:
        office.read_and_bill(account, reads)

    assert billed(office, account) == [
        actual("2026-01-26", 80),
        actual("2026-02-25", 120),
        actual("2026-03-26", 110),
    ]


def test_a_customers_read_in_mid_cycle_closes_nothing(office):
    account = open_steady(office, cycle="A")
    office.read(account, {"2026-01-26": 1080}, "customer")

    assert office.bill("2026-01-27") == "Issued 0 bills; 0 accounts held.\n"


def test_a_start_just_before_the_read_day_joins_the_next_period(office):
    account = open_steady(office, start_date="2026-01-30", **ON_THE_5TH)

    office.read_and_bill(account, {"2026-02-05": 1020, "2026-03-05": 1140})

    assert billed(office, account) == [actual("2026-03-05", 140)]


@pytest.mark.parametrize("type", ["daily", "actual"])
def test_daily_reads_on_a_cycle_give_one_bill_a_month(office, type):
    account = office.open(**MGS_SE, mdq=95, cycle="A")
    office.read(account, daily_reads([60] * 70), type)

    for day in ("2026-01-25", "2026-02-03", "2026-02-05", "2026-03-16"):
        office.bill(day)

    assert billed(office, account) == [
        ("2026-02-05", 1860, mgs_se_bill(1860, 95), False),
        ("2026-03-05", 1680, mgs_se_bill(1680, 95), False),
    ]


@pytest.mark.parametrize(
    ("end", "days", "months"), [("2026-02-19", 45, 1), ("2026-02-20", 46, 2), ("2026-04-05", 90, 3)]
)
def test_a_long_period_is_prorated_or_counted_in_months_as_its_book_says(office, end, days, months):
    office.price()
    ohio = office.open(dials=6, **{"class": "industrial"})
    connecticut, ontario = office.open(**MGS_SE, mdq=95), office.open(**RATE_20)
    for account, used in ((ohio, 25_000), (connecticut, 2500), (ontario, 800_000)):
        office.read(account, {end: 1000 + used})

    office.bill(end)

    assert billed(office, ohio) == [actual(end, 25_000, months=months)]
    assert office.bills(connecticut)[0].total == mgs_se_bill(2500, 95, days)
    assert office.bills(ontario)[0].total == rate_20_bill(800_000, days, months=months)


def test_an_account_unbilled_past_its_cycle_shows_until_it_is_billed(office):
    account = open_steady(office, **ON_THE_5TH)
    office.daily("2026-02-13")
    assert office.problems(account) == []

    office.daily("2026-02-14")
    office.daily("2026-02-15")
    assert office.problems(account) == ["unbilled"]

    office.bill("2026-02-15")
    assert office.problems(account) == []


def test_an_unbilled_flag_gives_way_to_a_hold_and_returns_if_still_true(office):
    account = open_steady(office)
    office.daily("2026-04-01")
    office.read_and_bill(account, {"2026-04-02": 990})
    office.daily("2026-04-02")
    assert office.problems(account) == ["lower-read"]

    discard_read(office.stored_read(account, "2026-04-02"), why("2026-04-03"))
    office.daily("2026-04-03")

    assert office.problems(account) == ["unbilled"]
