"""Rates, prices and schedules that change, or that apply together, within one bill."""

from decimal import Decimal

import pytest

from accounts.operations.schedules import Terms, change_terms
from billing.operations.corrections import correct_read
from billing.operations.rebills import rebill
from tests.journeys.metering import actual, billed
from tests.office import by_clerk, on, why

BOOK = """
name = "example"
title = "Example Gas"
currency = "USD"
time_zone = "America/New_York"
rate_changes = "{rate_changes}"
payment_terms = [{{ source = "Sheet 1", effective = 2025-01-01, due_days = 20 }}]
inputs.gas_cost = {{ label = "Gas cost", type = "price", unit = "$/Ccf" }}

[[schedules.delivery]]
title = "Delivery"
source = "Sheet 2"
effective = 2025-01-01
until = 2026-01-14
unit = "ccf"
charges = [
    {{ code = "customer", description = "Customer", per = "month", rate = 30 }},
    {{ code = "delivery", description = "Delivery", per = "usage", rate = 0.10 }},
]

[[schedules.delivery]]
title = "Delivery"
source = "Sheet 2"
effective = 2026-01-15
unit = "ccf"
charges = [
    {{ code = "customer", description = "Customer", per = "month", rate = 60 }},
    {{ code = "delivery", description = "Delivery", per = "usage", rate = 0.20 }},
]

[[schedules.supply]]
title = "Supply"
source = "Sheet 3"
effective = 2025-01-01
unit = "ccf"
service = "supply"
regulated = false
charges = [{{ code = "gas", description = "Gas", per = "usage", rate = {{ input = "gas_cost" }} }}]
"""


def open_example(office, rate_changes, *schedules):
    """Has used 300 Ccf in 30 days: 10 days before the new rates, and 20 before the new price."""
    office.install(BOOK.format(rate_changes=rate_changes))
    office.price("0.50", "2026-01-01", utility="example")
    office.price("0.80", "2026-01-25", utility="example")
    for schedule in schedules:
        account = office.open(account="E1", utility="example", schedule=schedule)
    office.read_and_bill(account, {"2026-02-04": 1300})
    return account


def amounts(office, account):
    (bill,) = office.bills(account)
    return [(line.code, line.amount) for line in bill.lines.all()]


BY_DAYS = [("customer", 10), ("delivery", 10), ("customer", 40), ("delivery", 40)]


@pytest.mark.parametrize(
    ("rate_changes", "expected"),
    [
        ("bill-date", [("customer", 60), ("delivery", 60), ("gas", 240)]),
        ("days-of-service", [*BY_DAYS, ("gas", 100), ("gas", 80)]),
    ],
)
def test_two_schedules_share_a_bill_and_change_as_their_book_says(office, rate_changes, expected):
    account = open_example(office, rate_changes, "delivery", "supply")

    assert amounts(office, account) == expected
    gas = sum(amount for code, amount in expected if code == "gas")
    assert account.postings.get(regulated=False).amount == gas


def test_a_rebill_by_days_of_service_keeps_the_prices_that_it_had(office):
    account = open_example(office, "days-of-service", "supply")
    office.price("0.65", "2026-01-15", utility="example")

    correct_read(office.stored_read(account, "2026-02-04"), Decimal(1150), why("2026-02-10"))

    assert amounts(office, account) == [("gas", 50), ("gas", 40)]


def test_a_schedule_added_in_a_rebill_is_split_by_its_own_prices(office):
    account = open_example(office, "days-of-service", "delivery")
    change_terms(account, Terms(schedule="supply"), start_date=account.start_date, actor="clerk")

    rebill(office.bills(account)[0], **by_clerk("2026-02-10", reason="Supply was left off"))

    assert amounts(office, account) == [*BY_DAYS, ("gas", 100), ("gas", 80)]


def test_by_bill_date_every_period_in_a_run_takes_that_days_price(office):
    office.price("0.50", "2026-01-01")
    office.price("0.70", "2026-03-06")
    office.price("0.90", "2026-03-07")
    account = office.open()
    office.read(account, {"2026-02-04": 1100, "2026-03-05": 1190})

    office.bill("2026-03-06")

    assert billed(office, account) == [
        actual("2026-02-04", 100, gas_cost="0.70"),
        actual("2026-03-05", 90, gas_cost="0.70"),
    ]


def test_a_change_of_schedule_in_mid_period_shares_the_bill_by_days(office):
    office.price("0.60")
    account = office.open()
    terms = Terms(schedule="transportation")
    change_terms(account, terms, start_date=on("2026-01-20"), actor="clerk")

    office.read_and_bill(account, {"2026-02-04": 1200})

    lines = amounts(office, account)
    assert [amount for code, amount in lines if code == "customer"] == [Decimal("4.54")] * 2
    assert [amount for code, amount in lines if code == "gas-cost"] == [60]


def test_accounts_that_differ_in_one_thing_are_never_priced_alike(office):
    book = BOOK.format(rate_changes="bill-date").replace(
        'rate = { input = "gas_cost" } }]',
        """rate = { input = "gas_cost" } },
        { code = "shop", description = "Shop", per = "month", rate = 7, when.class = "commercial" },
        { code = "far", description = "Far", per = "month", rate = 9, when.zone = "far" },
        { code = "day", description = "Day", per = "day", rate = 1 }]
        [inputs.zone]
        label = "Zone"
        type = "choice"
        options = ["near", "far"]
        default = "near"
        """,
    )
    office.install(book)
    office.price("0.50", utility="example")
    office.price("0.60", utility="example", supplier="Acme")
    usual = {"utility": "example", "schedule": "supply"}
    # Each uses 100 of its unit, to 2026-02-04: 30 days at $1, and its gas.
    expected = [
        ({}, 30 + 50),
        ({"class": "commercial"}, 30 + 50 + 7),
        ({"zone": "far"}, 30 + 50 + 9),
        ({"supplier": "Acme"}, 30 + 60),
        ({"start_date": "2026-01-07"}, 28 + 50),
        ({"start_read": 1010}, 30 + 45),
        ({"unit": "mcf"}, 30 + 500),
        ({"schedule": "delivery"}, 60 + 20),
        ({}, 30 + 50),
    ]
    accounts = [office.open(**usual | columns) for columns, _ in expected]
    for account in accounts:
        office.read(account, {"2026-02-04": 1100})

    office.bill("2026-02-04")

    assert [office.balance(each) for each in accounts] == [total for _, total in expected]
    office.run("audit")
