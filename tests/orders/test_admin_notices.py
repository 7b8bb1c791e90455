"""Alerts, letters, and payments that the bank sends back."""

import re
from html import unescape

import pytest
import time_machine

from accounts.models import Alert
from billing.models import Notice
from billing.operations.notices import customer_of, send_notice, tenants_of
from common.paper import Paragraph
from common.staff.sections import list_url, page_url
from tests import pdfs
from tests.arithmetic import with_ohio_tax
from tests.office import on
from tests.orders import kit
from tests.orders.screens import EARLIER, NOW, TODAY, job, job_url, words


@pytest.fixture
def clerk(office, staff):
    with time_machine.travel(NOW, tick=False):
        yield staff("Customer service")


def letter(account, day):
    to = [customer_of(account), tenants_of(account)]
    blocks = [Paragraph("Keep <b>clear</b> of the meter.")]
    return send_notice(account, "access", "Access to the meter", blocks, to=to, today=on(day))


def test_open_alerts_come_first_lead_to_their_record_and_close_with_a_note(office, clerk, staff):
    account = office.open()
    leak = kit.order_for(account, "leak", EARLIER)
    kit.order_for(office.open(), "leak", TODAY)
    older, newer = Alert.objects.order_by("pk")
    assert page_url(leak) in clerk.get(page_url(older)).text
    assert page_url(older) in clerk.get(page_url(account)).text
    assert staff("Cashier").get(job_url(newer, "close")).status_code == 403

    form = job(clerk, newer, "close")
    assert "required" in form.send()
    form.send(note="A crew is there")

    assert list(form.answer.context["cl"].result_list) == [older, newer]
    assert "customer-service: A crew is there" in words(clerk.get(page_url(newer)))


def test_a_notice_has_a_pdf_of_every_copy_and_takes_a_postmark(office, clerk, staff):
    account = office.open()
    notice, url = letter(account, EARLIER), list_url(Notice)
    tenants = notice.copies.get(role="tenants")

    assert page_url(notice) in clerk.get(page_url(account)).text
    assert "Access to the meter" in words(clerk.get(url))
    first, second = pdfs.pages(clerk.get(f"{url}{notice.pk}/pdf/").content)
    assert "Pat Example" in first
    assert "The residents" in second
    assert pdfs.pages(clerk.get(f"{url}{notice.pk}/pdf/{tenants.pk}/").content) == [second]
    assert staff("Dispatcher").get(f"{url}{notice.pk}/pdf/").status_code == 403

    form = job(clerk, notice, "record-a-postmark")
    assert "in the future" in form.send(postmark="2026-03-11")
    assert "Postmark 2026-03-10" in form.send(postmark=TODAY)
    assert "<b>clear" not in form.answer.text


def test_a_days_notices_make_one_print_file(office, clerk, staff):
    for name, day in (("First", TODAY), ("Second", TODAY), ("Yesterday's", EARLIER)):
        letter(office.open(name=name), day)
    form = job(clerk, Notice, "print-a-days-notices")

    def download(**options):
        assert "Letters 4" in form.send(**options)
        return unescape(re.search(r'href="([^"]*/print/[^"]*)', form.answer.text)[1])

    pages = pdfs.pages(clerk.get(download()).getvalue())
    assert [("First" in page, "Second" in page) for page in pages[::2]] == [(1, 0), (0, 1)]
    assert len(pages) == 4
    sheets = pdfs.pages(clerk.get(url := download(two_sided="on")).getvalue())
    assert (sheets[::2], sheets[1::2]) == (pages, [""] * 4)
    assert staff("Dispatcher").get(url).status_code == 403
    assert "No notice has that date" in form.send(day="2026-03-01")


@pytest.mark.parametrize(
    ("answers", "fee"),
    [
        ({"cause": "funds"}, with_ohio_tax(20)),
        ({"cause": "funds", "waiver": "The bank's mistake"}, 0),
        ({"cause": "other"}, 0),
    ],
)
def test_a_returned_payment_is_reversed_with_a_fee_only_for_want_of_funds(
    office, clerk, staff, answers, fee
):
    account = office.open(opening_balance=50)
    payment = office.pay(account, EARLIER, 50)
    assert clerk.get(job_url(payment, "returned-by-the-bank")).status_code == 403
    form = job(staff("Cashier"), payment, "returned-by-the-bank")

    assert "The bank returned it on 2026-03-10" in form.send(reason="R01", **answers)
    form.send()

    assert office.balance(account) == 50 + fee
