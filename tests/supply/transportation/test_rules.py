"""Sheet 10's arithmetic, against figures worked out by hand."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st

from common.periods import Period
from common.refusals import Refusal
from common.units import Unit
from supply.rules.transportation import agreements as rules
from supply.rules.transportation.balancing import Day, Member, Month
from supply.rules.transportation.prices import Published
from supply.rules.transportation.settlements import Facts, settle, with_prices
from tariffs.book import parse_book, read_source, shipped_paths
from tariffs.rating import Tariff
from tariffs.rules.prices import PublishedPrice
from tests.office import on
from tests.supply.transportation.kit import ASSURED

SOURCE = read_source(shipped_paths()["ohio-gas"])
BOOK = parse_book(SOURCE)
(TERMS,) = BOOK.transportation
MARCH = date(2026, 3, 1)
GAS_COST = ("gas_cost", "2026-01-01", "0.6")
PRICES = (GAS_COST, ("index_per_ccf", "2026-02-01", "0.3"), ("index_per_ccf", "2026-03-01", "0.4"))


def member(*days, key=1, ufg=0, penalty=0, **carried):
    """Each day is what was delivered and what was consumed."""
    made = (
        Day(MARCH.replace(day=n), Decimal(sent), Decimal(ufg), Decimal(used), Decimal(penalty))
        for n, (sent, used) in enumerate(days, 1)
    )
    return Member(key, tuple(made), **{name: Decimal(value) for name, value in carried.items()})


def shares(*members, prices=PRICES, book=BOOK, **month):
    listed = [PublishedPrice(name, "", on(day), Decimal(value)) for name, day, value in prices]
    facts = with_prices(book, Month(MARCH, members, **month), Published(book, listed))
    assert Facts.load(facts.dump()) == facts
    return settle(Tariff(book), facts)


def outcome(one, **options):
    (share,) = shares(one, **options)
    return [(line.quantity, str(line.amount)) for line, _ in share.lines], share.closing


EXAMPLE = [(500, "-180.00"), (1000, "-280.00"), (500, "-100.00")]


@pytest.mark.parametrize(
    ("delivered", "consumed", "lines", "carried"),
    [
        (12_500, 10_000, EXAMPLE, 500),
        (10_500, 10_000, [], 500),
        (10_501, 10_000, [(1, "-0.36")], 500),
        (11_000, 10_000, [(500, "-180.00")], 500),
        (12_000, 10_000, EXAMPLE[:2], 500),
        (9_500, 10_000, [], -500),
        (9_499, 10_000, [(501, "377.97")], 0),  # At 0.15443 + 0.60.
        (100, 0, [(100, "-20.00")], 0),
        (0, 0, [], 0),
    ],
)
def test_a_day_is_carried_bought_or_charged(delivered, consumed, lines, carried):
    assert outcome(member((delivered, consumed))) == (lines, carried)


def test_a_credit_is_untaxed_and_a_charge_is_taxed():
    (bought,), (charged,) = shares(member((12_500, 10_000))), shares(member((9_000, 10_000)))

    assert bought.figures()["total"] == Decimal("-560.00")
    assert charged.figures()["total"] == Decimal("754.43") + Decimal("37.62")


def test_unaccounted_for_gas_comes_off_deliveries_first():
    assert outcome(member((15_625, 10_000), ufg="0.2")) == (EXAMPLE, 500)


def test_days_do_not_offset_each_other_unless_balancing_is_monthly():
    days = member((1100, 1000), (900, 1000))

    assert outcome(days) == ([(50, "-18.00"), (100, "75.44")], 50)
    assert outcome(days, is_monthly=True, prices=()) == ([], 0)
    assert outcome(days, waived=(date(2026, 3, 2),)) == ([(50, "-18.00")], -50)


@pytest.mark.parametrize(("penalty", "amount"), [("0.75", "754.43"), ("2.5", "2500.00")])
@pytest.mark.parametrize("is_monthly", [False, True])
def test_a_shortfall_is_charged_at_the_higher_price(penalty, amount, is_monthly):
    short = member((9_000, 10_000), penalty=penalty)

    assert outcome(short, is_monthly=is_monthly) == ([(1000, amount)], 0)


def test_a_monthly_surplus_is_held_unless_no_month_follows():
    over = member((12_500, 10_000))

    assert outcome(over, is_monthly=True, prices=()) == ([], 2500)
    assert outcome(over, is_monthly=True, is_last=True) == (EXAMPLE, 500)


@pytest.mark.parametrize(
    ("delivered", "lines", "carried", "is_held"),
    [
        (20_000, [(500, "-135.00"), (1000, "-210.00"), (500, "-75.00")], 500, False),
        (18_700, [(500, "-135.00"), (200, "-42.00")], 500, False),
        (18_000, [], 500, False),
        (16_000, [(1500, "1131.65")], 0, False),
        (21_000, [(500, "-135.00"), (1000, "-210.00"), (500, "-75.00")], 1500, True),
    ],
)
def test_what_is_not_worked_off_is_bought_on_its_own_months_terms(
    delivered, lines, carried, is_held
):
    after = member((delivered, 20_000), opening=2500, held=2500, held_against=10_000)

    assert outcome(after, is_monthly=True) == (lines, carried)
    assert shares(after, is_monthly=True)[0].is_held == is_held


def test_the_book_can_take_the_other_readings():
    other = parse_book(
        SOURCE.replace("slices = true", "slices = false").replace("fall = true", "fall = false")
    )

    assert outcome(member((12_500, 10_000)), book=other) == ([(2000, "-400.00")], 500)
    assert outcome(member((9_000, 10_000)), book=other) == ([(500, "377.22")], -500)


def test_an_index_per_dth_is_converted_at_the_published_heat_content():
    prices = [("index_per_dth", "2026-03-02", "3.2"), ("index_heat_content", "2025-01-01", "1250")]

    assert outcome(member((12_500, 10_000)), prices=prices) == (EXAMPLE, 500)


@pytest.mark.parametrize(
    ("prices", "words"),
    [
        (PRICES[:2], "No index for March 2026"),
        ((*PRICES, ("index_per_dth", "2026-03-01", "4")), "2 values of the index"),
        ((("index_per_dth", "2026-03-01", "4"),), "(?s)No price for gas_cost.*index_heat_content"),
        (
            (("index_per_dth", "2026-03-01", "4"), ("index_heat_content", "2026-03-01", "1.03")),
            "which no gas has in Btu/cf",
        ),
    ],
)
def test_a_price_is_never_guessed(prices, words):
    with pytest.raises(Refusal, match=words):
        shares(member((200, 100), (0, 100)), prices=prices)


def test_a_new_member_has_no_share_of_a_surplus_made_before_it_joined():
    old = member((10_000, 10_000), opening=2500, held=2500, held_against=10_000)

    first, second = shares(old, member((10_000, 10_000), key=2), is_monthly=True)

    assert (first.figures()["total"], second.lines) == (Decimal("-420.00"), [])


volumes = st.decimals(0, 5000, places=3)


@examples(max_examples=40)
@given(st.lists(st.tuples(*[volumes] * 4), min_size=2, max_size=5), st.booleans())
def test_a_groups_shares_add_back_and_no_gas_is_lost(rows, is_monthly):
    members = [member(row[:2], row[2:], key=key) for key, row in enumerate(rows)]
    sums = [sum(column) for column in zip(*rows, strict=True)]

    parts = shares(*members, is_monthly=is_monthly)

    (whole,) = shares(member(sums[:2], sums[2:]), is_monthly=is_monthly)
    lines = [line for part in parts for line, _ in part.lines]
    assert sum(line.amount for line in lines) == sum(line.amount for line, _ in whole.lines)
    bought = sum(line.quantity if line.code == "surplus" else -line.quantity for line in lines)
    assert sum(part.closing for part in parts) + bought == sums[0] - sums[1] + sums[2] - sums[3]


def test_a_period_across_the_start_of_the_year_counts_by_days():
    history = [
        (Period(on("2024-12-22"), on("2025-01-11")), Decimal(2000)),
        (Period(on("2025-01-11"), on("2026-01-01")), Decimal(30_000)),
    ]

    assert rules.yearly_use(history) == (31_000, True)
    assert rules.yearly_use(history[1:]) == (30_000, False)


@pytest.mark.parametrize(
    ("meters", "expected", "words"),
    [
        ([(25_000, True), (25_001, True)], None, ""),
        ([(25_000, True), (25_000, True)], 90_000, "used 50,000 Ccf in twelve months"),
        ([(9_000, False)], None, "give an estimate"),
        ([(9_000, False)], 50_000, "expected to use 50,000"),
        ([(9_000, False)], 50_001, ""),
    ],
)
def test_a_location_must_use_more_than_the_threshold(meters, expected, words):
    uses = [rules.YearlyUse(Decimal(used), whole) for used, whole in meters]
    estimate = expected and Decimal(expected)

    said = " ".join(rules.reasons_not_eligible(TERMS, Unit.CCF, uses, estimate, ASSURED))

    assert words in said if words else not said


@pytest.mark.parametrize(
    ("start", "not_before", "end"),
    [
        ("2026-01-01", "2026-08-01", "2029-01-01"),
        ("2026-01-01", "2029-01-01", "2029-01-01"),
        ("2026-01-01", "2029-01-02", "2030-01-01"),
        ("2024-02-29", "2027-03-01", "2028-02-29"),
    ],
)
def test_a_term_is_three_years_and_then_one(start, not_before, end):
    assert rules.term_end(on(start), 36, 12, not_before=on(not_before)) == on(end)


@pytest.mark.parametrize(
    ("code", "figures", "began", "words"),
    [
        ("distribution.1", ("0.0401", "0.04", None), 2026, ""),
        ("distribution.1", ("0.04", "0.04", None), 2026, "above the variable cost"),
        ("distribution.1", ("0.1", None, None), 2026, "give the variable cost"),
        ("distribution.1", ("0.1", "-1", None), 2026, "cannot be negative"),
        ("distribution.2", ("0.10518", None, "0.01"), 2026, ""),
        ("distribution.2", ("0.10519", None, "0.01"), 2026, "at most 0.10518"),
        ("customer", ("10", None, None), 2026, "unavoidable supply costs"),
        ("customer", ("10", None, "1"), 1996, "began before 1996-12-31"),
        ("balancing", ("0.003", "0.001", None), 2026, ""),
        ("balancing", ("0.004", None, "1"), 2026, "Only a base rate"),
    ],
)
def test_a_rate_moves_only_as_far_as_costs_allow(code, figures, began, words):
    flex = rules.Flex(code, *(each and Decimal(each) for each in figures))
    filed = rules.filed_rates(BOOK, TERMS.schedule, MARCH)[code]

    said = " ".join(rules.reasons_against_flex(flex, filed, TERMS, began=date(began, 1, 1)))

    assert words in said if words else not said


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ('returns_to = "general-service"', 'returns_to = "general"', "no schedule 'general'"),
        ('ufg_input = "ufg"', 'ufg_input = "gas_cost"', "must be of type fraction"),
        ('unit = "$/Dth"', 'unit = "Dth"', "dollars for a unit of gas"),
        ("over = 5,", "over = 6,", "must start at tolerance_percent"),
    ],
)
def test_a_mistake_in_the_books_section_is_named(right, wrong, words):
    with pytest.raises(Refusal, match=words):
        parse_book(SOURCE.replace(right, wrong))
