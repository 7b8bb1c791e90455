"""What `export` writes, as a script or a spreadsheet reads it."""

from decimal import Decimal

import pytest

from gasworks.catalogue import EXPORTS
from tests.arithmetic import ohio_bill

# Operators' scripts rely on these.
FIXED_COLUMNS = {
    "bills": ["bill", "account", "start", "end", "usage", "total", "due_date", "status"],
    "balances": ["account", "balance"],
    "exceptions": ["account", "reason"],
    "gas-results": ["point", "date", "parameter", "value", "verdict"],
    "mrr-prices": ["month", "service_month", "supplier", "median", "price"],
    "supplier-balances": ["supplier", "owed"],
    "ageing": ["account", "total"],
    "journal": ["date", "gl_account", "debit", "credit"],
}


@pytest.fixture
def billed(office):
    """An account that used 1,200 Ccf, and paid $2,000."""
    office.price()
    account = office.open(account="007", name="=SUM(A1)", **{"class": "commercial"})
    office.read_and_bill(account, {"2026-02-04": 2200})
    office.pay(account, "2026-02-10", "2000", "@check")
    return account


@pytest.mark.parametrize("kind", EXPORTS)
def test_an_empty_export_still_has_its_columns(office, kind):
    (header,) = office.run("export", kind).splitlines()

    assert set(header.split(",")) >= set(FIXED_COLUMNS.get(kind, ["account"]))


def test_bills_have_iso_dates_and_plain_decimals(office, billed):
    (bill,) = office.export("bills")

    assert [bill[name] for name in FIXED_COLUMNS["bills"]] == [
        *(str(billed.bills.get().pk), "007", "2026-01-05", "2026-02-04", "1200"),
        *(str(ohio_bill(1200)), str(billed.bills.get().due_date), "issued"),
    ]
    lines = office.export("bill-lines")
    assert sum(Decimal(line["amount"]) for line in lines) == ohio_bill(1200)
    assert ("1200", "0.15443") in [(line["quantity"], line["rate"]) for line in lines]


def test_formulas_stay_text_and_negative_numbers_stay_numbers(office, billed):
    assert office.export("bills")[0]["name"] == "'=SUM(A1)"
    assert office.export("payments")[0]["reference"] == "'@check"
    assert office.export("balances")[0]["balance"] == str(ohio_bill(1200) - 2000)
    assert ohio_bill(1200) < 2000


def test_the_journal_balances_and_agrees_with_the_account(office, billed):
    rows = office.export("journal")
    net = [(row["gl_account"], Decimal(row["debit"]) - Decimal(row["credit"])) for row in rows]

    assert sum(amount for _, amount in net) == 0
    assert sum(amount for name, amount in net if name == "receivable") == ohio_bill(1200) - 2000


def test_exported_payments_are_known_when_they_are_loaded_again(office, billed):
    file = office.file(office.run("export", "payments"))

    assert office.run("load", "payments", file).startswith("0 added, 1 loaded before")


def test_exceptions_are_only_the_open_ones(office):
    account = office.open(account="007")
    office.read_and_bill(account, {"2026-02-04": 1100})

    (held,) = office.export("exceptions")
    assert held["account"] == "007"
    assert "gas_cost" in held["reason"]

    office.price()
    office.bill("2026-02-05")
    assert office.export("exceptions") == []


def test_an_export_is_utf_8_and_ends_quietly_when_its_reader_leaves(installation):
    numbers = [f"{'ë' * 50}{n:03}" for n in range(300)]  # More than a pipe holds.
    rows = [installation.account_row(account=n, opening_balance="-12") for n in numbers]
    installation.load("accounts", rows)
    installation.environment["PYTHONIOENCODING"] = "ascii"

    export = installation.start("export", "journal", encoding="utf-8")
    _, first = export.stdout.readline(), export.stdout.readline()
    export.stdout.close()

    assert numbers[0] in first
    assert export.communicate()[1] == ""
