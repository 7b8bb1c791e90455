from datetime import timedelta
from decimal import Decimal

import pytest

from common.periods import Period
from common.refusals import Refusal
from common.units import Unit
from tariffs.book import parse_book
from tariffs.rating import Service, Tariff, dump_inputs, parse_inputs, parse_negotiated
from tests.office import on
from tests.tariffs.kit import book, charge, rider, schedule

CUSTOMER = charge("customer", 'per = "month", rate = 10')
GAS = charge("gas", 'per = "usage", rate = 0.5')
BLOCKS = "blocks = [{ up_to = 30, rate = 3 }, { up_to = 90, rate = 2 }, { rate = 1 }]"
BY_DAYS = 'rate_changes = "days-of-service"\n'
SEASONS = "seasons = { cold = [11, 12, 1], mild = [2, 3, 4, 5, 6, 7, 8, 9, 10] }"
SEASONAL = charge("gas", 'per = "usage", rate = { by = "season", cold = 2, mild = 1 }')
PRORATED = 'proration = { method = "days", shortest = 28, longest = 34, month_days = 30 }'


def rate(
    source, usage=100, unit="ccf", days=30, billed_on=None, negotiated=(), window=None, **given
):
    """For a period from January 22, so that ten of its days fall in January."""
    tariff = Tariff(parse_book(source))
    period = Period(on("2026-01-22"), on("2026-01-22") + timedelta(days))
    inputs = parse_inputs(tariff.book, given)
    rates = parse_negotiated(tariff.book, "small", dict(negotiated))
    day = on(billed_on or period.end)
    return tariff.rate(
        Service("small", period, Decimal(usage), Unit(unit), inputs, day, rates, window)
    )


def amounts(source, *arguments, **options):
    return [str(line.amount) for line in rate(source, *arguments, **options).lines]


def one_charge(settings, **options):
    return book(schedule(charge("gas", settings), **options))


def test_a_charge_is_for_each_month_day_or_bill():
    charges = [charge(per, f'per = "{per}", rate = 3') for per in ("month", "day", "bill")]
    source = book(schedule(*charges, keys=PRORATED))
    assert amounts(source, days=31) == ["3.00", "93.00", "3.00"]
    assert amounts(source, days=40) == ["4.00", "120.00", "3.00"]


@pytest.mark.parametrize(
    ("usage", "expected"),
    [
        (0, []),
        (30, ["90.00"]),
        ("30.01", ["90.00", "0.02"]),
        (90, ["90.00", "120.00"]),
        (100, ["90.00", "120.00", "10.00"]),
    ],
)
def test_each_block_of_usage_is_a_line(usage, expected):
    assert amounts(one_charge(f'per = "usage", {BLOCKS}'), usage) == expected


def test_blocks_are_named_by_their_size():
    lines = rate(one_charge(f'per = "usage", {BLOCKS}')).lines
    assert [(line.code, line.description) for line in lines] == [
        ("gas.1", "Gas, first 30 Ccf"),
        ("gas.2", "Gas, next 60 Ccf"),
        ("gas.3", "Gas, over 90 Ccf"),
    ]


def test_blocks_on_demand_are_prorated_with_the_demand():
    source = one_charge(f'per = "peak", {BLOCKS}', keys=PRORATED)
    assert amounts(source, peak=40) == ["90.00", "20.00"]
    assert amounts(source, peak=40, days=15) == ["45.00", "10.00"]


def test_a_quantity_input_is_not_prorated():
    source = one_charge('per = "stored", rate = 2', keys=PRORATED)
    assert amounts(source, stored=40, days=15) == ["80.00"]


@pytest.mark.parametrize(
    ("sizing", "first_block"),
    [
        ('blocks_per = "month"', 15),
        ('blocks_per = "bill"', 30),
        ('blocks_per = "day"', 30 * 15),
        ('blocks_per = "day", blocks_times = "peak"', 30 * 15 * 4),
    ],
)
def test_a_block_is_sized_by_the_month_the_bill_the_day_or_an_input(sizing, first_block):
    source = one_charge(f'per = "usage", {sizing}, {BLOCKS}', keys=PRORATED)
    assert rate(source, 9000, days=15, peak=4).lines[0].quantity == first_block


def test_blocks_may_be_in_another_unit_than_the_schedule():
    assert amounts(one_charge(f'per = "usage", unit = "mcf", {BLOCKS}'), 400) == ["90.00", "20.00"]


def test_a_rate_may_be_in_cents_and_chosen_by_several_inputs():
    west = '{ by = "season", cold = 50, mild = { input = "offer" } }'
    figure = f'{{ by = "zone", east = 25, west = {west} }}'
    gas = charge("gas", f'per = "usage", in_cents = true, rate = {figure}')
    source = book(schedule(gas), top=SEASONS)
    assert amounts(source, zone="east") == ["25.00"]
    assert amounts(source, zone="West", days=5) == ["50.00"]
    assert amounts(source, zone="west", offer=70) == ["70.00"]


@pytest.mark.parametrize(("offer", "expected"), [("0.4", "40.00"), ("0.7", "60.00")])
def test_the_lower_of_two_prices_applies_and_the_line_shows_both(offer, expected):
    source = one_charge('per = "usage", rate = { lower_of = ["offer", "cap"] }')
    (line,) = rate(source, offer=offer, cap="0.6").lines
    assert (str(line.amount), line.note) == (expected, f"The lower of {offer} and 0.6")


def test_every_missing_input_is_named_and_none_counts_as_zero():
    gas = charge("gas", 'per = "peak", rate = { lower_of = ["offer", "cap"] }')
    with pytest.raises(Refusal) as refused:
        rate(book(schedule(gas)), 0, cap=1)
    assert refused.value.reasons == (
        "Schedule small needs the input peak (Peak day).",
        "No price for offer (Offer) on 2026-02-21; schedule small needs one.",
    )


def test_a_rating_keeps_the_inputs_and_versions_that_it_used_and_no_others():
    source = book(schedule(charge("gas", 'per = "peak", rate = 1'), keys="floors = { peak = 14 }"))
    rating = rate(source, peak=9, offer=1)
    assert dump_inputs(rating.inputs) == {"peak": "9"}
    assert rating.versions == {"schedules.small[2020-01-01]"}
    assert (rating.total, rating.lines[0].note) == (14, "Raised from 9 to the minimum")


def test_a_factor_multiplies_a_line_before_it_is_rounded():
    source = one_charge('per = "usage", rate = 0.004, factor = { input = "heat", base = 3 }')
    assert amounts(source, 1, heat="3.75") == ["0.01"]


def test_a_therm_factor_converts_usage_either_way():
    keys = 'heat_content = "heat"'
    in_therms, in_ccf = (book(schedule(GAS, unit=unit, keys=keys)) for unit in ("therm", "ccf"))
    assert amounts(in_therms, 10, "mcf", heat="1.04") == ["52.00"]
    assert amounts(in_ccf, "10.4", "dth", heat="1.04") == ["50.00"]
    assert amounts(in_therms, 10, "dth") == ["50.00"]
    with pytest.raises(Refusal, match="No price for heat"):
        rate(in_therms)


@pytest.mark.parametrize(
    ("priced_in", "usage", "unit", "quantity"),
    [
        ("ccf", 250, "cf", "2.5"),
        ("mcf", 250, "ccf", "25"),
        ("m3", 1, "mcf", "28.316847"),
        ("therm", 3, "dth", "30"),
        ("gj", 100, "dth", "105.505585"),
    ],
)
def test_usage_is_converted_to_the_unit_of_the_schedule(priced_in, usage, unit, quantity):
    (line,) = rate(book(schedule(GAS, unit=priced_in)), usage, unit).lines
    assert line.quantity == Decimal(quantity)


def test_a_book_may_round_usage():
    assert amounts(book(schedule(GAS, keys="round_usage = 0")), 250, "cf") == ["1.50"]


@pytest.mark.parametrize(("figure", "expected"), [("0.015", "0.01"), ("-0.015", "-0.01")])
def test_a_half_cent_stays_exact_through_proration_and_rounds_away_from_zero(figure, expected):
    source = one_charge(f'per = "month", rate = {figure}', keys=PRORATED)
    assert amounts(source, days=10) == [expected]


@pytest.mark.parametrize(("days", "months"), [(3, 1), (45, 1), (46, 2), (74, 2), (75, 3)])
def test_a_long_period_may_count_as_whole_months(days, months):
    keys = 'proration = { method = "whole-months", shortest = 20, longest = 45, month_days = 30 }'
    (line,) = rate(book(schedule(CUSTOMER, keys=keys)), days=days).lines
    assert line.amount == 10 * months
    assert line.note == (f"{days} days count as {months} months" if months > 1 else "")


def test_a_tax_is_on_the_rounded_lines():
    halves = [charge(code, 'per = "bill", rate = 0.005') for code in "abc"]
    assert amounts(book(schedule(*halves, charge("tax", "percent = 50"))))[-1] == "0.02"


def test_taxes_come_last_and_fall_on_one_another_only_when_told_to():
    taxes = [
        charge("state", "percent = 10"),
        charge("county", 'fraction = { input = "levy" }'),
        charge("city", 'percent = 20, on = ["gas", "state"]'),
    ]
    source = book(schedule(*taxes, CUSTOMER, GAS))
    assert amounts(source, levy="0.05") == ["10.00", "50.00", "6.00", "3.00", "11.20"]


@pytest.mark.parametrize(
    ("given", "total"),
    [({"class": "commercial"}, 55), ({"class": "public"}, 50), ({"exempt": "yes"}, 50)],
)
def test_a_flag_or_a_class_exempts_from_a_tax(given, total):
    when = 'when = { exempt = false, class = ["commercial", "industrial"] }'
    source = book(schedule(GAS, charge("tax", f"percent = 10, {when}")))
    assert rate(source, **given).total == total


def test_a_minimum_bill_is_topped_up_before_tax_and_is_prorated():
    charges = charge("tax", "percent = 10"), charge("minimum", "minimum = 60"), GAS
    source = book(schedule(*charges, keys=PRORATED))
    assert amounts(source, 100) == ["50.00", "10.00", "6.00"]
    assert amounts(source, 120) == ["60.00", "6.00"]
    assert amounts(source, 0, days=15) == ["30.00", "3.00"]


def test_a_credit_cannot_take_a_bill_under_the_lines_of_its_minimum():
    credit = charge("refund", 'per = "usage", rate = -0.04')
    source = book(schedule(CUSTOMER, credit, charge("minimum", 'minimum_of = ["customer"]')))
    assert amounts(source) == ["10.00", "-4.00", "4.00"]


def rate_change(top=""):
    def version(monthly, first, effective):
        blocks = f"blocks = [{{ up_to = 60, rate = {first} }}, {{ rate = 1 }}]"
        customer = charge("customer", f'per = "month", rate = {monthly}')
        return schedule(customer, charge("gas", f'per = "usage", {blocks}'), effective=effective)

    return book(version(30, 2, "2020-01-01"), version(60, 3, "2026-02-01"), top=top)


def test_by_bill_date_one_version_prices_the_whole_period():
    assert amounts(rate_change(), 90, billed_on="2026-01-31") == ["30.00", "120.00", "30.00"]
    assert amounts(rate_change(), 90, billed_on="2026-02-01") == ["60.00", "180.00", "30.00"]


def test_by_days_of_service_the_period_its_usage_and_its_blocks_are_split():
    source = rate_change(BY_DAYS)
    assert amounts(source, 90) == ["10.00", "40.00", "10.00", "40.00", "120.00", "20.00"]
    assert rate(source, 90).lines[0].description == "Customer (2026-01-22 to 2026-01-31)"
    assert amounts(source, 90, days=10) == ["30.00", "120.00", "30.00"]


def test_by_days_of_service_every_day_needs_a_rate():
    source = book(schedule(GAS, keys="until = 2026-02-10"), top=BY_DAYS)
    with pytest.raises(Refusal, match="no rate for schedule small in force on 2026-02-11"):
        rate(source)


def test_by_bill_date_the_last_day_of_the_period_sets_the_season():
    source = book(schedule(SEASONAL), top=SEASONS)
    assert (amounts(source, days=10), amounts(source, days=11)) == (["200.00"], ["100.00"])


def test_a_change_of_season_splits_only_a_schedule_that_has_seasons():
    assert amounts(book(schedule(SEASONAL), top=BY_DAYS + SEASONS), 90) == ["60.00", "60.00"]
    assert amounts(book(schedule(GAS), top=BY_DAYS + SEASONS), 90) == ["45.00"]


def test_a_window_prices_its_share_of_the_period():
    window = Period(on("2026-02-01"), on("2026-02-07"))
    assert amounts(book(schedule(CUSTOMER, GAS)), window=window) == ["2.00", "10.00"]


def test_a_higher_revision_replaces_a_version_of_the_same_date():
    assert amounts(book(schedule(CUSTOMER, keys="revision = 2"), schedule(GAS))) == ["10.00"]


def test_a_rider_that_has_run_out_stops_the_bill_unless_an_empty_version_follows():
    tables = schedule(GAS, keys='riders = ["x"]'), rider("x", CUSTOMER, keys="until = 2025-12-31")
    with pytest.raises(Refusal, match="no rate for rider x"):
        rate(book(*tables))
    assert amounts(book(*tables, rider("x", effective="2026-01-01"))) == ["50.00"]


def test_a_negotiated_rate_replaces_only_its_own_line():
    source = book(schedule(CUSTOMER, charge("gas", f'per = "usage", negotiable = true, {BLOCKS}')))
    assert amounts(source, negotiated={"gas.2": "1.5"}) == ["10.00", "90.00", "90.00", "10.00"]
    assert rate(source, negotiated={"gas.2": "1.5"}).lines[2].note == "Negotiated rate"
    with pytest.raises(Refusal) as refused:
        rate(source, negotiated={"customer": 5, "gas.1": -1})
    assert refused.value.reasons == (
        "'customer' is not negotiable under small, which allows: gas.1, gas.2, gas.3.",
        "The rate for gas.1 cannot be negative.",
    )


@pytest.mark.parametrize(
    ("code", "day", "cost", "cause"),
    [
        ("other", "2026-01-01", None, "no fee 'other'"),
        ("fixed", "2019-12-31", None, "no fee fixed in force on 2019-12-31"),
        ("fixed", "2026-01-01", 5, "fixed by Sheet 4"),
        ("at-cost", "2026-01-01", None, "give the cost"),
        ("at-cost", "2026-01-01", -5, "give the cost"),
    ],
)
def test_a_fee_that_cannot_be_priced_is_refused(code, day, cost, cause):
    fee = 'description = "A fee", source = "Sheet 4", effective = 2020-01-01'
    fees = f"fees = {{ fixed = [{{ {fee}, amount = 9 }}], at-cost = [{{ {fee} }}] }}"
    tariff = Tariff(parse_book(book(schedule(GAS), top=fees)))
    with pytest.raises(Refusal, match=cause):
        tariff.rate_fee(code, on(day), cost=cost and Decimal(cost))
