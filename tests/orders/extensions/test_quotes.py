"""Pricing an extension. These tests have no database, as the command needs none."""

import json
from decimal import Decimal

import pytest
from django.core.management import CommandError

from common.shares import apportion
from tariffs.book import shipped_paths
from tests.office import Office


@pytest.fixture
def quote(tmp_path):
    def run(**given):
        options = {"book": "ohio-gas", "feet": 650, "cost": 19500, "customers": 3} | given
        words = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
        return json.loads(Office(tmp_path).run("quote_extension", *words))

    return run


@pytest.mark.parametrize(
    ("feet", "cost", "customers", "deposit", "monthly"),
    [
        (650, 19500, 3, "10500.00", "157.50"),
        (650, 19500, 4, "7500.00", "112.50"),
        (300, 9000, 3, "0.00", "0.00"),
        (250, 9000, 3, "0.00", "0.00"),
        (300, 10000, 1, "6666.67", "100.00"),
        (200, "100.01", 1, "50.01", "0.75"),
        ("100.5", 2010, 1, "10.00", "0.15"),
    ],
)
def test_the_deposit_is_the_cost_net_of_the_free_footage(
    quote, feet, cost, customers, deposit, monthly
):
    answer = quote(feet=feet, cost=cost, customers=customers, annual_rate="0.18")
    assert (answer["deposit"], answer["monthly"]) == (deposit, monthly)


def test_there_is_no_monthly_payment_without_a_rate(quote):
    assert "monthly" not in quote()


def test_the_footage_comes_from_the_book(quote, tmp_path):
    source = shipped_paths()["ohio-gas"].read_text(encoding="utf-8")
    book = tmp_path / "generous.toml"
    book.write_text(source.replace("free_feet = 100", "free_feet = 150"), encoding="utf-8")
    assert quote(book=book)["deposit"] == "6000.00"


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"feet": 0}, "length must be more than zero"),
        ({"feet": "NaN"}, "--feet must be a number"),
        ({"cost": -1}, "cost cannot be negative"),
        ({"cost": "1.005"}, "fraction of a cent"),
        ({"customers": 0}, "1 or more"),
        ({"customers": "2.5"}, "whole number"),
        ({"annual_rate": 18}, "a fraction from 0 to 1"),
        ({"book": "nowhere"}, "The shipped books are"),
        ({"book": "enbridge-ohio"}, "no terms for extending mains"),
    ],
)
def test_bad_input_is_refused_by_its_cause(quote, given, words):
    with pytest.raises(CommandError, match=words):
        quote(**given)


def test_odd_cents_go_to_the_largest_remainders():
    shares = apportion(Decimal("1.00"), [Decimal(1), Decimal(2), Decimal(4), Decimal(0)])
    assert list(map(str, shares)) == ["0.14", "0.29", "0.57", "0.00"]
