"""Bills, letters and why a bill differs, as a customer and a clerk see them."""

from decimal import Decimal

import pytest
from django.urls import reverse

from accounts.models import Customer
from billing.documents.differences import explain
from billing.models import AmountAsked
from billing.operations.budget import join_budget
from billing.operations.charges import adjust, charge_fee
from billing.operations.corrections import correct_read
from billing.operations.notices import send_notice, tenants_of
from billing.operations.service import start_service_after, stop_service
from billing.queries.differences import Against, compare
from common.money import format_money
from common.paper import Paragraph
from tests import pdfs
from tests.arithmetic import ohio_bill
from tests.journeys.metering import STATION, load_weather
from tests.office import MGS_SE, by_clerk, on, why
from tests.portal.bills_kit import furnish, words
from tests.portal.kit import Visitor, at

SCRIPT = "<script>alert(1)</script>"


@pytest.fixture
def account(office, time_machine):
    """Bills for 120 Ccf in 30 days, and 140 in 28."""
    time_machine.move_to(at("2026-03-10"))
    office.price()
    account = office.open(name=SCRIPT, station=STATION)
    office.read_and_bill(account, {"2026-02-04": 1120, "2026-03-04": 1260})
    return account


def test_a_corrected_bill_and_the_one_it_cancelled_lead_to_each_other(office, account):
    first, cancelled = office.bills(account)
    office.pay(account, "2026-03-05", "50.00")
    adjust(account, Decimal(-5), description=SCRIPT, reason="A secret", **by_clerk("2026-03-05"))
    correct_read(office.stored_read(account, "2026-03-04"), Decimal(1250), why("2026-03-06"))
    correct_read(office.stored_read(account, "2026-03-04"), Decimal(1240), why("2026-03-07"))
    corrected, visitor = office.bills(account)[-1], Visitor(account)

    listed = words(visitor.open("bills"))
    assert (listed.count("Cancelled"), listed.count("Corrected")) == (2, 1)
    old = visitor.open("why", cancelled.pk)
    assert "please do not pay it" in words(old)
    assert visitor.url("bill", corrected.pk) in old.text
    new = visitor.open("bill", corrected.pk)
    assert f"were ${ohio_bill(130)}, and are now ${ohio_bill(120)}" in words(new)
    activity = visitor.open("activity")
    assert "$50.00 paid" in words(activity)
    assert "$5.00 taken off" in words(activity)
    for page in (new, activity, old):
        assert not any(each in page.text for each in (SCRIPT, "A secret", "clerk"))
    assert SCRIPT in pdfs.text(visitor.open("bill_pdf", first.pk).content)
    explained = words(visitor.open("why", corrected.pk))
    assert "the same as on your bill of Feb 4, 2026" in explained
    assert "We do not have the temperatures" in explained
    assert "nothing to compare" in words(visitor.open("why", first.pk))
    assert "no bill of yours from a year" in words(
        visitor.open("why", first.pk, against="last-year")
    )


def test_only_the_customers_own_bills_and_letters_can_be_opened(office, account):
    keys, visitor = furnish(office, account), Visitor(account)
    theirs = send_notice(
        *(account, "tenants", "To the residents", [Paragraph("Yours only.")]),
        today=on("2026-03-06"),
        to=[tenants_of(account)],
    )
    neighbour = Visitor(office.open(address="2 Sample Street"), email="sam@example.com")

    assert "Keep the dog in." in words(visitor.open("notice", keys["notice"]))
    assert "Keep the dog in." in pdfs.text(visitor.open("notice_pdf", keys["notice"]).content)
    for page in ("notices", "account"):
        listed = words(visitor.open(page))
        assert ("We need access" in listed, "To the residents" in listed) == (True, False)
    for who, name, key in [
        *((visitor, name, key) for name in ("notice", "notice_pdf") for key in (theirs.pk, 10**30)),
        *((neighbour, name, keys["notice"]) for name in ("notice", "notice_pdf")),
        *((neighbour, name, keys["bill"]) for name in ("bill", "bill_pdf", "why")),
    ]:
        assert who.get(who.url(name, key)).status_code == 404


def test_the_customer_and_the_clerk_are_told_the_same_causes(office, staff, time_machine):
    """The house uses 1 Ccf a day, and 0.1 for each degree below 60 °F."""
    time_machine.move_to(at("2027-02-10"))
    means = {(2025, 10): 60, (2025, 11): 50, (2027, 1): 30}
    load_weather(office, "2025-10-01", "2027-02-01", lambda d: means.get((d.year, d.month), 40))
    office.price()
    office.price("0.70", "2027-01-01")
    account = office.open(station=STATION, start_date="2026-01-01")
    past = [("10-01", "11-01", 31), ("11-01", "12-01", 60)]
    rows = [{"start": f"2025-{a}", "end": f"2025-{b}", "usage": ccf} for a, b, ccf in past]
    office.load("usage", [{"account": account.number, "unit": "ccf", **row} for row in rows])
    office.read_and_bill(account, {"2026-01-31": 1090})
    office.read(account, {"2027-01-01": 2095}, "estimated")
    office.bill("2027-01-01")
    office.read(account, {"2027-02-01": 2229})
    office.pay(account, "2027-01-05", office.balance(account) - 25)
    charge_fee(account, "bad-check", **by_clerk("2027-01-20"))
    office.bill("2027-02-01")
    bill = office.bills(account)[-1]

    page = words(Visitor(account).open("why", bill.pk, against="last-year"))
    desk = words(staff("Billing").get(reverse("admin:billing_bill_change", args=[bill.pk])))

    for sentence, amount in {
        "covers 31 days, and the earlier one covered 30.": ohio_bill(93) - ohio_bill(90),
        "30 °F, against 40 °F, so heating took about 31 Ccf more.": ohio_bill(124) - ohio_bill(93),
        "you used about 10 Ccf more.": ohio_bill(134) - ohio_bill(124),
        "went from $0.6012 to $0.70 per Ccf.": ohio_bill(134, "0.7") - ohio_bill(134),
    }.items():
        assert f"{sentence} +${amount}" in desk
        assert sentence in page
        assert f"+${amount}" in page
    for text in (page, desk):
        assert "This bill follows an estimate" in text
        assert "Unpaid from earlier bills $0.00 $25.00" in text
        assert "Fees and late charges $0.00 $21.00" in text
        assert f"${ohio_bill(90)} {format_money(ohio_bill(134, '0.7') + 46)}" in text


def test_a_new_occupant_sees_nothing_of_the_last_ones_use(office, staff, time_machine):
    time_machine.move_to(at("2026-03-10"))
    office.price(utility="southern-connecticut")
    load_weather(office, "2026-01-05", "2026-03-05", lambda day: 35 if day.month == 1 else 5)
    figures = {"initial_3mbu": "13.57", "initial_hudd": 2, "design_degree_days": 10}
    left = office.open(**MGS_SE, **figures, station=STATION, name="Earlier Bakery")
    office.read(left, {"2026-01-31": 2777})
    stop_service(left, on("2026-01-31"), **by_clerk("2026-01-31"))
    office.bill("2026-01-31")
    came = start_service_after(
        left, Customer(name="Later Cafe"), on("2026-01-31"), **by_clerk("2026-01-31")
    )
    office.read_and_bill(came, {"2026-03-02": 6000})
    (bill,), visitor = office.bills(came), Visitor(came)

    pages = [visitor.open(name).text for name in ("bills", "usage", "usage_csv", "green_button")]
    pages += [visitor.open(name, bill.pk).text for name in ("why", "bill")]
    pages.append(pdfs.text(visitor.open("bill_pdf", bill.pk).content))

    assert "from use at this address" in pages[-1]
    for secret in ("Earlier Bakery", "1,777", "1777", "1.8k", "13.57", "Jan 5", "2026-01-05"):
        assert not any(secret in page for page in pages), secret
    desk = staff("Billing").get(reverse("admin:billing_bill_change", args=[bill.pk]))
    assert "3MBU 13.57" in desk.text


def test_budget_billing_and_a_plan_are_told_apart_from_the_charges(office, account):
    join_budget(account, amount=Decimal(80), **by_clerk("2026-03-10"))
    office.read_and_bill(account, {"2026-04-03": 1380})
    bill, arrears = office.bills(account)[-1], ohio_bill(120) + ohio_bill(140)
    AmountAsked.objects.create(bill=bill, name="A plan", amount=Decimal(100))

    comparison = compare(bill, Against.LAST_BILL)

    assert {label: now for label, _, now in explain(comparison).amount_due} == {
        "New charges": f"${ohio_bill(120)}",
        "Unpaid from earlier bills": f"${arrears}",
        "Budget billing": f"-${ohio_bill(120) - 80}",
        "Not asked for, under your plan": f"-${arrears + 80 - 100}",
        "Amount due": "$100.00",
    }
