"""Sheet 8's order, checked by statements of it that share no code with the product."""

from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.refusals import Refusal
from common.shares import apportion
from supply.rules.curtailment import Demand, allocate, is_entitled_again
from tariffs.book import parse_book, shipped_paths

BOOK = shipped_paths()["ohio-gas"].read_text("utf-8")
(PLAN,) = parse_book(BOOK).curtailment
BUILDINGS = ("commercial", "public")
TOWN = [
    Demand("industrial", 2000, 1200, 200),
    Demand("industrial", 1000, 500, 100),
    Demand("public", 600, 0, 60),
    Demand("commercial", 400),
    Demand("residential", 5000),
]


@st.composite
def demands(draw):
    kind = draw(st.sampled_from(["industrial", "industrial", *BUILDINGS, "residential"]))
    total = draw(st.integers(0, 3000))
    part = st.just(0) | st.integers(0, total)
    boilers = st.integers(0, total) | st.sampled_from([min(total, 500), min(total, 501), total])
    if kind == "residential":
        return Demand(kind, total)
    return Demand(kind, total, draw(boilers), draw(part), draw(st.just(0) | part))


def most_by_step(demand):
    kind, total, boilers, protection, own = demand
    spare = total - max(protection, own)
    if kind == "industrial":
        first = min(boilers, spare) if boilers > 500 else 0
        return [first, spare - first, 0, 0]
    if kind in BUILDINGS:
        second = min(spare, (total - own) * 3 // 10)
        return [0, second, spare - second, 0]
    return [0, 0, 0, total]


@st.composite
def shortages(draw):
    """The shortfall ends in a step that is drawn first, so that every step is tried as often."""
    town = draw(st.lists(demands(), min_size=1, max_size=8))
    rooms = [*map(sum, zip(*map(most_by_step, town), strict=True)), 100]
    step = draw(st.integers(0, 4))
    return town, sum(rooms[:step]) + draw(st.integers(0, rooms[step]))


@settings(max_examples=200)
@given(shortages())
def test_an_allocation_adds_up_and_keeps_the_order_the_limit_and_plant_protection(shortage):
    town, shortfall = shortage

    result = allocate(shortfall, town, PLAN.steps)

    most = [most_by_step(each) for each in town]
    assert sum(map(sum, result.cuts)) + result.uncovered == shortfall
    assert result.uncovered == max(0, shortfall - sum(map(sum, most)))
    for demand, cuts, limits in zip(town, result.cuts, most, strict=True):
        assert all(0 <= cut <= limit for cut, limit in zip(cuts, limits, strict=True))
        assert demand.total - sum(cuts) >= max(demand.plant_protection, demand.own_gas)
        assert demand.customer_class not in BUILDINGS or 10 * cuts[1] <= 3 * demand.total
    for step in range(4):
        taken = [cuts[step] for cuts in result.cuts]
        assert result.steps[step][1:] == (sum(each[step] for each in most), sum(taken))
        if any(taken):
            assert [cuts[:step] for cuts in result.cuts] == [each[:step] for each in most]
        assert_pro_rata(town, taken, [each[step] for each in most], step)


def assert_pro_rata(town, taken, limits, step):
    """Nobody gives a larger fraction than another who has more to give, odd units apart."""
    bases = [
        each.total - each.own_gas if step == 1 and each.customer_class in BUILDINGS else limit
        for each, limit in zip(town, limits, strict=True)
    ]
    for pair in combinations([index for index, limit in enumerate(limits) if limit], 2):
        for one, other in (pair, pair[::-1]):
            if taken[other] < limits[other]:
                assert Fraction(taken[one] - 1, bases[one]) < Fraction(
                    taken[other] + 1, bases[other]
                )


@pytest.mark.parametrize(
    ("shortfall", "cuts", "uncovered"),
    [
        (700, [700, 0, 0, 0, 0], 0),
        (1700, [1320, 180, 120, 80, 0], 0),  # 500 is 20% of 600 + 900 + 600 + 400.
        (2400, [1560, 540, 180, 120, 0], 0),  # Buildings stop at 30%, so industry gives 60%.
        (3320, [1800, 900, 360, 260, 0], 0),  # Half of the 360 + 280 above plant protection.
        (4140, [1800, 900, 540, 400, 500], 0),
        (9000, [1800, 900, 540, 400, 5000], 360),
    ],
)
def test_a_town_worked_by_hand(shortfall, cuts, uncovered):
    result = allocate(shortfall, TOWN, PLAN.steps)

    assert ([sum(each) for each in result.cuts], result.uncovered) == (cuts, uncovered)


def plan_with(old, new):
    assert old in BOOK
    return parse_book(BOOK.replace(old, new)).curtailment[0]


def test_a_book_can_read_the_sheet_in_other_ways():
    over = "boiler_fuel_over = 500"
    excess = plan_with(over, f"{over}, only_the_excess = true")
    assert allocate(9000, TOWN, excess.steps).steps[0].cut == 700

    buildings = 'takes = [{ classes = ["commercial", "public"] }]'
    harsh = plan_with(buildings, buildings.replace(" }", ", spares_plant_protection = false }"))
    assert sum(allocate(9000, TOWN, harsh.steps).cuts[2]) == 600

    strict = plan_with('restored_when = "eased"', 'restored_when = "unrestricted"')
    assert [is_entitled_again(100, now, PLAN) for now in (100, 101, None)] == [False, True, True]
    assert [is_entitled_again(100, now, strict) for now in (101, None)] == [False, True]

    with pytest.raises(Refusal, match="each class only once"):
        plan_with(buildings, buildings.replace("public", "commercial"))


@given(st.integers(1, 10**9), st.lists(st.integers(1, 10**10), min_size=1, max_size=9))
def test_shares_of_a_cost_add_up_and_each_is_within_a_cent(cents, millionths):
    amount = Decimal(cents).scaleb(-2)

    shares = apportion(amount, [Decimal(each).scaleb(-6) for each in millionths])

    assert sum(shares) == amount
    for share, overrun in zip(shares, millionths, strict=True):
        assert abs(Fraction(share) * 100 - Fraction(cents * overrun, sum(millionths))) < 1
