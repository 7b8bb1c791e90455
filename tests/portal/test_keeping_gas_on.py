"""Certificates sent online, and what stops a shut-off or restores the gas."""

import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from accounts.models import Alert
from billing.operations.payments import NewPayment, take_payment
from billing.operations.returns import return_payment
from billing.queries.arrangements import arrangement_of, billed_debt
from common.staff.sections import list_url, page_url
from orders.models import CertificateUpload, Shutoff
from orders.operations.cases import give_notice
from orders.operations.collections import raise_disconnections, send_further_notices
from orders.operations.uploads import MOST_BYTES
from orders.queries.guard import may_disconnect
from orders.queries.standing import account_standing
from orders.rules.guard import UNREAD_CERTIFICATE, Protection, Standing
from orders.rules.orders import OPEN, Ground
from tests.arithmetic import with_ohio_tax
from tests.office import by_clerk, on
from tests.orders import kit
from tests.orders.arrears import behind, certify, disconnect_order, ohio_verdict, shut_off
from tests.orders.screens import Form, job, picture, words
from tests.portal.kit import Visitor

MONDAY = "2026-07-06"
PDF = b"%PDF-1.4\nsecret diagnosis\nstartxref\n9\n%%EOF\n"
WHO = {"patient": "Sam Ill", "certifier": "Dr Lee", "certifier_phone": "555-0100"}


@pytest.fixture
def clock(time_machine, settings, tmp_path):
    settings.MEDIA_ROOT, settings.SESSION_COOKIE_AGE = tmp_path, 10**9
    return lambda when: time_machine.move_to(kit.at(when), tick=False)


def under_order(office):
    """As the daily round would leave it on Monday, at less cost."""
    account = behind(office)
    give_notice(account, Ground.NONPAYMENT, **by_clerk("2026-06-22"))
    return account, kit.order_for(account, "disconnect", MONDAY, ground="nonpayment")


def upload(visitor, content=PDF):
    file = SimpleUploadedFile("scan.pdf", content) if isinstance(content, bytes) else content
    return words(visitor.send("certificate", file=file, **WHO))


def sum_on_the_button(response):
    return Decimal(re.search(r"/pay/\?amount=([\d.]+)", response.text)[1])


def pay(account, day, amount, reference="WEB-1"):
    take_payment(NewPayment(account, on(day), Decimal(amount), reference, "card"), actor="web")
    return account.payments.get(reference=reference)


def reconnection(account):
    return account.orders.filter(kind="reconnect", status__in=OPEN).first()


def test_an_unread_certificate_holds_a_shut_off_but_rejections_end_that(office, staff, clock):
    account, order = under_order(office)
    clock(MONDAY)
    visitor, clerk = Visitor(account), staff("Customer service")
    assert "cannot read that file" in upload(visitor, b"<script>alert(1)</script>")
    assert "cannot read that file" in upload(visitor, PDF[:20])
    assert "too large" in upload(visitor, PDF + b" " * MOST_BYTES)
    assert kit.fresh(order).is_open

    assert "Your gas stays on while we read it" in upload(visitor)

    first = CertificateUpload.objects.get()
    assert kit.fresh(order).status == "cancelled"
    assert may_disconnect(account, Ground.NONPAYMENT, kit.at("2026-07-20")).first_moment is None
    assert "Sam" not in Alert.objects.get(closed_at=None).text
    assert "still reading" in upload(visitor, picture())
    assert "gas stays on while we read" in words(visitor.open("account"))

    clock("2026-07-10")
    job(clerk, first, "reject").send(reason="It is not signed.")
    letter = str(account.notices.latest("pk").stored_blocks)
    assert "only through Jul 13, 2026" in letter
    assert "not signed" not in letter
    assert "It is not signed." in words(visitor.open("certificate"))
    assert not Alert.objects.filter(closed_at=None).exists()
    assert "sent us that file before" in upload(visitor)
    upload(visitor, picture())
    job(clerk, CertificateUpload.objects.latest("pk"), "reject").send(reason="It is blank.")
    page = upload(visitor, picture("blue"))
    assert "call us today" in page
    assert "customer-service" not in page
    assert "shut off on or after Jul 14, 2026" in words(visitor.open("restore"))
    raise_disconnections(account.utility, on("2026-07-14"), "daily")
    assert disconnect_order(account)


def test_a_certificate_counts_from_its_receipt_and_stays_private(office, staff, clock):
    account, order = under_order(office)
    shut_off(order, MONDAY)
    clock("2026-07-27 15:29")
    visitor = Visitor(account)
    upload(visitor)
    sent = CertificateUpload.objects.get()
    assert reconnection(account) is None
    assert "back on by Mon 2026-07-27" in Alert.objects.get(about__contains="upload").text

    clock("2026-07-28")
    clerk, address = staff("Customer service"), f"{list_url(CertificateUpload)}{sent.pk}/file/"
    download = clerk.get(address)
    assert b"".join(download.streaming_content) == PDF
    assert download["Content-Disposition"].startswith("attachment")
    with sent.file.open() as stored:
        assert b"diagnosis" not in stored.read()
    biller = staff("Billing")
    assert {biller.get(each).status_code for each in (address, page_url(sent))} == {403}
    assert visitor.get(address).status_code == 302
    assert "Waiting" in words(clerk.get(list_url(CertificateUpload)))

    assert "runs through 2026-08-26" in job(clerk, sent, "accept").send()
    assert reconnection(account).due_at == account.utility.calendar.closing(on("2026-07-27"))
    certify(account, "2026-07-28")
    certify(account, "2026-07-28")
    assert "Another can begin on Jul 27, 2027" in upload(visitor, picture())


def test_an_unread_certificate_outweighs_a_landlords_request():
    unread = Protection(UNREAD_CERTIFICATE, on(MONDAY), None)
    standing = Standing(
        is_home=True, has_tenants=True, tenants_wait_until=on(MONDAY), protections=[unread]
    )

    verdict = ohio_verdict("customer-request", standing, "2026-07-20")

    assert (verdict.allowed, verdict.first_moment) == (False, None)


def test_exactly_the_sum_shown_restores_the_gas(office, clock):
    account, order = under_order(office)
    shut_off(order, MONDAY)
    clock("2026-07-07 12:31")
    visitor, bill = Visitor(account), office.bills(account)[0]
    visitor.send("dispute", bill=bill.pk, amount=bill.total, reason="All of it")
    assert "While your gas is off" in words(visitor.open("plan"))
    assert "must be paid first" in words(visitor.send("reconnect"))

    page = visitor.open("restore")

    assert sum_on_the_button(page) == bill.total + with_ohio_tax(40)
    assert "end of business on Jul 8, 2026" in words(page)
    pay(account, "2026-07-07", sum_on_the_button(page) - Decimal("0.01"))
    assert reconnection(account) is None
    pay(account, "2026-07-07", sum_on_the_button(visitor.open("restore")), "WEB-2")
    assert reconnection(account)
    assert "is due by Jul 8, 2026" in words(visitor.open("restore"))


def test_staff_notes_are_kept_back_and_a_free_reconnection_can_be_asked_for(office, clock):
    account = office.open()
    clock(MONDAY)
    visitor = Visitor(account)
    order = kit.order_for(account, "disconnect", MONDAY, ground="tampering")
    assert "tampering" not in words(visitor.open("account")) + words(visitor.open("restore"))
    assert "tampering" in account_standing(account, kit.at(MONDAY), for_staff=True).headline
    kit.complete(order, MONDAY, 1100)
    Shutoff.objects.update(barred="clerk: a known thief")

    page = words(visitor.open("restore")) + words(visitor.send("reconnect"))

    assert "We need to speak with you" in page
    assert not re.search("clerk|thief|for good", page)
    assert reconnection(account) is None

    other = office.open(address="2 Sample Street")
    kit.complete(kit.order_for(other, "disconnect", MONDAY, ground=Ground.REQUEST), MONDAY, 1100)
    visitor = Visitor(other, email="other@example.com")
    assert "Ask for a reconnection" in words(visitor.open("restore"))
    assert "A reconnection is ordered" in words(visitor.send("reconnect"))
    assert "ordered already" in words(visitor.send("reconnect"))


@pytest.fixture
def in_winter(office, clock):
    """Under notice from Monday 2026-01-26, for a bill of 500 Ccf."""
    office.price()
    account = office.open(start_date="2025-11-05")
    office.read_and_bill(account, {"2025-12-05": 1500, "2026-01-05": 1900})
    give_notice(account, Ground.NONPAYMENT, **by_clerk("2026-01-26"))
    clock("2026-01-27")
    return account


def test_the_seasons_order_takes_effect_when_it_is_paid_and_only_once(office, in_winter):
    account, visitor = in_winter, Visitor(in_winter)
    debt, notice = billed_debt(account), account.notices.get()
    assert f"on or after {notice.earliest_date:%b %-d, %Y}" in words(visitor.open("account"))
    assert sum_on_the_button(visitor.open("restore")) == notice.amount

    form = Form(visitor, visitor.url("seasons_order"))
    form.send(code="one-ninth")

    assert form.answer.redirect_chain[0][0].endswith("/pay/?amount=175.00")
    pay(account, "2026-01-27", 100)
    assert account.cases.get().status == "open"
    payment = pay(account, "2026-01-27", sum_on_the_button(visitor.open("restore")), "WEB-2")
    assert payment.amount == 75
    assert account.cases.get().status == "cured"
    assert account.payment_plans.get().arrears == debt - 175
    assert arrangement_of(account, on("2026-01-27")).behind == 0

    return_payment(payment, reason="Closed", insufficient_funds=False, **by_clerk("2026-01-27"))
    assert "cannot use this online" in words(visitor.send("seasons_order", code="one-sixth"))


def test_the_seasons_order_restores_the_gas(office, clock, in_winter):
    account = in_winter
    send_further_notices(account.utility, on("2026-02-09"), "daily")
    day = account.notices.latest("pk").earliest_date
    shut_off(kit.order_for(account, "disconnect", day, ground="nonpayment"), day)
    clock(day := day + timedelta(days=1))
    visitor = Visitor(account)
    assert "$211.00 now" in words(visitor.open("restore"))
    visitor.send("seasons_order", code="one-sixth")
    assert reconnection(account) is None

    pay(account, day, 175 + 36)

    assert reconnection(account)
    assert account.special_reconnections.get().fee_paid == 36
    assert arrangement_of(account, day).behind == 0
