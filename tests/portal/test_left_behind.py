"""A login that holds only the account that the customer has moved away from."""

from types import SimpleNamespace

import pytest

from billing.operations.notices import send_notice
from common.paper import Details
from orders.models import StopRequest
from orders.operations.applications import decide_application
from orders.queries.stops import open_stop_request
from portal.models import WebRequest
from tests.office import on
from tests.orders.kit import assign, clerk_at, complete, fresh, start_order
from tests.portal.kit import Visitor, at
from tests.portal.walk import routes

TODAY, NEW = "2026-03-10", "7 Next Lane"


@pytest.fixture
def move(office, time_machine):
    time_machine.move_to(at(TODAY))
    office.price()
    account = office.open()
    office.open(name="Sam Seller", address=NEW)
    office.read_and_bill(account, {"2026-02-04": 1100})
    office.pay(account, "2026-02-10", office.bills(account)[0].total)
    pat, ex = Visitor(account), Visitor(account, email="ex@example.com")
    pat.send("move", date="2026-03-17", address=NEW, start_date="2026-03-16", forward_mail="on")
    web = WebRequest.objects.get()
    application = decide_application(web.application, **clerk_at(TODAY))
    time_machine.move_to(at("2026-03-17", 20))
    complete(assign(start_order(application), "2026-03-16"), "2026-03-16", 1200)
    complete(assign(open_stop_request(account), "2026-03-17"), "2026-03-17", 1200)
    return SimpleNamespace(account=fresh(account), pat=pat, ex=ex, web=web)


def is_pdf(response):
    return response["Content-Type"] == "application/pdf"


def test_the_request_to_move_is_not_shown(move):
    assert NEW not in move.ex.open("service").text
    for name in ("web_request", "cancel_web_request"):
        assert move.ex.get(move.ex.url(name, move.web.pk)).status_code == 404
    assert NEW in move.pat.open("web_request", move.web.pk).text

    move.pat.user.accesses.exclude(account=move.account).delete()
    assert NEW in move.pat.open("service").text


def test_a_request_to_stop_that_a_later_one_overtook_names_no_address(move):
    first, later = (StopRequest.objects.get(account=move.account) for _ in range(2))
    later.pk = None
    later.save()

    for each in (first, later):
        assert NEW not in move.ex.open("stop_request", each.pk).text


def test_a_forwarded_bill_is_shown_without_its_address_and_has_no_pdf(office, move):
    office.bill("2026-03-17")
    earlier, final = office.bills(move.account)
    assert (final.final, final.mailing_address) == (True, NEW)

    page = move.ex.open("bill", final.pk).text
    assert NEW not in page
    assert "Final gas bill" in page
    assert "Download the PDF" not in page
    assert "address is left out" in move.ex.open("bill_pdf", final.pk).text
    assert is_pdf(move.ex.open("bill_pdf", earlier.pk))
    assert NEW in move.pat.open("bill", final.pk).text
    assert is_pdf(move.pat.open("bill_pdf", final.pk))


def test_so_is_a_forwarded_letter(move):
    blocks = [Details({"Billing address": NEW, "Deposit": "$80.00"})]
    letter = send_notice(move.account, "deposit-receipt", "Receipt", blocks, today=on("2026-03-17"))

    page = move.ex.open("notice", letter.pk).text
    assert NEW not in page
    assert "$80.00" in page
    assert "address is left out" in move.ex.open("notice_pdf", letter.pk).text
    assert NEW in move.pat.open("notice", letter.pk).text
    assert is_pdf(move.pat.open("notice_pdf", letter.pk))


def test_no_other_page_names_the_address(move):
    for name, parameters in routes():
        if parameters == ("account",):
            response = move.ex.get(move.ex.url(name), follow=True)
            assert NEW.encode() not in response.getvalue(), name
