"""The screens that move money. Each is refused to the wrong role, and is safe to send twice."""

import uuid
from decimal import Decimal

import pytest
import time_machine
from django.contrib.messages import get_messages

from accounts.models import Account, Event, Read
from billing.models import Posting
from common.staff.sections import list_url, page_url, record_url
from tests.arithmetic import ohio_bill, with_ohio_tax
from tests.journeys.money import billed, to_come, totals, twelfths

SHOP = {"class": "commercial", "customer_number": "C1"}
REASON = {"reason": "The customer rang"}


def records():
    return [model.objects.count() for model in (Posting, Event, Read)]


class Desk:
    def __init__(self, staff):
        self._staff, self._clients = staff, {}

    def client(self, role):
        if role not in self._clients:
            self._clients[role] = self._staff(role)
        return self._clients[role]

    def url(self, record, job):
        return f"{list_url(type(record))}{record.pk}/do/{job}/"

    def do(self, role, record, job, *, not_for="Cashier", **values):
        """Sends the form as it is offered, with these values. Returns what the screen says."""
        client, url = self.client(role), self.url(record, job)
        form = client.get(url).context["job"]
        offered = {
            field.name: field.value() for field in form if field.value() not in (None, False)
        }
        sent, before = offered | values, records()
        assert self.client(not_for).post(url, sent).status_code == 403
        assert records() == before

        response = client.post(url, sent)
        assert response.status_code == 302, response.context["job"].errors
        *_, said = get_messages(response.wsgi_request)

        after = records()
        assert client.post(url, sent).status_code in (200, 302)
        assert records() == after
        return str(said)

    def refusal(self, role, record, job, **values):
        before = records()
        response = self.client(role).post(self.url(record, job), {"token": uuid.uuid4(), **values})
        assert records() == before
        return response.context["job"].errors.as_text()

    def page(self, record, tab=""):
        url = f"{record_url(record)}tab/{tab}/" if tab else page_url(record)
        return self.client("Auditor").get(url).text


@pytest.fixture
def desk(office, staff):
    with time_machine.travel("2026-03-10 15:00 +00:00"):
        yield Desk(staff)


def test_a_cashier_takes_and_reverses_a_payment(office, desk):
    account = billed(office, 100)
    check = {"amount": "40.00", "method": "check", "reference": "<b>1001", "day": "2026-03-09"}
    take = ("Cashier", account, "take-a-payment")

    desk.do(*take, not_for="Billing", amount="10.00", method="cash")
    assert desk.do(*take, not_for="Auditor", **check) == "Took $40.00, reference <b>1001."
    assert office.balance(account) == ohio_bill(100) - 50
    assert "of $40.00" in desk.refusal(*take, **check | {"amount": "41.00"})
    assert "in the future" in desk.refusal(*take, **check | {"day": "2026-03-11"})

    payment = account.payments.get(amount=40)
    desk.do("Cashier", payment, "reverse-a-mistaken-payment", not_for="Customer service", **REASON)

    assert office.balance(account) == ohio_bill(100) - 10
    assert "was reversed" in desk.refusal(*take, **check)
    page = desk.page(payment)
    assert "Reversed on 2026-03-10 by cashier: The customer rang" in page
    assert "<b>1001" not in page


def test_billing_adjusts_charges_a_fee_reverses_it_and_refunds(office, desk):
    account = office.open()
    credit = {"direction": "credit", "amount": "30.00", "description": "Goodwill"}
    assert "reason" in desk.refusal("Billing", account, "adjust-the-balance", **credit)

    desk.do("Billing", account, "adjust-the-balance", **credit, **REASON)
    desk.do("Billing", account, "charge-a-fee", code="bad-check", **REASON)
    assert office.balance(account) == with_ohio_tax(20) - 30
    desk.do("Billing", account.postings.get(kind="fee"), "reverse", **REASON)
    said = desk.do("Billing", account, "refund-the-credit", amount="12.00", reference="7710")

    assert (said, office.balance(account)) == ("Refunded $12.00.", -18)


def test_billing_transfers_a_shops_debt_but_not_a_homes(office, desk):
    shop, other = office.open(**SHOP, opening_balance=75), office.open(**SHOP)
    home = office.open(customer_number="C1", opening_balance=20)
    job, values = "transfer-what-is-past-due", {"other": other.number, **REASON}

    assert "is residential" in desk.refusal("Billing", home, job, **values)
    assert "another account" in desk.refusal("Billing", other, job, **values)
    desk.do("Billing", shop, job, **values)

    assert [office.balance(each) for each in (shop, other, home)] == [0, 75, 20]


def test_a_move_goes_from_the_stop_to_a_write_off_and_the_next_occupant(office, desk):
    last = billed(office, 100)
    read = f"read_{office.meter(last).pk}"
    stop = ("Customer service", last, "stop-service-without-a-visit")
    assert "asked for an actual" in desk.refusal(*stop, day="2026-03-01", actual_requested="on")

    assert "The next run issues" in desk.do(*stop, day="2026-03-01", **{read: "1170"})
    desk.do("Billing", last, "bill-now", not_for="Customer service")
    desk.do("Billing", last, "write-off-the-debt", not_for="Customer service", **REASON)
    desk.do("Billing", last, "start-service-for-the-next-occupant", name="Next Example")

    assert (totals(office, last), office.balance(last)) == ([ohio_bill(100), ohio_bill(70)], 0)
    account = Account.objects.get(customer__name="Next Example")
    assert office.stored_read(account, "2026-03-10").value == 1170


def test_billing_rebills_and_corrects_reads(office, desk):
    account = billed(office, 100, 80)
    office.price("0.5000", "2026-03-01")

    desk.do("Billing", office.bills(account)[1], "cancel-and-rebill", reprice="on", **REASON)
    read = office.stored_read(account, "2026-03-05")
    said = desk.do("Billing", read, "correct-the-read", value="1160", **REASON)

    assert totals(office, account) == [ohio_bill(100), ohio_bill(60, "0.5")]
    assert f"${ohio_bill(80, '0.5') - ohio_bill(60, '0.5')} less" in said
    desk.do("Billing", office.stored_read(account, "2026-02-05"), "discard-the-read", **REASON)
    assert [bill.estimated for bill in office.bills(account)] == [True, False]


def test_billing_back_bills_a_meter_and_exchanges_it(office, desk):
    account = billed(office, 80)
    meter, short = office.meter(account), ohio_bill(100) - ohio_bill(80)
    slow = {"direction": "slow", "percent": "20", "since": "2026-01-05", "until": "2026-02-05"}

    desk.do("Billing", meter, "back-bill-a-fast-or-slow-meter", **slow, **REASON)
    desk.do("Billing", meter, "correct-the-multiplier", multiplier="2", theft="on", **REASON)
    new = {"meter": meter.number, "last_read": "1150", "new_meter": "NEW", "start_read": "0"}
    desk.do("Billing", account, "exchange-the-meter", not_for="Customer service", **new, **REASON)

    assert (totals(office, account), to_come(account)) == ([ohio_bill(200)], twelfths(short))
    assert "20% slow" in desk.page(meter)
    assert f"${short}" in desk.page(account)
    assert office.meter(account).number == "NEW"


def test_customer_service_starts_and_ends_budget_billing(office, desk):
    account = billed(office, meter="", unmetered_usage=100)

    said = desk.do("Customer service", account, "join-budget-billing")
    office.bill("2026-03-10")
    desk.do("Customer service", account, "leave-budget-billing")

    assert said == "On budget billing at $92.00 a month."
    assert account.postings.latest("pk").amount == 2 * (Decimal("91.66") - 92)
