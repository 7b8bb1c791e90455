"""The public rates and calculator."""

import pytest
from django.urls import reverse

from common.money import format_money
from tests.arithmetic import mgs_se_bill, ohio_bill
from tests.office import MGS_SE, RATE_20
from tests.portal.bills_kit import words
from tests.portal.kit import Visitor, at


@pytest.fixture(autouse=True)
def today(time_machine):
    time_machine.move_to(at("2026-03-10"))


def visit(name, utility="ohio-gas", **query):
    query = {key.replace("input_", "input-"): value for key, value in query.items()}
    return Visitor().open(reverse(f"portal:{name}", args=[utility]), **query)


def test_a_stranger_sees_todays_prices_and_works_out_a_bill(office):
    office.open()
    assert "Not published" in words(visit("rates"))
    unpriced = visit("calculator", usage=120, days=30)
    assert "no published figure today for: Gas cost recovery rate" in words(unpriced)
    assert "total" not in unpriced.context

    office.price()
    office.price("0.99", "2026-03-11")

    rates = words(visit("rates"))
    assert ("$0.6012 per Ccf" in rates, "$0.99" in rates) == (True, False)
    page = visit("calculator", usage=120, days=60, input_gas_cost=0)
    assert list(page.context["form"].fields) == ["usage", "days"]
    assert f"The bill would be ${ohio_bill(120, months=2)}" in words(page)


def test_each_book_asks_its_own_questions(office):
    office.open(**MGS_SE, mdq=95)
    office.open(**RATE_20, address="2 Sample Street")
    office.open(
        **{"utility": "enbridge-ohio", "schedule": "mrr", "class": "commercial"},
        address="3 Sample Street",
    )
    office.price("5", "2026-03-01", "median_price", "enbridge-ohio")
    terms = {"input_main": "on", "input_supply": "third-party", "input_demand_meter": "on"}

    shop = visit("calculator", "southern-connecticut", usage=900, days=40, input_mdq=95, **terms)
    own = {"input_supplier_price": 6, "input_sales_tax": "7.25"}
    supply = visit("calculator", "enbridge-ohio", usage=20, days=30, **own)
    factory = visit("calculator", "enbridge-union-north", usage=1, days=1, input_supply="sales")

    assert format_money(mgs_se_bill(900, 95, days=40)) in words(shop)
    assert "The bill would be $107.25" in words(supply)
    assert set(factory.context["form"].errors) == {
        *("input-zone", "input-contract_demand", "input-heat_value")
    }
    for utility in ("southern-connecticut", "enbridge-ohio", "enbridge-union-north"):
        assert "Work out a bill" in words(visit("rates", utility))


def test_absurd_input_is_refused_in_words(office):
    office.open(**RATE_20)
    usual = {"usage": 1, "days": 30, "input_zone": "north-west", "input_supply": "sales"}
    usual |= {"input_contract_demand": 1, "input_heat_value": 38}

    def answer(**changed):
        return visit("calculator", "enbridge-union-north", **usual | changed)

    for absurd in ("", "-1", "NaN", "sNaN", "Infinity", "1e999999", "1e-999999", "\0", "9" * 5000):
        page = answer(**dict.fromkeys(usual, absurd))
        assert {"usage", "days", "input-zone"} <= set(page.context["form"].errors)
    assert "not possible" in words(answer(input_heat_value=0))
    assert "no such schedule" in words(answer(schedule="<script>"))
    assert answer(usage="0e999999999").context["total"] == answer(usage=0).context["total"]
    most = dict.fromkeys(("usage", "input_contract_demand", "input_heat_value"), 999_999_999)
    assert "The bill would be" in words(answer(**most, days=366))
