"""Which reads are billed, which are held, and which are billed and flagged."""

import pytest

from tests.arithmetic import mgs_se_bill, ohio_bill
from tests.journeys.metering import (
    HOUSE,
    STATION,
    actual,
    billed,
    like_a_house,
    load_past_year,
    load_weather,
    monthly_reads,
    rate_20_bill,
)
from tests.office import MGS_SE, RATE_20

with_and_without_weather = pytest.mark.parametrize("has_weather", [True, False])


@pytest.fixture(autouse=True)
def _gas_cost(office):
    office.price()


@pytest.mark.parametrize("customer_class", ["residential", "commercial"])
@pytest.mark.parametrize("has_history", [True, False])
def test_9950_to_0070_is_billed_and_7328_to_7305_is_held(office, customer_class, has_history):
    rolled, lower = (office.open(start_read=n, **{"class": customer_class}) for n in (9950, 7328))
    for account, read in ((rolled, "0070"), (lower, 7305)):
        if has_history:
            load_past_year(office, account, like_a_house)
        office.read(account, {"2026-02-04": read})

    assert office.bill("2026-02-05") == "Issued 1 bill; 1 account held.\n"

    assert billed(office, rolled) == [actual("2026-02-04", 120)]
    assert billed(office, lower) == []
    (exception,) = office.export("exceptions")
    assert exception["account"] == lower.number
    assert all(figure in exception["reason"] for figure in ("7328", "7305", "9,977 Ccf"))


@pytest.mark.parametrize("meter", [{"multiplier": 10}, {"unit": "mcf"}])
def test_a_few_steps_past_zero_are_a_rollover_however_much_a_step_is(office, meter):
    account = office.open(start_read=9950, **meter)

    office.read_and_bill(account, {"2026-02-04": 70})

    assert billed(office, account) == [actual("2026-02-04", 1200)]


def test_a_held_read_stops_the_later_periods_but_not_the_earlier(office):
    account = office.open(start_read=7228)
    office.read(account, {"2026-02-04": 7328, "2026-03-05": 7305, "2026-04-03": 7500})

    office.bill("2026-04-04")

    assert office.bill("2026-04-05") == "Issued 0 bills; 1 account held.\n"
    assert billed(office, account) == [actual("2026-02-04", 100)]
    assert office.problems(account) == ["lower-read"]


@with_and_without_weather
def test_an_ordinary_heating_season_raises_nothing_whenever_it_starts(office, has_weather):
    if has_weather:
        load_weather(office, "2025-08-01", "2027-09-01")
    rows, reads, expected = [], [], []
    for start, first in [("2025-08-01", 7), ("2025-11-01", 10), ("2026-02-01", 1)]:
        uses = (HOUSE * 2)[first : first + 14]
        for kind in ("residential", "commercial"):
            rows.append(row := office.account_row(start_date=start, start_read=9000))
            row |= {"class": kind, "station": STATION}
            reads += [
                {"meter": row["meter"], "date": day, "read": read % 10_000}
                for day, read in monthly_reads(uses, start, 9000).items()
            ]
            expected += [(row["account"], str(ohio_bill(ccf))) for ccf in uses]
    office.load("accounts", rows)
    office.load("reads", reads)

    office.bill("2027-05-01")

    assert office.export("exceptions") == []
    assert sorted((b["account"], b["total"]) for b in office.export("bills")) == sorted(expected)


@with_and_without_weather
def test_a_high_read_is_held_and_low_or_no_use_is_billed_and_flagged(office, has_weather):
    if has_weather:
        load_weather(office, "2025-01-01", "2026-03-01")
    accounts = {ccf: office.open(station=STATION) for ccf in (4100, 700, 40, 0)}
    for ccf, account in accounts.items():
        load_past_year(office, account, like_a_house)
        office.read(account, {"2026-02-05": 1000 + ccf})

    office.bill("2026-02-06")

    assert {ccf: (office.problems(a), billed(office, a)) for ccf, a in accounts.items()} == {
        4100: (["high-use"], []),
        700: ([], [actual("2026-02-05", 700)]),
        40: (["low-use"], [actual("2026-02-05", 40)]),
        0: (["zero-use"], [actual("2026-02-05", 0)]),
    }


@pytest.mark.parametrize(("january", "problems"), [(28, ["low-use"]), (57, [])])
def test_the_weather_decides_whether_little_use_is_odd(office, january, problems):
    load_weather(office, "2025-01-01", "2026-01-05")
    load_weather(office, "2026-01-05", "2026-02-05", lambda day: january)
    account = office.open(station=STATION)
    load_past_year(office, account, like_a_house)

    office.read_and_bill(account, {"2026-02-05": 1060})

    assert office.problems(account) == problems


def test_a_plant_may_come_up_to_its_contract_demand_but_not_far_beyond(office):
    within, beyond = office.open(**RATE_20), office.open(**RATE_20)
    office.read(within, monthly_reads([50_000, 28 * 20_000]))
    office.read(beyond, monthly_reads([50_000, 5_600_000]))

    office.bill("2026-03-06")

    totals = [rate_20_bill(50_000, 31), rate_20_bill(560_000, 28)]
    assert [bill.total for bill in office.bills(within)] == totals
    assert (office.problems(within), office.problems(beyond)) == ([], ["high-use"])


def test_a_stated_demand_vouches_for_a_large_rollover(office):
    account = office.open(**MGS_SE | {"dials": 4}, mdq=95, start_read=9000)

    office.read_and_bill(account, {"2026-02-04": 1700})

    assert billed(office, account) == [("2026-02-04", 2700, mgs_se_bill(2700, 95), False)]
