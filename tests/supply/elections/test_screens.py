"""The programme as staff reach it, and the general jobs that must not get round it."""

import pytest
import time_machine

from accounts.models import Account
from accounts.operations.amendments import end_by_hand
from common.refusals import Refusal
from common.staff.sections import list_url, page_url
from orders.signals import service_turned_on
from supply.models import ApprovedSupplier, RateReview, SupplyElection
from supply.operations.expansion.reviews import review_rates
from tests.office import MGS_SE, by_clerk, on
from tests.orders.screens import NOW, REASON, TODAY, job, job_url, tab, words
from tests.supply.elections.kit import (
    HARBOR,
    UTILITY,
    add_the_other_rates,
    alerts,
    elect,
    set_up,
    shop,
    supplies,
)

CHANGE = "change-schedule-or-inputs"


@pytest.fixture(autouse=True)
def _today(office):
    with time_machine.travel(NOW):
        set_up(office)
        add_the_other_rates(office)
        yield


def test_the_general_jobs_point_to_the_programmes_own(office, staff):
    clerk, account, other = staff("Billing"), shop(office), shop(office, schedule="mgs")
    bare = office.open(**MGS_SE | {"main": "", "supply": ""})
    elect(account, HARBOR, TODAY)

    page = job(clerk, account, CHANGE).send(
        input_supply="third-party", input_main="off", supplier="Anyone", **REASON
    )
    assert page.count("has rules of its own") == 3
    assert "Use “Leave the" in job(clerk, account, CHANGE).send(schedule="mgs", **REASON)
    assert "Use “Put on the" in job(clerk, other, CHANGE).send(schedule="mgs-se", **REASON)
    with pytest.raises(Refusal, match="Leave the expansion rate"):
        end_by_hand(account, "delivery", end_date=on(TODAY), actor="clerk", reason="No")
    new = {"name": "A", "address": "1 Quay", "start_date": TODAY, "unmetered_usage": 500}
    page = job(clerk, Account, "open-an-account").send(schedule=f"{UTILITY} mgs-se", **new)
    assert "Use “Open an account on the expansion rate”" in page

    job(clerk, account, CHANGE).send(input_mdq=120, **REASON)
    job(clerk, bare, CHANGE).send(input_main="on", input_supply="company", **REASON)

    assert supplies(account) == [("2026-01-05", "company"), ("2026-04-01", HARBOR.supplier)]
    assert [span.inputs["mdq"] for span in account.spans.all()] == ["120", "120"]
    assert supplies(bare) == [("2026-01-05", "company")]


def test_an_account_is_opened_and_chooses_its_supply(office, staff):
    billing, desk = staff("Billing"), staff("Customer service")
    form = job(billing, Account, "open-on-the-expansion-rate")
    page = form.send(
        name="<b>Bakery</b>",
        address="1 Quay",
        start_date="2026-03-02",
        first_service="2026-03-02",
        location="off",
        anticipated_ccf=400,
        new_meter="M9",
        start_read=0,
    )
    assert "not 400" in page
    form.send(anticipated_ccf=8000)
    account = Account.objects.get()
    assert "Term ends 2036-03-02" in tab(desk, account, "supply")

    form = job(desk, account, "record-a-supply-election")
    assert "must sign the third-party" in form.send(choice="supplier:Harbor Gas")
    assert "starting 2026-04-01" in form.send(agreement_signed_on=TODAY, holds_title="on")
    assert "<b>Bakery</b>" in words(billing.get(list_url(SupplyElection)))
    election = SupplyElection.objects.get()
    assert billing.get(job_url(election, "withdraw")).status_code == 403
    assert "is withdrawn" in job(desk, election, "withdraw").send(**REASON)
    assert desk.get(job_url(ApprovedSupplier, "approve-a-supplier")).status_code == 403


def test_gas_supply_keeps_the_list_and_sees_to_defaults_and_rates(office, staff):
    desk, account = staff("Gas supply"), shop(office, HARBOR.supplier, start_date="2025-01-05")

    def do(target, slug, **values):
        return job(desk, target, slug).send(**values)

    assert "is approved" in do(
        ApprovedSupplier, "approve-a-supplier", name="N", agreement_date=TODAY
    )
    harbor = ApprovedSupplier.objects.get(supplier__name=HARBOR.supplier)
    assert "concerned: 1" in do(harbor, "take-off-the-list", end_date="2026-04-01", **REASON)
    assert "stays on the list" in do(harbor, "keep-on-the-list", **REASON)
    pdf = desk.get(f"{list_url(ApprovedSupplier)}list/{account.utility_id}/")
    assert pdf.content.startswith(b"%PDF")

    page = do(account, "record-a-suppliers-drop-form", reference="D-1", security=500)
    assert "Waiting for security" in page
    assert "$400.00" in do(
        account.supplier_drops.get(), "change-the-security", security=400, **REASON
    )
    assert "Withdrawn" in do(account.supplier_drops.get(), "withdraw", **REASON)
    assert "No supply" in do(account, "record-use-without-supply", **REASON)
    assert "Notice is given" in do(account.supply_lapses.get(), "give-notice-of-disconnection")
    assert "Settled" in do(account.supply_lapses.get(), "end", **REASON)

    service_turned_on.send(Account, account=account, **by_clerk(TODAY))
    assert len(alerts(account)) == 2
    assert "qualifies" in do(account, "put-on-the-expansion-rate", anticipated_ccf=9000)
    assert len(alerts(account)) == 1
    do(account, "correct-the-date-of-first-service", day="2020-01-01", **REASON)
    assert "2030-01-01" in tab(desk, account, "supply")
    assert "on 2026-04-10" in do(account, "leave-the-expansion-rate", notice_on=TODAY)
    assert "is withdrawn" in do(account, "withdraw-the-move-to-another-rate", **REASON)
    review_rates(account.utility, on(TODAY), "job")
    assert "No full year yet" in words(desk.get(page_url(RateReview.objects.get())))
