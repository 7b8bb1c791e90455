"""Ways to pay, through the staff site and the command line."""

from decimal import Decimal

import pytest
import time_machine

from common.staff.sections import list_url, page_url
from tests.billing.plans_kit import guideline, in_debt, next_bill
from tests.billing.test_jobs import Desk

CLERK = "Customer service"


@pytest.fixture
def desk(office, staff):
    with time_machine.travel("2026-01-10 15:00 +00:00"):
        yield Desk(staff)


@pytest.fixture
def account(office):
    return in_debt(office, 775)


def test_a_clerk_starts_a_plan_sees_its_default_and_ends_it(office, desk, account):
    desk.do(CLERK, account, "make-a-plan", code="", instalments=5)
    plan, bill = account.payment_plans.get(), next_bill(office, account)

    with time_machine.travel("2026-01-20"):
        assert "Kept" in desk.page(account)
    with time_machine.travel("2026-02-22"):
        auditor = desk.client("Auditor")
        auditor.force_login(auditor.user)
        assert f"In default: ${bill.total + 155} cures it" in desk.page(plan)
    assert desk.do(CLERK, plan, "end-the-plan", reason="Asked to") == "The plan has ended."
    assert account.number in desk.client(CLERK).get(list_url(type(plan))).text


def test_a_clerk_uses_the_reconnect_order(desk, account):
    paid = {"amount": "175", "method": "cash", "reference": "R1"}

    said = desk.do(CLERK, account, "use-the-reconnect-order", **paid)

    assert said == "Took $175.00. $600.00 is on the plan."


def test_income_is_seen_only_with_its_own_permission(desk, account):
    guideline(account)
    desk.do(CLERK, account, "enrol-in-the-income-plan", size=2, monthly_income="1111.11")
    member = account.income_plans.get()
    desk.do(CLERK, member, "verify-income", size=2, monthly_income="1234.56")

    assert "1,234.56" in desk.client(CLERK).get(page_url(member)).text
    for record in (account, member, *account.notices.all()):
        assert "1,234.56" not in desk.page(record)
    said = desk.do(CLERK, member, "graduate", budget_amount="100.27")
    assert said == "On Graduate PIPP Plus at $81.00 a month."


def test_pledges_and_disputes_are_opened_and_closed(office, desk, account):
    pledge = {"programme": "heap", "agency": "<b>An agency</b>", "amount": "75"}
    for reference in ("V1", "V2"):
        desk.do(CLERK, account, "record-a-pledge", reference=reference, **pledge)
    desk.do(CLERK, account, "open-a-dispute", amount="20", subject="A leak")
    first, second = account.pledges.order_by("pk")
    assert "&lt;b&gt;An agency" in desk.page(account)

    desk.do(CLERK, first, "take-the-agencys-payment", not_for="Auditor")
    desk.do(CLERK, second, "mark-as-lapsed", reason="Withdrawn")
    desk.do(CLERK, account.disputes.get(), "resolve", resolution="No leak was found.")

    assert office.balance(account) == Decimal(700)
    assert "Pledged or in dispute" not in desk.page(account, "paying")


def test_daily_lapses_a_loaded_pledge_after_its_last_day(office, account):
    row = {"account": account.number, "date": "2026-01-10", "amount": 75, "reference": "V1"}
    office.load("pledges", [row | {"agency": "A", "program": "HEAP", "last_date": "2026-01-20"}])

    office.daily("2026-01-21")

    assert list(account.pledges.values_list("programme", "status")) == [("heap", "lapsed")]
