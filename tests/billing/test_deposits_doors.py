"""Deposits, guarantors and waivers from the screens, and deposits from a file."""

from decimal import Decimal

import pytest
import time_machine
from django.core.management import CommandError

from billing.models import Deposit
from common.staff.sections import list_url
from tests.arithmetic import ohio_bill
from tests.billing.test_jobs import REASON, Desk
from tests.journeys.money import billed, trial_balance
from tests.office import MGS_SE

PERSON = {"name": "<b>Robin", "address": "2 Sample Street", "writing": "Signed on March 9"}


@pytest.fixture
def desk(office, staff):
    with time_machine.travel("2026-03-10 15:00 +00:00"):
        yield Desk(staff)


def test_a_clerk_waives_a_late_charge_with_a_reason(office, desk):
    account = billed(office, 100)
    office.daily("2026-02-21")
    job = ("Customer service", account, "waive-a-late-charge")
    charge = account.postings.get(kind="late-charge").pk
    assert "reason" in desk.refusal(*job, charge=charge)

    assert desk.do(*job, charge=charge, **REASON) == "Waived $4.58."

    assert office.balance(account) == ohio_bill(100)


def test_a_clerk_asks_for_a_deposit_and_billing_returns_it(office, desk):
    account = billed(office)
    job, estimate = ("Customer service", account, "ask-for-a-deposit"), {"monthly_estimate": "50"}
    assert "$65.00" in desk.refusal(*job, amount="65.01", **estimate, **REASON)

    assert desk.do(*job, **estimate, **REASON).startswith("Asked for $65.00.")
    office.pay(account, "2026-03-10", 40)

    assert "$25.00 to pay" in desk.page(account, "paying")
    assert "$25.00 to pay" in desk.client("Cashier").get(list_url(Deposit)).text
    assert desk.do("Billing", account, "return-the-deposit", **REASON) == "Credited $40.00."
    assert "The customer rang" in desk.page(account.deposits.get())


@pytest.mark.parametrize(
    ("naming", "releasing"),
    [("accept-a-guarantor", "release-a-guarantor"), ("name-a-third-party", "remove-a-third-party")],
)
def test_a_clerk_names_and_releases_someone(office, desk, naming, releasing):
    account = office.open()

    desk.do("Customer service", account, naming, **PERSON)
    page, contact = desk.page(account, "contacts"), account.contacts.get()
    desk.do("Customer service", account, releasing, contact=contact.pk, **REASON)

    assert "&lt;b&gt;Robin" in page
    assert "<b>Robin" not in page
    assert str(account.contacts.get().end_date) == "2026-03-10"


def test_a_loaded_deposit_changes_no_balance_and_earns_from_the_day_it_was_paid(office):
    account = office.open()
    row = {"account": account.number, "date": "2024-06-14", "amount": "200.00"}

    office.load("deposits", [row])
    office.daily("2026-06-13")
    assert trial_balance(office) == {"opening-balances": 200, "deposits-held": -200}

    office.daily("2026-06-14")
    office.load("deposits", [row])
    assert office.balance(account) == Decimal("-212.00")


def test_a_deposit_cannot_be_loaded_under_a_book_with_no_rules_for_it(office):
    account = office.open(**MGS_SE, mdq=95)

    with pytest.raises(CommandError, match="1 bad"):
        office.load("deposits", [{"account": account.number, "date": "2025-06-14", "amount": 9}])

    assert "no rules for deposits" in office.messages
