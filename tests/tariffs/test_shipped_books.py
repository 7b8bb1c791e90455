import json
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import pytest
from hypothesis import given
from hypothesis import strategies as st

from common.refusals import Refusal
from tariffs.book import find_book, shipped_paths
from tariffs.rating import Tariff
from tariffs.rules.quotes import Quoter
from tests.arithmetic import with_ohio_tax
from tests.tariffs import filings
from tests.tariffs.kit import HOME

START = date(2026, 1, 5)
DAYS = (1, 17, 27, 28, 30, 34, 35, 45, 46, 74, 75, 365)
QUOTER = Quoter()


class Filed(NamedTuple):
    book: str
    schedule: str
    first_day: str
    unit: str
    arithmetic: object
    usages: tuple
    options: dict

    def every_set_of_inputs(self):
        for values in product(*self.options.values()):
            pairs = zip(self.options, values, strict=True)
            yield {name: value for name, value in pairs if value is not None}

    def quote(self, usage, days, inputs, unit=None):
        request = {
            "book": self.book,
            "schedule": self.schedule,
            "start": START,
            "end": START + timedelta(days),
            "usage": usage,
            "unit": unit or self.unit,
            "inputs": inputs,
        }
        return QUOTER.quote(json.dumps(request, default=str))


OHIO = {
    "book": "ohio-gas",
    "first_day": "2025-08-01",
    "unit": "ccf",
    "arithmetic": filings.ohio_gas,
    "usages": ("0", "0.01", "50", "9999.99", "10000", "10001", "20000", "20001", "30001"),
}
UNION_NORTH = {"book": "enbridge-union-north", "first_day": "2025-04-01", "unit": "m3"}
ZONES_AND_SUPPLIES = {
    "zone": ("north-west", "north-east"),
    "supply": ("sales", "bundled", "transportation"),
}
RATE_20 = Filed(
    **UNION_NORTH,
    schedule="rate-20",
    arithmetic=filings.rate_20,
    usages=("0", "168000", "852000", "852100", "2500000"),
    options={
        **ZONES_AND_SUPPLIES,
        "heat_value": ("39.12",),
        "contract_demand": ("14000", "70000", "70001"),
        "telemetry": (True, None),
        "storage_entitlement": ("250", None),
        "storage_withdrawn": ("3100.5",),
        "storage_overrun": ("15",),
    },
)
SCHEDULES = [
    Filed(**OHIO, schedule="general-service", options={"gas_cost": ("0", "0.6012", "0.4501")}),
    Filed(**OHIO, schedule="transportation", options={"balancing": (True, False, None)}),
    Filed(
        book="southern-connecticut",
        schedule="mgs-se",
        first_day="2025-11-01",
        unit="ccf",
        arithmetic=filings.mgs_se,
        usages=("0", "270", "300", "351"),
        options={
            "main": ("on", "off"),
            "supply": ("company", "third-party"),
            "demand_meter": (True, False),
            "mdq": ("0", "14.49", "14.5", "75"),
            "gas_cost": ("0.6172",),
        },
    ),
    RATE_20,
    Filed(
        **UNION_NORTH,
        schedule="rate-20-commissioning",
        arithmetic=filings.commissioning,
        usages=("0", "2500", "1000000"),
        options={**ZONES_AND_SUPPLIES, "heat_value": ("37.89", "37.2")},
    ),
    Filed(
        book="enbridge-ohio",
        schedule="mrr",
        first_day="2025-11-01",
        unit="mcf",
        arithmetic=filings.mrr,
        usages=("0", "1", "48.5"),
        options={
            "supplier_price": ("4.990", "5.745", "7.490"),
            "median_price": ("5.745",),
            "sales_tax": ("0", "0.0725"),
        },
    ),
]
each_schedule = pytest.mark.parametrize("filed", SCHEDULES, ids=lambda filed: filed.schedule)
usages = st.one_of(st.decimals(0, top, places=3) for top in (500, 40_000, 3_000_000))
cases = st.one_of(
    st.tuples(st.just(each), st.integers(1, 120), st.sampled_from([*each.every_set_of_inputs()]))
    for each in SCHEDULES
)


def amounts(answer):
    return [Decimal(line["amount"]) for line in answer["lines"]]


def test_every_shipped_schedule_is_checked_here():
    shipped = {(name, code) for name in shipped_paths() for code in find_book(name).schedules}
    assert shipped == {(filed.book, filed.schedule) for filed in SCHEDULES}


@each_schedule
def test_every_edge_of_usage_and_days_matches_the_filing_under_every_choice(filed):
    for usage, days, inputs in product(filed.usages, DAYS, filed.every_set_of_inputs()):
        expected = filed.arithmetic(Fraction(usage), days, **inputs)
        assert amounts(filed.quote(usage, days, inputs)) == expected, (usage, days, inputs)


@given(cases, usages)
def test_any_usage_matches_the_filing_and_its_lines_sum_to_the_total(case, usage):
    filed, days, inputs = case
    answer = filed.quote(usage, days, inputs)
    assert amounts(answer) == filed.arithmetic(Fraction(usage), days, **inputs)
    assert sum(amounts(answer)) == Decimal(answer["total"])


@given(cases, usages, usages)
def test_more_usage_never_lowers_a_bill(case, usage, more):
    filed, days, inputs = case
    steps = (usage, usage + Decimal("0.001"), usage + Decimal("0.001") + more)
    totals = [Decimal(filed.quote(each, days, inputs)["total"]) for each in steps]
    assert totals == sorted(totals)


@given(cases, usages)
def test_cf_ccf_and_mcf_give_the_same_bill(case, ccf):
    filed, days, inputs = case
    answer = filed.quote(ccf, days, inputs, "ccf")
    assert filed.quote(ccf / 10, days, inputs, "mcf") == answer
    assert filed.quote(ccf * 100, days, inputs, "cf") == answer


def test_rate_20_takes_gigajoules_at_the_heat_value():
    inputs = {"zone": "north-east", "supply": "sales", "contract_demand": 20000, "heat_value": 39}
    answer = RATE_20.quote("3900", 30, inputs, "gj")
    assert amounts(answer) == filings.rate_20(Fraction(100_000), 30, **inputs)


@each_schedule
def test_a_schedule_prices_bills_from_its_filed_date_and_not_before(filed):
    first_day = filed.first_day
    request = HOME | {"book": filed.book, "schedule": filed.schedule}
    request["inputs"] = next(filed.every_set_of_inputs())
    assert QUOTER.quote(json.dumps(request | {"billed_on": first_day}))["lines"]
    eve = date.fromisoformat(first_day) - timedelta(1)
    with pytest.raises(Refusal, match=f"no rate .* on {eve}. It takes effect on {first_day}"):
        QUOTER.quote(json.dumps(request | {"billed_on": str(eve)}))


@pytest.mark.parametrize(
    ("code", "cost", "amount"),
    [
        ("reconnection", None, "40"),
        ("reconnection-after-hours", None, "50"),
        ("field-collection", None, "15"),
        ("bad-check", None, "20"),
        ("meter-test", None, "40"),
        ("tie-in", Decimal("312.40"), "312.40"),
        ("tampering-investigation", Decimal("95"), "95"),
        ("meter-relocation", Decimal("1200"), "1200"),
        ("excess-flow-valve", Decimal("410.25"), "410.25"),
    ],
)
def test_each_fee_of_sheet_5_bears_gross_receipts_tax(code, cost, amount):
    rating = Tariff(find_book("ohio-gas")).rate_fee(code, START, cost=cost)
    assert [line.source for line in rating.lines] == ["Sheet 5", "Sheet 11"]
    assert rating.total == with_ohio_tax(amount)
