from decimal import Decimal

import pytest

from common.numbers import grouped, plain, round_to, to_decimal
from common.refusals import Refusal


@pytest.mark.parametrize("value", ["120", " 120.00 ", "1.2e2", "+120", 120, Decimal(120)])
def test_text_integers_and_decimals_are_numbers(value):
    assert to_decimal(value, "usage") == 120


@pytest.mark.parametrize(
    "value",
    ["", "12 ccf", "1,200", "NaN", "sNaN", "-inf", "1e99999999999999999999", 0.5, True, None, [1]],
)
def test_anything_else_is_refused_by_name(value):
    with pytest.raises(Refusal, match="usage must be a number"):
        to_decimal(value, "usage")


@pytest.mark.parametrize(
    ("value", "cause"),
    [("1e12", "too large"), ("-1e999999", "too large"), ("1e-21", "more than 20 decimal places")],
)
def test_a_number_of_no_sane_size_is_refused(value, cause):
    with pytest.raises(Refusal, match=cause):
        to_decimal(value, "usage")


def test_the_longest_number_keeps_every_digit():
    longest = f"{'9' * 12}.{'9' * 20}"
    assert plain(to_decimal(longest, "usage")) == longest


@pytest.mark.parametrize(
    ("value", "places", "expected"),
    [("2.5", 0, "3"), ("-2.5", 0, "-3"), ("2.4999", 0, "2"), ("0.0005", 3, "0.001")],
)
def test_halves_round_away_from_zero(value, places, expected):
    assert str(round_to(Decimal(value), places)) == expected


@pytest.mark.parametrize(
    ("value", "for_files", "for_people"),
    [
        ("1200.500", "1200.5", "1,200.5"),
        ("1E+4", "10000", "10,000"),
        ("-1E-7", "-0.0000001", "-0.0000001"),
        ("-0.00", "0", "0"),
    ],
)
def test_a_number_is_shown_with_no_exponent_or_trailing_zeros(value, for_files, for_people):
    assert (plain(Decimal(value)), grouped(Decimal(value))) == (for_files, for_people)
