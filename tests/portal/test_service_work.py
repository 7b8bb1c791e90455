import re
from datetime import time
from decimal import Decimal

import pytest

from accounts.models import Alert, Premises
from accounts.operations.alerts import close_alerts
from orders.models import MainExtension, Order, WorkAgreement
from orders.operations.dispatch import schedule_order
from orders.operations.extensions.requests import give_estimate
from orders.operations.field import move_order
from orders.operations.service_lines.agreements import sign_agreement
from orders.operations.service_lines.estimates import estimate_valve
from orders.rules.orders import Status
from orders.rules.service_lines import Survey
from tests.office import RATE_20, by_clerk, on
from tests.orders.kit import apply, assign, clerk_at, complete, fresh, turned_away
from tests.portal.kit import Visitor, at
from tests.portal.service_kit import furnish

TODAY = "2026-03-10"
ESTIMATE = "/gas/ohio-gas/estimate/"
ROBIN = {"name": "Robin Newcomer", "email": "robin@example.com", "phone": "555-0100"}


@pytest.fixture
def account(office, time_machine):
    time_machine.move_to(at(TODAY, 13))
    return office.open()


def test_a_request_is_cancelled_by_its_owner_and_nobody_else(office, account):
    keys = furnish(office, account)
    pat, sam = Visitor(account), Visitor(office.open(name="Sam"), email="sam@example.com")
    for kind in ("order", "agreement", "web_request"):
        assert sam.post(sam.url(f"cancel_{kind}", keys[kind])).status_code == 404
        assert "Closed without going ahead" in pat.send(f"cancel_{kind}", keys[kind]).text
    assert pat.open("service").text.count("In progress") == 1
    assert Alert.objects.filter(closed_at=None).count() == 1


def test_a_meter_test_is_priced_from_the_book_and_followed_to_its_result(account):
    pat = Visitor(account)
    assert "This test is free" in pat.open("meter_test").text
    pat.send("meter_test", attends="on")
    assert "still open" in pat.send("meter_test").text
    order = Order.objects.get()
    turned_away(order, TODAY, "nobody-there")
    assert "could not get to the meter" in pat.open("order", order.pk).text
    schedule_order(order, on("2026-03-12"), window=(time(8), time(12, 30)), **clerk_at(TODAY))
    assert "Mar 12, 2026, between 8:00 a.m. and 12:30 p.m." in pat.open("order", order.pk).text

    order = assign(order, TODAY)
    seen = {"version": order.version, "done_at": at(TODAY, 14)}
    move_order(order, order.crew, Status.EN_ROUTE, **seen, **clerk_at(TODAY))
    assert "call us" in pat.send("cancel_order", order.pk).text
    complete(fresh(order), TODAY, 1200, error_percent=1, notes="A rude dog")
    page = pat.open("order", order.pk).text
    assert "Your meter is accurate" in page
    assert not re.search("rude|clerk|fitter|Truck", page)
    # $40.00 on Sheet 5, and 4.9869% of it, $1.99, on Sheet 11.
    assert "you pay $41.99 with tax" in pat.open("meter_test").text


def test_a_valve_is_followed_and_cannot_be_cancelled_online_once_signed(account):
    pat = Visitor(account)
    assert "50% of the estimate" in pat.open("valve").text
    pat.send("valve")
    assert "under way" in pat.send("valve").text
    valve, survey = WorkAgreement.objects.get(), Survey(scfh=300, lowest_psig=Decimal(20))
    estimate_valve(valve, Decimal(900), survey, **by_clerk(TODAY))
    assert "pay $450.00 before" in pat.open("agreement", valve.pk).text
    sign_agreement(valve, signed_by="Pat Example", **by_clerk(TODAY))
    assert "call us" in pat.send("cancel_agreement", valve.pk).text
    assert "$450.00 is still to pay" in pat.open("agreement", valve.pk).text


def test_asking_for_a_line_reads_the_same_whatever_is_known_of_the_address(account):
    answers = [
        Visitor().send(ESTIMATE, **ROBIN, kind="line", address=address)
        for address in ("9 New Road", "9 New Road", "1 Sample Street")
    ]
    assert (
        len({re.sub(r"\d (New Road|Sample Street)|[0-9a-f]{40}", "", a.text) for a in answers}) == 1
    )
    assert (WorkAgreement.objects.count(), Premises.objects.count()) == (1, 2)
    assert Alert.objects.filter(text__contains="robin@example.com").count() == 3
    assert "Closed without" in Visitor().send(f"{answers[1].request['PATH_INFO']}cancel/").text
    assert WorkAgreement.objects.get().stage == "requested"


def test_a_strangers_link_stops_following_a_line_that_an_application_takes_over(account):
    taken, known = (
        Visitor().send(ESTIMATE, **ROBIN, kind="line", address=address).request["PATH_INFO"]
        for address in ("9 New Road", "1 Sample Street")
    )
    application = apply(TODAY, "2026-06-01", needs_line=True)
    assert WorkAgreement.objects.get().application == application
    close_alerts(Alert.objects.all(), resolution="Rang them.", now=at(TODAY))

    pages = [Visitor().open(link).text for link in (taken, known)]
    assert "call us for the latest" in pages[0]
    assert "Estimate ready" not in pages[0]
    assert len({re.sub(r"\d (New Road|Sample Street)|[0-9a-f]{40}", "", p) for p in pages}) == 1
    assert "cannot be changed" in Visitor().send(f"{taken}cancel/").text


def test_a_main_is_estimated_and_withdrawn(account):
    pat = Visitor(account)
    answer = pat.send("own_estimate", kind="main", address="3 Farm Road")
    assert "estimate by Apr 9, 2026" in answer.text
    link, extension = answer.request["PATH_INFO"], MainExtension.objects.get()
    give_estimate(extension, Decimal(400), Decimal(8000), **by_clerk(TODAY))
    # The first 100 of 400 feet are free.
    assert "$6,000.00 is left" in pat.open(link).text
    pat.send(f"{link}cancel/")
    assert fresh(extension).stage == "withdrawn"


def test_what_the_book_does_not_offer_is_neither_shown_nor_taken(office):
    plant = Visitor(office.open(**RATE_20))
    assert not re.search("Test my meter|valve|Get gas|gas supply", plant.open("service").text)
    for name in ("meter_test", "valve", "own_estimate", "choose_supply", "undo_supply"):
        assert "Please call us" in plant.send(name, kind="line", address="3 Farm Road").text
    assert (Order.objects.count(), WorkAgreement.objects.count()) == (0, 0)
