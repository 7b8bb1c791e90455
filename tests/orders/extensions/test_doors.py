"""The screens, `load`, `export`, `daily` and `audit`."""

from decimal import Decimal

import pytest
import time_machine

from common.staff.sections import list_url
from orders.models import MainExtension
from tests import pdfs
from tests.journeys.money import bill_months, billed, trial_balance
from tests.orders.extensions import kit
from tests.orders.kit import at, complete, fresh
from tests.orders.screens import job, job_url, tab, words

TODAY = "2026-12-07"
OLD = {"agreement": "E-1", "utility": "ohio-gas", "date": "2021-06-01", "feet": 650, "cost": 19500}


@pytest.fixture(autouse=True)
def _clock():
    with time_machine.travel(at(f"{TODAY} 09:00"), tick=False):
        yield


def test_staff_take_an_extension_from_the_request_to_a_paid_refund(office, staff, settings):
    settings.TIME_ZONE = "Pacific/Auckland"  # Already tomorrow, which no form may offer as its day.
    clerk, cashier, billing = (staff(role) for role in ("Customer service", "Cashier", "Billing"))
    request = {"place": "Mill <b>Road", "name": "Ada", "address": "1 Mill Road"}
    assert "due by 2027-01-06" in job(clerk, MainExtension, "take-a-request").send(**request)
    extension = MainExtension.objects.get()

    def do(slug, client=clerk, **values):
        return job(client, extension, slug).send(**values)

    def shown(slug):
        return words(clerk.get(job_url(extension, slug)))

    do("add-an-applicant", name="Bo", address="2 Mill Road")
    refuser = extension.applicants.last()
    do("record-a-refusal-to-join", who=refuser.pk, reason="Has propane")
    assert "Net cost $16,500.00" in do("give-the-estimate", feet=650, cost=19500)
    do("file-a-feasibility-study", operation=3, taxes=4, depreciation="2.5", rate_of_return="8.5")
    assert "Net cost $16,500.00" in shown("fund-by-the-development-rider")
    assert "Net cost $16,500.00" in shown("draw-up-the-agreement")
    do("fund-by-the-development-rider", case_number="26-1", approved=TODAY, funding=500)
    assert "Write out the special terms" in do("draw-up-the-agreement", deposit=1000)
    do("draw-up-the-agreement")
    for paper in ("agreement", "study"):
        pdf = clerk.get(f"{list_url(MainExtension)}{extension.pk}/{paper}/").content
        assert "Mill <b>Road" in pdfs.text(pdf)
    assert "signed by the owner" in do("record-a-signature", owner="Ada")
    assert "All have signed" in do("record-a-signature", owner="Ada", is_owner="on")
    do("agree-a-meter-location", location="North wall")
    assert "It cannot be built yet" in shown("order-construction")
    assert "$16,000.00 of the deposit still to pay" in do("order-construction")
    do("take-a-deposit", cashier, amount=16000, reference="88")
    do("order-construction")
    order = fresh(extension).order
    job(staff("Dispatcher"), order, "decide-to-build-in-winter").send(decision="No frost yet")
    complete(order, f"{TODAY} 09:00")

    application = kit.applied("11 Mill Road", TODAY)
    job(clerk, application, "tie-to-a-main-extension").send(extension=extension.pk)
    account = kit.turn_on(application, TODAY)
    assert "Later tap" in tab(clerk, account, "field-work")
    assert "$3,000.00 $3,000.00" in words(clerk.get(list_url(MainExtension, need="refund")))
    assert clerk.get(job_url(extension, "pay-a-refund")).status_code == 403
    assert "Paid $3,000.00 to Ada" in do("pay-a-refund", billing, reference="501")
    assert "Bo's share is $6,500.00" in do("ask-a-refuser-for-a-share")
    assert "is on this main" in do("record-a-tap", name="Cy", address="12 Mill Road")
    elsewhere = kit.applied("2 Mill Rd", TODAY)
    tie = {"who": refuser.pk, "application": elsewhere.pk}
    assert "Bo is at 2 Mill Rd" in do("tie-an-address-to-its-premises", **tie)
    assert "Recovered $500.00" in do("record-what-the-rider-recovered", amount=500)
    assert "$0.00 goes into" in do("credit-revenue-to-the-rider", costs=0)


def test_loaded_deposits_are_refunded_forfeited_and_exported(office):
    share = OLD | {"deposit": 3500, "refunded": 1000, "taps": 1}
    rows = [share | {"name": name, "address": f"{name} Mill Road"} for name in "ABC"]
    office.load("extensions", rows)
    kit.tap(MainExtension.objects.get(), "11 Mill Road", TODAY)
    office.load("extensions", rows)
    office.daily("2028-06-01")
    assert trial_balance(office)["extension-deposits"] == -4500
    office.daily("2028-06-02")
    names = ("refund_until", "deposited", "refunded", "refunds_due", "forfeited", "held")
    assert [[row[name] for name in names] for row in office.export("extensions")] == [
        ["2028-06-01", "3500.00", "2000.00", "1000.00", "1500.00", "0.00"]
    ] * 3


def test_a_loaded_monthly_payment_bills_only_the_months_that_are_left(office):
    home = billed(office, 10)
    row = {"name": "Pat", "address": "Here", "customers": 3, "deposit": 10500, "refunded": 3000}
    paying = {"account": home.number, "annual_rate": "18%", "date": "2021-04-20"}
    office.load("extensions", [OLD | row | paying])
    bills = bill_months(office, home, [10, 10, 10])
    assert [bill.other_charges for bill in bills] == [Decimal("112.50")] * 2 + [0]
