"""Why a bill differs: the pure rule, on books small enough to work out by hand."""

from datetime import date, timedelta
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from accounts.rules.estimation import Usage
from accounts.rules.weather import Climate, days_of
from billing.rules.differences import Cause, Unknown, split_difference
from billing.rules.parts import Part
from billing.rules.rerating import Billed
from common.periods import Period
from common.units import Unit
from tariffs.book import find_book, parse_book
from tariffs.rating import Share, Tariff
from tests.arithmetic import mgs_se_bill, ohio_bill
from tests.tariffs.kit import book, charge, schedule

START = date(2026, 1, 1)
BY_DAYS = 'rate_changes = "days-of-service"\nseasons = { cold = [1, 2, 3], warm = [4, 5, 6, 7, 8, 9, 10, 11, 12] }'  # noqa: E501
CHARGES = (
    charge("customer", 'per = "month", rate = 10'),
    charge("gas", 'per = "usage", rate = { input = "offer" }'),
    charge("tax", "percent = 10"),
)
PEAK = charge("demand", 'per = "peak", rate = 0.333, negotiable = true')
MGS_SE = {"main": "on", "supply": "third-party", "demand_meter": True}


def tariff(*schedules, top=""):
    return Tariff(parse_book(book(*schedules, top=top)))


@cache
def shipped(name):
    return Tariff(find_book(name))


SMALL = tariff(schedule(*CHARGES))


def period(first, days):
    return Period(START + timedelta(first), START + timedelta(first + days))


def part(window, code="small", *, usage=None, share=None, negotiated=None, **inputs):
    figures = {name: Decimal(v) if type(v) in (int, Decimal) else v for name, v in inputs.items()}
    inputs = {"offer": Decimal(1), **figures}
    return Part(code, code, window, True, "", inputs, (), negotiated or {}, "", "", usage, share)


def bill(days, usage, *parts, on=SMALL, unit=Unit.CCF, **inputs):
    parts, usage = parts or [part(days, **inputs)], Decimal(usage)
    total = sum(each.rate(on, days, usage, unit, days.end).total for each in parts)
    return Billed(days, usage, unit, total, on, days.end, parts)


# 1 Ccf a day, and 0.1 for each degree below 60 °F.
PAST = {period(-90, 30): (60, 30), period(-60, 30): (40, 90), period(-30, 30): (20, 150)}
HISTORY = [Usage(*days, Decimal(ccf)) for days, (_, ccf) in PAST.items()]


def split(earlier, later, then=40, now=40, history=HISTORY):
    means = {days: mean for days, (mean, _) in PAST.items()}
    means |= {earlier.period: then, later.period: now}
    record = {d: Decimal(m) for days, m in means.items() if m is not None for d in days_of(days)}
    return split_difference(earlier, later, history, Climate(record))


def causes(*arguments, **options):
    """Those that are not exactly zero."""
    amounts = split(*arguments, **options).amounts
    return {cause.value: str(amount) for cause, amount in amounts.items() if amount}


JANUARY, NEXT = period(0, 30), period(30, 30)
USUAL = bill(JANUARY, 90)  # (10 + 90) × 1.1 = 110.00


def test_all_four_causes_at_once():
    # 33 days at 3 Ccf are 99. Ten degrees colder adds 33, and 8 more make 140, at 1.20.
    later = bill(period(30, 33), 140, offer=Decimal("1.2"))

    assert later.total == Decimal("195.80")
    assert causes(USUAL, later, now=30) == {
        "days": "9.90",
        "weather": "36.30",
        "usage": "8.80",
        "price": "30.80",
    }


@pytest.mark.parametrize(
    ("later", "now", "expected"),
    [
        (bill(NEXT, 90), 40, {}),
        (bill(period(30, 33), 99), 40, {"days": "9.90"}),
        (bill(NEXT, 120), 30, {"weather": "33.00"}),
        (bill(NEXT, 30), 75, {"weather": "-66.00"}),
        (bill(NEXT, 70), 40, {"usage": "-22.00"}),
        (bill(NEXT, 90, offer=Decimal("1.5")), 40, {"price": "49.50"}),
        (bill(NEXT, 9, unit=Unit.MCF), 40, {}),
    ],
)
def test_a_cause_that_did_not_change_is_exactly_zero(later, now, expected):
    assert causes(USUAL, later, now=now) == expected


@pytest.mark.parametrize(
    ("options", "unknown"),
    [
        ({"now": None}, Unknown.WEATHER),
        ({"now": 30, "then": None}, Unknown.WEATHER),
        ({"now": 30, "history": HISTORY[1:]}, Unknown.HISTORY),
        ({"now": 30, "history": [u._replace(estimated=True) for u in HISTORY]}, Unknown.HISTORY),
        ({"now": 30, "history": [*HISTORY[1:], Usage(*NEXT, Decimal(120))]}, Unknown.HISTORY),
    ],
)
def test_weather_is_never_guessed(options, unknown):
    assert split(USUAL, bill(NEXT, 120), **options).unknown is unknown
    assert causes(USUAL, bill(NEXT, 120), **options) == {"usage": "33.00"}


def test_cold_weather_adds_nothing_to_a_house_that_used_no_gas():
    assert causes(bill(JANUARY, 0), bill(NEXT, 0), now=10) == {}
    assert causes(bill(JANUARY, 0), bill(NEXT, 0), now=70) == {}


def test_blocks_riders_and_a_period_that_counts_as_two_months():
    def ohio(days, ccf, cost):
        inputs = {"code": "general-service", "gas_cost": Decimal(cost)}
        return bill(days, ccf, on=shipped("ohio-gas"), **inputs)

    found = split(ohio(JANUARY, 9000, "0.6012"), ohio(period(30, 60), 25000, "0.7"))

    assert found.amounts == {
        Cause.DAYS: ohio_bill(18000, months=2) - ohio_bill(9000),
        Cause.WEATHER: 0,
        Cause.USAGE: ohio_bill(25000, months=2) - ohio_bill(18000, months=2),
        Cause.DEMAND: 0,
        Cause.PRICE: ohio_bill(25000, "0.7", months=2) - ohio_bill(25000, months=2),
    }
    assert [(each.line.code, *each.before, *each.after) for each in found.prices] == [
        ("gas-cost", Decimal("0.6012"), Decimal("0.7"))
    ]


def test_proration_is_days_and_a_higher_demand_is_not_a_price():
    terms = {"on": shipped("southern-connecticut"), "code": "mgs-se", **MGS_SE}
    earlier, later = (
        bill(JANUARY, 900, mdq=80, **terms),
        bill(period(30, 40), 1200, mdq=95, **terms),
    )

    assert causes(earlier, later) == {
        "days": str(mgs_se_bill(1200, 80, days=40) - mgs_se_bill(900, 80)),
        "demand": str(mgs_se_bill(1200, 95, days=40) - mgs_se_bill(1200, 80, days=40)),
    }


def test_a_longer_period_does_not_reach_into_rates_that_the_earlier_bill_never_had():
    dearer = (charge("customer", 'per = "month", rate = 20'), *CHARGES[1:])
    versions = schedule(*CHARGES, effective="2026-01-01"), schedule(*dearer, effective="2026-01-31")
    on = tariff(*versions, top=BY_DAYS)

    found = causes(bill(JANUARY, 90, on=on), bill(period(30, 40), 120, on=on))

    assert found == {"days": "33.00", "price": "11.00"}


def test_a_change_of_season_within_a_bill_is_a_change_of_price():
    seasonal = charge("gas", 'per = "usage", rate = { by = "season", cold = 2, warm = 1 }')
    on = tariff(schedule(seasonal), top=BY_DAYS)
    half_and_half = bill(period(75, 30), 90, on=on)  # 45 × 2 + 45 × 1

    assert causes(half_and_half, bill(period(105, 40), 120, on=on)) == {
        "days": "45.00",
        "price": "-60.00",
    }


def test_odd_cents_from_billing_in_parts_are_not_called_a_price():
    thirds = [part(period(30 + first, 10)) for first in (0, 10, 20)]
    later = bill(NEXT, 120, *thirds)  # 3 × (3.33 + 40.00 + 4.33)

    assert causes(USUAL, later) == {"usage": "32.98"}


def test_a_demand_that_changes_or_is_relieved_within_the_period():
    on = tariff(schedule(PEAK))
    relieved = Share(relief={"peak": Decimal(100)})
    halves = part(period(30, 15), peak=100), part(period(45, 15), peak=301, share=relieved)

    found = causes(bill(JANUARY, 90, on=on, peak=100), bill(NEXT, 90, *halves, on=on))

    assert found == {"demand": "16.82"}  # 16.65 + 33.47 - 33.30


def test_a_negotiated_rate_is_a_price():
    on = tariff(schedule(PEAK))
    later = bill(NEXT, 90, on=on, peak=100, negotiated={"demand": Decimal("0.2")})

    assert causes(bill(JANUARY, 90, on=on, peak=100), later) == {"price": "-13.30"}


OVERRUN = schedule(charge("over", 'per = "usage", rate = 3')).replace(".small", ".over")
TWO_SCHEDULES = tariff(schedule(*CHARGES, PEAK), OVERRUN, top=BY_DAYS)


def with_overrun(days, usage, moved, **inputs):
    main = part(days, usage=Decimal(usage - moved), **{"peak": 0} | inputs)
    last_day = Period(days.end - timedelta(1), days.end)
    over = part(last_day, "over", usage=Decimal(moved), share=Share(own=frozenset(["usage"])))
    return bill(days, usage, main, *[over] * bool(moved), on=TWO_SCHEDULES)


def test_gas_moved_to_another_schedule():
    none, some = with_overrun(JANUARY, 90, 0), with_overrun(JANUARY, 90, 10)

    assert causes(none, with_overrun(NEXT, 90, 10)) == {"price": "19.00"}  # 10 × (3 - 1.1)
    assert causes(some, with_overrun(NEXT, 90, 30)) == {"demand": "38.00"}
    assert causes(some, with_overrun(period(30, 60), 180, 20)) == {"days": "118.00"}
    assert causes(with_overrun(JANUARY, 90, 30), with_overrun(period(30, 1), 3, 1)) == {
        "days": "-150.80"  # 87 Ccf fewer, a third of them at 3.00 and the rest at 1.10
    }


FIGURES = st.tuples(
    st.integers(1, 70),
    st.integers(0, 30_000),
    st.integers(0, 300),
    st.decimals("0.1", "2", places=4),
    st.integers(-10, 85),
)


@settings(max_examples=150)
@given(st.sampled_from(["ohio", "connecticut", "overrun"]), FIGURES, FIGURES, st.booleans())
def test_the_causes_add_up_to_the_cent(kind, first, second, is_repriced):
    def issue(start, days, usage, peak, price, _mean):
        days = period(start, days)
        if kind == "overrun":
            return with_overrun(days, usage, usage // 7, peak=peak, offer=price)
        if kind == "ohio":
            return bill(days, usage, on=shipped("ohio-gas"), code="general-service", gas_cost=price)
        terms = MGS_SE | {"supply": "company", "gas_cost": price, "mdq": peak}
        return bill(days, usage, on=shipped("southern-connecticut"), code="mgs-se", **terms)

    if not is_repriced:
        second = (*second[:3], first[3], second[4])
    earlier, later = issue(0, *first), issue(first[0], *second)

    found = split(earlier, later, then=first[4], now=second[4])

    assert sum(found.amounts.values()) == later.total - earlier.total
    assert all(amount.as_tuple().exponent == -2 for amount in found.amounts.values())
    assert sum(found.gas.values()) == later.usage - earlier.usage
    assert found.amounts[Cause.WEATHER] * (first[4] - second[4]) >= 0
    if first[0] == second[0]:
        assert found.amounts[Cause.DAYS] == 0
    if not is_repriced and earlier.titles == later.titles:
        assert found.amounts[Cause.PRICE] == 0
