"""A disconnection on the crew's page."""

import pytest

from orders.models import Hold, Order
from orders.operations.protections import place_hold
from tests.office import on
from tests.orders import kit
from tests.orders.arrears import under_order
from tests.orders.screens import Form, fitter, words

MONDAY = "2026-07-06"
ASK, LATE = "ask-for-the-go-ahead", "report-a-shut-off-already-made"


@pytest.fixture
def order(office, time_machine):
    time_machine.move_to(kit.at(MONDAY), tick=False)
    return kit.assign(under_order(office)[1], MONDAY, kit.crew())


@pytest.fixture
def phone(order):
    return fitter(order.crew)


@pytest.fixture
def go_to(time_machine):
    return lambda when: time_machine.move_to(kit.at(when), tick=False)


def url(order, slug=None):
    return f"/crew/orders/{order.pk}/" + (f"do/{slug}/" if slug else "")


def ask(phone, order):
    return Form(phone, url(order, ASK)).send(told="an-adult")


def test_completing_is_offered_only_while_a_go_ahead_holds(phone, order, go_to):
    page = phone.get(url(order))
    assert "No go-ahead yet" in words(page)
    assert url(order, "complete") not in page.text

    assert "Go ahead until 10:15 15 minutes left" in ask(phone, order)
    go_to(f"{MONDAY} 10:14:50")
    page = phone.get(url(order))
    assert url(order, "complete") in page.text
    assert '<meta http-equiv="refresh" content="11">' in page.text

    go_to(f"{MONDAY} 10:15:01")
    page = phone.get(url(order))
    assert "The go-ahead ran out at 10:15" in words(page)
    assert url(order, "complete") not in page.text
    assert "Go ahead until 10:30" in ask(phone, order)


def test_a_form_opened_in_time_is_good_though_it_is_sent_late(phone, order, go_to):
    go_to(f"{MONDAY} 10:00:20")
    ask(phone, order)
    form = Form(phone, url(order, "complete"))
    go_to(f"{MONDAY} 10:40")

    assert f"Order {order.pk} is completed" in form.send()
    shutoff = order.shutoffs.get()
    assert (shutoff.wrongful, shutoff.off_at) == (False, kit.at(f"{MONDAY} 10:00:20"))


@pytest.mark.parametrize(("clock", "is_wrongful"), [("10:15", False), ("10:16", True)])
def test_a_late_report_gets_through_and_is_judged_by_its_time(
    phone, order, go_to, clock, is_wrongful
):
    ask(phone, order)
    go_to(f"{MONDAY} 11:00")
    form = Form(phone, url(order, LATE))
    assert "This field is required" in form.send()

    page = form.send(done_at=f"{MONDAY}T{clock}")

    assert order.shutoffs.get().wrongful == is_wrongful
    assert ("Call the dispatcher before you leave" in page) == is_wrongful
    assert Order.objects.filter(kind="reconnect").exists() == is_wrongful


def test_a_refusal_gives_the_hour_and_never_the_reason(phone, order, go_to):
    go_to(f"{MONDAY} 07:30")
    assert "You may not go ahead before Mon 2026-07-06 08:00." in ask(phone, order)

    tuesday = {"first_day": on("2026-07-07"), "reason": "A dispute"}
    place_hold(order.account, Hold.Kind.STAY, **kit.clerk_at(MONDAY, **tuesday))
    go_to("2026-07-07")
    page = ask(phone, order)
    assert "You may not go ahead." in page
    assert not [word for word in ("stay", "dispute", "protects") if word in page]


def test_payment_at_the_door_calls_the_shut_off_off(phone, order):
    ask(phone, order)
    form = Form(phone, url(order, "take-a-payment"))
    assert "You cannot agree a payment plan" in words(form.page)

    page = form.send(amount=order.account.notices.get().amount, method="cash")

    assert "Do not shut the gas off This order is cancelled" in page
    assert "Go ahead until" not in page


def test_a_leak_near_a_mistyped_meter_needs_no_address(phone):
    form = Form(phone, "/crew/report/")
    assert "say where it is" in form.send(kind="leak", notes="Smell of gas.")

    form.send(meter="9")

    assert Order.objects.get(kind="leak").address == "Near meter 9"
