from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from billing.rules.portions import Portion, share_out, within_maxima
from common.periods import Period
from common.units import Unit
from supply.rules.contracts import agreements as contracts
from supply.rules.contracts.interruptions import covers_day, earliest_start
from supply.rules.contracts.storage import Authorization, divide_withdrawal
from tariffs.book import parse_book
from tariffs.rating import Service, Share, Tariff
from tests.supply.contracts.kit import BOOK, TORONTO, at, refused, rights

UNION = parse_book(BOOK)
(TERMS,) = UNION.contracts
DAY = date(2026, 1, 10)
EAST = {"zone": "north-east", "supply": "transportation"}
FILED = Tariff(UNION).filed_rates("rate-20", DAY, {"zone": "north-east", "supply": "sales"})
figures = st.integers(0, 1000).map(Decimal)


@pytest.mark.parametrize(
    ("wanted", "choices", "cause"),
    [
        (rights(14_000, storage=5, upstream=True, riders=["rider_a"]), EAST, ""),
        (rights(1, 13_999), EAST, ""),
        (rights("13999.9"), EAST, "14,000 m³ a day or more"),
        (rights(0, 20_000), EAST, "must be more than zero"),
        (rights(20_000, -1), EAST, "cannot be negative"),
        (rights(storage=5), EAST | {"supply": "bundled"}, "supply arrangement is transportation"),
        (rights(upstream=True), EAST | {"zone": "north-west"}, "rate zone is north-east"),
        (rights(riders=["rider_a"]), EAST | {"supply": "sales"}, "bundled or transportation"),
        (rights(riders=["telemetry"]), EAST, "is not offered"),
    ],
)
def test_who_may_have_what(wanted, choices, cause):
    reasons = list(contracts.reasons_against_rights(wanted, TERMS, UNION, choices))

    assert [cause in each for each in reasons] == [True] * bool(cause)


def test_gas_supply_charges_are_not_negotiable():
    assert list(FILED) == ["customer", "demand.1", "demand.2", "delivery.1", "delivery.2"]


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("0.370326", ""),
        ("0.370327", "is the most that may be charged"),
        ("0.38 0.40", ""),
        ("37 38", "dollars, not cents"),
        ("-0.1", "cannot be negative"),
    ],
)
def test_only_multi_year_prices_may_be_above_the_filed_rate(steps, cause):
    rates = [Decimal(each) for each in steps.split()]
    reasons = list(contracts.reasons_against_prices(rates, FILED["demand.1"], TERMS))

    assert [cause in each for each in reasons] == [True] * bool(cause)


def test_a_one_year_price_gives_way_to_a_filed_rate_that_falls_below_it():
    agreed = {"demand.1": Decimal("0.38"), "demand.2": Decimal("0.38"), "customer": Decimal(5)}

    assert list(within_maxima(agreed, FILED, ["demand.2"])) == ["demand.2", "customer"]


def test_contract_years_from_a_leap_day_have_no_gap():
    start = date(2024, 2, 29)
    for year in range(2, 7):
        first = contracts.start_of_year(start, year)
        assert contracts.year_of(start, first) == year
        assert contracts.year_of(start, first - timedelta(days=1)) == year - 1


@given(figures, figures, figures, st.integers(-1, 1))
def test_a_withdrawal_fills_the_entitlement_then_that_days_authorization(taken, right, extra, off):
    day = DAY + timedelta(days=off)
    parts = divide_withdrawal(day, taken, right, [Authorization(DAY, DAY, extra)])

    assert sum(parts) == taken
    assert parts.within == min(taken, right)
    assert parts.unauthorized == max(0, taken - right - (0 if off else extra))


@given(figures, figures, figures)
def test_every_cubic_metre_is_billed_once(main, kiln, overrun):
    portions = [Portion(None, None, "kiln", kiln, True), Portion(None, None, "over", overrun)]
    if overrun > main + kiln:
        with refused("the meters recorded only"):
            share_out(main + kiln, Unit.M3, portions)
        return
    rest, shared = share_out(main + kiln, Unit.M3, portions)

    assert rest == max(0, main - overrun)
    assert rest + sum(each.usage for each in shared) == main + kiln
    assert sum(each.usage for each in shared if each.schedule == "over") == overrun


def test_a_windows_own_quantity_keeps_an_exact_half_cent():
    period = Period(date(2026, 1, 1), date(2026, 2, 1))
    inputs = EAST | {"contract_demand": Decimal(0), "storage_withdrawn": Decimal("0.02")}
    share, week = (
        Share(own=frozenset(["storage_withdrawn"])),
        Period(period.start, date(2026, 1, 8)),
    )
    service = Service("rate-20", period, Decimal(0), Unit.M3, inputs, DAY, {}, week, share)

    amounts = {line.code: line.amount for line in Tariff(UNION).rate(service).lines}

    assert amounts["storage-commodity"] == Decimal("0.01")


@pytest.mark.parametrize(
    ("notice", "earliest"),
    [
        ("2026-01-10 09:00", "13:00 EST"),
        ("2026-01-10 09:00:01", "13:01 EST"),
        ("2026-03-08 00:30", "05:30 EDT"),
        ("2026-11-01 00:30", "03:30 EST"),
    ],
)
def test_four_hours_are_four_hours_when_the_clocks_change(notice, earliest):
    assert f"{earliest_start(at(notice), 4).astimezone(TORONTO):%H:%M %Z}" == earliest


def test_only_whole_days_count_as_interrupted():
    span = at("2026-01-09 14:00"), at("2026-01-11 14:00")
    days = [covers_day(*span, DAY + timedelta(days=n), TORONTO) for n in (-1, 0, 1)]

    assert days == [False, True, False]


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ('demand_input = "contract_demand"', 'demand_input = "zone"', "must be of type demand"),
        ('schedule = "rate-20-commissioning"', 'schedule = "x"', "no schedule 'x'"),
        ('overrun_schedule = "rate-25"', 'overrun_schedule = "rate-20"', "another schedule"),
        ('["dawn_c1",', '["dawn",', "no input 'dawn'"),
    ],
)
def test_a_book_is_checked_for_what_its_contracts_name(right, wrong, cause):
    with refused(cause):
        parse_book(BOOK.replace(right, wrong))
