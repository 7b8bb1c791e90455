"""The programme as staff run it."""

import pytest
import time_machine

from common.refusals import Refusal
from common.staff.sections import list_url, page_url
from gasworks.demo.example_rates import example_edition
from supply.models import Draw, Offer, Remittance, RetailRate, Supplier, SupplyChange
from supply.operations.assignment.changes import correct_supplier
from tariffs.models import Utility
from tests.office import by_clerk
from tests.orders.screens import REASON, job, job_url, tab, words
from tests.supply.assignment.kit import (
    UTILITY,
    load_offers,
    load_suppliers,
    open_shop,
    supplier,
    supply_of,
)

NAME = "<b>North</b>"


@time_machine.travel("2026-04-10 12:00Z")
def test_staff_run_the_programme_from_the_screens(office, staff):
    office.install(example_edition())
    desk, clerk, billing = staff("Gas supply"), staff("Customer service"), staff("Billing")
    job(desk, Supplier, "add-a-supplier").send(
        utility=Utility.objects.get(code=UTILITY).pk, name=NAME
    )
    north = supplier(NAME)

    def do(slug, who=desk, target=north, **values):
        return job(who, target, slug).send(**values)

    small = {"customers": 10, "annual_mcf": 5, "joined_date": "2026-01-01"}
    assert "needs 100 customers or 10,000 Mcf" in do("take-an-application", **small)
    assert "Takes part" in do("correct-its-application", customers=100, **REASON)
    assert "such as 2030-03" in do("enter-an-offer", month="soon", price="5")
    assert "$0.50" in do("enter-an-offer", month="2026-03", price="0.5")
    do("withdraw-a-mistaken-offer", mistaken=Offer.objects.get().pk, **REASON)
    assert not RetailRate.objects.exists()
    load_offers(office, "2026-03", **{NAME: "5"})

    shop = open_shop(office, "1", delivered=True, supplier=NAME, start_date="2026-03-05")
    do("record-earlier-time-with-its-supplier", target=shop, since="2025-01-01")
    office.daily("2026-03-31")
    office.read_and_bill(shop, {"2026-04-05": 100})
    assert Draw.objects.get().accounts == 1
    assert "comes out the same" in words(billing.get(page_url(Draw.objects.get())))
    drawn = list_url(SupplyChange, draw=Draw.objects.get().pk, supplier=north.pk)
    assert "1 change of supply" in words(billing.get(drawn))
    page = billing.get(page_url(RetailRate.objects.get()))
    assert "Frozen" in words(page)
    assert NAME not in page.text

    assert "now owed $200.00" in do("record-a-remittance", amount="300", reference="77")
    assert "$500.00 $0.00 $300.00 $200.00" in do("show-what-is-owed", billing, Supplier)
    assert "Owed $500.00" in do(
        "reverse-a-remittance", remittance=Remittance.objects.get().pk, **REASON
    )

    do("determine-annual-usage", clerk, shop, mcf=300, **REASON)
    assert "300 Mcf (as determined" in tab(clerk, shop, "supply")
    do("record-a-choice-of-supply", clerk, shop, commodity="elective", **REASON)
    assert supply_of(shop)[-1] == ("sco", "", "2026-04-10")
    do("undo-the-choice-of-supply", clerk, shop, **REASON)
    assert "Chosen, then undone" in words(clerk.get(list_url(SupplyChange, q="1")))

    assert "Leaves after March 2027" in do("record-notice-of-withdrawal", **REASON)
    assert "Disqualified through 2028-03-31" in do("disqualify", **REASON)
    do("undo-its-leaving", **REASON)
    assert "Leaves after April 2026" in do("record-new-figures", customers=99, annual_mcf=0)
    for who, target, slug in [
        (clerk, north, "record-a-remittance"),
        (billing, north, "enter-an-offer"),
        (billing, shop, "record-a-choice-of-supply"),
    ]:
        assert who.get(job_url(target, slug)).status_code == 403


@time_machine.travel("2026-02-10 12:00Z")
def test_staff_mend_a_misspelt_supplier_but_never_choose_one(office, staff):
    office.install(example_edition())
    load_suppliers(office, "North", "South")
    load_offers(office, "2026-01", North="4", South="6")
    shop, desk = open_shop(office, "1", supplier="Nroth"), staff("Gas supply")

    def change(**values):
        return job(clerk, shop, "change-schedule-or-inputs").send(**values, **REASON)

    clerk, correct = staff("Billing"), job(desk, shop, "correct-its-assigned-supplier")
    assert "Correct its assigned supplier" in change(supplier="South")
    assert "Enter an offer" in change(input_supplier_price="1")
    assert "Record a choice of supply" in change(schedule="sso")
    assert "no supplier 'East'" in correct.send(name="East", **REASON)
    correct.send(name="north", **REASON)
    change(input_sales_tax="0")
    office.read_and_bill(shop, {"2026-02-04": 100})

    assert (supply_of(shop), office.balance(shop)) == ([("mrr", "North", "2026-01-05")], 400)
    with pytest.raises(Refusal, match="cannot be chosen"):
        correct_supplier(shop, "South", **by_clerk("2026-02-10", **REASON))
