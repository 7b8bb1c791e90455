from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.money import format_money, round_money, split_evenly, to_money
from common.refusals import Refusal
from tests.arithmetic import cents


@pytest.mark.parametrize(
    ("amount", "expected"),
    [
        ("0.125", "0.13"),
        ("-0.125", "-0.13"),
        ("0.12499", "0.12"),
        ("7", "7.00"),
        ("-0.004", "0.00"),
    ],
)
def test_half_a_cent_rounds_away_from_zero_and_zero_has_no_sign(amount, expected):
    assert str(round_money(Decimal(amount))) == expected


@given(st.decimals(-(10**12), 10**12, places=3))
def test_rounding_agrees_with_exact_fractions(amount):
    assert round_money(amount) == cents(amount)


def test_an_amount_given_by_a_person_is_never_rounded():
    assert str(to_money("12.500", "The payment")) == "12.50"
    with pytest.raises(Refusal, match=r"The payment has a fraction of a cent: 12\.505"):
        to_money("12.505", "The payment")


def test_the_odd_cents_of_a_split_go_to_the_last_shares():
    assert list(map(str, split_evenly(Decimal("1.01"), 3))) == ["0.33", "0.34", "0.34"]


@given(st.decimals(-(10**9), 10**9, places=2), st.integers(1, 60))
def test_shares_add_back_exactly_and_differ_by_a_cent_at_most(amount, count):
    shares = split_evenly(amount, count)
    assert (len(shares), sum(shares)) == (count, amount)
    assert max(shares) - min(shares) <= Decimal("0.01")


@pytest.mark.parametrize(
    ("amount", "text"), [("1234.5", "$1,234.50"), ("-12", "-$12.00"), ("-0.00", "$0.00")]
)
def test_money_is_shown_with_its_sign_first(amount, text):
    assert format_money(Decimal(amount)) == text
