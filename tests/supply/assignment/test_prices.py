"""From files of offers to bills, under the book as it is shipped."""

from decimal import Decimal

import pytest
from django.core.management import CommandError

from billing.operations.rebills import rebill
from common.refusals import Refusal
from supply.models import Offer, RetailRate, SupplierRate
from supply.operations.assignment.offers import withdraw_offer
from supply.operations.assignment.participation import end_participation
from supply.queries.assignment.register import prices_against_offers
from supply.rules.assignment.participation import Ending
from tariffs.models import Price
from tariffs.operations.prices import withdraw_price
from tests.office import by_clerk, on
from tests.supply.assignment.kit import (
    UTILITY,
    load_offers,
    load_suppliers,
    open_shop,
    supplier,
    supply_of,
    taxed,
)


def prices(office, month):
    rows = [row for row in office.export("mrr-prices") if row["month"] == month]
    return {row["supplier"]: (row["median"], row["price"]) for row in rows}


def totals(office, end):
    return {b["account"]: Decimal(b["total"]) for b in office.export("bills") if b["end"] == end}


def test_offers_price_the_next_months_bills_and_no_others(office):
    load_suppliers(office, "A", "B", "C")
    load_suppliers(office, "D", customers=99, annual_mcf=10000, joined_date="2026-01-31")
    load_suppliers(office, "Late", joined_date="2026-02-01")
    load_suppliers(office, "Small", customers=99, annual_mcf=9999)
    assert "Small is not eligible" in office.messages

    load_offers(office, "2026-01", A="6.10 4.99", B="10.5", Small="1", Late="1")
    assert "C has no offer for 2026-01" in office.messages
    assert "since Small does not take part" in office.messages
    load_offers(office, "2026-01", B="5.251", C="5.25", D="7")
    median = "5.2505"
    assert prices(office, "2026-01") == {
        "A": (median, "4.99"),
        "B": (median, median),
        "C": (median, "5.25"),
        "D": (median, median),
    }
    assert {row["service_month"] for row in office.export("mrr-prices")} == {"2026-02"}

    shops = [open_shop(office, name, supplier=name) for name in ("a", "B", "Typo")]
    shops.append(open_shop(office, "exempt", supplier="C", sales_tax="0"))

    def bill(day, read):
        office.load("reads", [{"meter": f"M-{s.number}", "date": day, "read": read} for s in shops])
        return office.bill(day)

    assert bill("2026-02-04", 100) == "Issued 3 bills; 1 account held.\n"
    assert totals(office, "2026-02-04") == {
        "a": taxed(100, "4.99"),
        "B": taxed(100, median),
        "exempt": taxed(100, "5.25", "0"),
    }

    assert bill("2026-03-05", 190) == "Issued 0 bills; 4 accounts held.\n"
    assert all("median_price" in row["reason"] for row in office.export("exceptions"))

    load_offers(office, "2026-02", B="6", C="7", Late="8")
    office.bill("2026-03-06")
    assert totals(office, "2026-03-05")["a"] == taxed(90, "7")
    waiting = open_shop(office, "waiting", start_date="2026-02-20")
    office.daily("2026-03-06")
    assert supply_of(waiting) == [("mrr", "B", "2026-02-20")]
    assert sorted(a.text.split(".")[0] for a in waiting.utility.alerts.all()) == [
        "A has no offer for February 2026",
        "Account Typo names 'Typo', which is not on record",
        "D has no offer for February 2026",
    ]

    rebill(office.bills(shops[0])[0], reason="Asked for", reprice=True, **by_clerk("2026-05-01"))
    assert office.bills(shops[0])[0].total == taxed(100, "4.99")


def test_a_month_follows_its_offers_until_a_bill_has_used_it(office):
    load_suppliers(office, "A", "B", "C")
    load_offers(office, "2026-01", A="4 0.4", B="5", C="7")
    assert "Check A's offer of 0.4" in office.messages
    slip = Offer.objects.get(price="0.4")
    withdraw_offer(slip, reason="In Ccf", **by_clerk("2026-01-20"))
    assert load_offers(office, "2026-01", A="0.4").startswith("0 added")
    shop = open_shop(office, "1", supplier="A")
    office.read(shop, {"2026-02-04": 100})
    office.bill("2026-02-04", "--preview")
    load_offers(office, "2026-01", A="3.9")
    office.bill("2026-02-04")
    frozen = {"A": ("5", "3.9"), "B": ("5", "5"), "C": ("5", "5")}

    load_suppliers(office, "New")
    for name, price, change in [
        ("A", "3", "its price"),
        ("C", "4", "the median"),
        ("New", "9", ""),
    ]:
        with pytest.raises(CommandError, match="1 bad"):
            load_offers(office, "2026-01", **{name: price})
        assert f"{name}'s offer of {price} for 2026-01 would move {change}" in office.messages
    assert load_offers(office, "2026-01", A="3.9 4.5", C="6").startswith("2 added, 1 loaded")
    with pytest.raises(Refusal, match="frozen"):
        withdraw_offer(Offer.objects.get(price="3.9"), reason="No", **by_clerk("2026-02-05"))
    with pytest.raises(CommandError):
        office.price("1", "2026-02-10", "median_price", UTILITY)
    with pytest.raises(Refusal, match="worked out from suppliers' offers"):
        withdraw_price(Price.objects.latest("pk"), reason="No", **by_clerk("2026-02-05"))
    notice, clerk = on("2026-01-15"), by_clerk("2026-02-05", reason="Said so")
    end_participation(supplier("C"), Ending.DISQUALIFIED, notice, **clerk)

    assert prices(office, "2026-01") == frozen
    assert office.bills(shop)[0].total == taxed(100, "3.9")

    RetailRate.objects.update(median=Decimal(9))
    assert len(list(prices_against_offers())) == 2
    RetailRate.objects.update(median=SupplierRate.objects.get(supplier__name="B").price)
