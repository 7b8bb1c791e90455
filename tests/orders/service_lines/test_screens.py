import pytest
import time_machine

from accounts.models import Account
from common.staff.sections import list_url, page_url
from orders.models import WorkAgreement
from tests import pdfs
from tests.orders.kit import at, complete, fresh, material
from tests.orders.screens import job, job_url, tab, words
from tests.orders.service_lines.kit import ASKED, ask, price_valve


@pytest.fixture
def clerk(office, staff):
    with time_machine.travel(at(ASKED), tick=False):
        yield staff("Customer service")


def printed(client, work):
    return pdfs.text(client.get(f"{list_url(WorkAgreement)}{work.pk}/pdf/").content)


def take_request(clerk, office, **values):
    job(clerk, WorkAgreement, "take-a-request").send(utility=office.open().utility_id, **values)
    return WorkAgreement.objects.get()


def test_a_valve_goes_from_request_to_refund(office, clerk, staff):
    home = office.open()
    assert "Waiting for an estimate" in job(clerk, home, "request-work").send()
    valve = WorkAgreement.objects.get()
    form = job(clerk, valve, "estimate-the-valve")
    assert "does not operate at 10 PSIG" in form.send(cost="900", scfh="250", lowest_psig="5")
    form.again().send(lowest_psig="25")
    assert "Deposit (50%) $450.00" in printed(clerk, valve)
    assert "$450.00 is due now" in job(clerk, valve, "record-the-signature").send(signed_by="Pat")
    assert "The work can be ordered" in job(clerk, valve, "take-a-payment").send()
    assert "$450.00" in words(clerk.get(list_url(WorkAgreement)))
    job(clerk, valve, "order-the-work").send(agreed_date=ASKED)
    complete(fresh(valve).order, ASKED, costs=[material(1, 400)])

    assert clerk.get(job_url(valve, "refund-the-credit")).status_code == 403
    assert "Refunded $30.05" in job(staff("Billing"), valve, "refund-the-credit").send(
        reference="7"
    )
    for account in (home, fresh(valve).invoice_account):
        assert str(valve) in tab(clerk, account, "field-work")


def test_a_lines_agreement_has_the_notice_to_later_owners(office, clerk):
    name = "Zoë #strong[Example] <b>"
    line = take_request(clerk, office, name=name, address="9 New Road")
    job(clerk, line, "estimate-the-line").send(cost="1000", months="3")
    text = printed(clerk, line)
    for wanted in (name, "3 of $333.33 or $333.34", "Notice to later owners", "Owner of the"):
        assert wanted in text
    job(clerk, line, "record-the-signature").send(signed_by=name)
    job(clerk, line, "order-the-work").send()
    complete(fresh(line).order, ASKED)
    assert "go out each month" in job(clerk, line, "start-the-payments-by-invoice").send()


def test_non_standard_work_is_estimated_and_called_off(office, clerk):
    who = {"name": "Village of Sample", "mailing_address": "1 Town Hall Square"}
    work = take_request(clerk, office, kind="non-standard", address="Mill Street", **who)
    job(clerk, work, "estimate-the-work").send(
        cost="14000", standard_cost="11000", required_by_authority="on"
    )
    assert "Estimated incremental cost $3,000.00" in printed(clerk, work)
    assert "is cancelled" in job(clerk, work, "turn-down-or-cancel").send(
        reason="Road plan dropped"
    )
    assert clerk.get(f"{list_url(WorkAgreement)}{work.pk}/pdf/").status_code == 404


def test_a_cashier_can_look_but_not_sign(office, staff):
    valve, cashier = price_valve(ask(office.open(), "excess-flow-valve"), 900), staff("Cashier")
    assert cashier.get(page_url(valve)).status_code == 200
    assert cashier.get(job_url(valve, "record-the-signature")).status_code == 403


def test_staff_open_an_account_for_invoices_only(office, staff):
    form = job(staff("Billing"), Account, "open-an-account-for-invoices-only")
    page = form.send(utility=office.open().utility_id, name="Village", address="1 Town Hall Square")
    assert f"Opened account {Account.objects.get(spans=None).number}" in page
