"""The go-ahead, as a crew's app asks for it."""

from datetime import datetime

import pytest

from orders.models import GoAhead, Hold, Order
from orders.operations.dispatch import schedule_order
from orders.operations.protections import accept_certificate, place_hold
from tests.api.kit import crew, disconnection
from tests.office import on
from tests.orders import kit
from tests.orders.arrears import under_order

MONDAY, TUESDAY, THURSDAY = "2026-07-06", "2026-07-07", "2026-07-09"
NO = {"code": "refused", "reasons": ["You may not go ahead."], "problems": {}}


@pytest.fixture
def go_to(time_machine):
    return lambda when: time_machine.move_to(kit.at(when), tick=False)


@pytest.fixture
def north(office, go_to):
    go_to(MONDAY)
    return crew("North")


@pytest.fixture
def order(office, north):
    return kit.assign(under_order(office)[1], MONDAY, north.crew)


def ask(caller, order):
    return caller.post(f"crew/orders/{order.pk}/go-ahead/", {"told": "an-adult"})


def seen(caller, order):
    return caller.get(f"crew/orders/{order.pk}/").json()


def hold_from_tuesday(order):
    """It leaves the order open, since Monday is still lawful."""
    days = {"first_day": on(TUESDAY), "last_day": on(TUESDAY)}
    place_hold(order.account, Hold.Kind.STAY, reason="A dispute", **kit.clerk_at(MONDAY, **days))


def test_a_go_ahead_lasts_fifteen_minutes_and_lets_the_order_be_completed(north, order, go_to):
    before = seen(north, order)
    assert (before["needs_go_ahead"], before["go_ahead"]) == (True, None)

    answer = ask(north, order)

    assert answer.status_code == 201
    assert datetime.fromisoformat(answer.json()["expires_at"]) == kit.at(f"{MONDAY} 10:15")
    assert seen(north, order)["go_ahead"] == answer.json()
    go_to(f"{MONDAY} 10:16")
    assert seen(north, order)["go_ahead"] is None
    done = north.report(before, "complete", done_at=kit.at(f"{MONDAY} 10:14").isoformat())
    assert done.json()["status"] == "completed"


def test_a_crew_hears_from_when_if_only_the_hour_is_wrong(north, order, go_to):
    go_to(f"{THURSDAY} 12:31")

    answer = ask(north, order)

    assert answer.status_code == 422
    assert answer.json()["reasons"] == ["You may not go ahead before Fri 2026-07-10 08:00."]
    assert datetime.fromisoformat(answer.json()["allowed_from"]) == kit.at("2026-07-10 08:00")


def test_a_crew_hears_neither_why_nor_until_when_an_account_is_protected(north, order, go_to):
    hold_from_tuesday(order)
    go_to(TUESDAY)

    assert ask(north, order).json() == NO
    assert not GoAhead.objects.exists()


def test_a_claim_is_refused_without_its_reason(north, order, go_to):
    schedule_order(order, on(MONDAY), offer=True, **kit.clerk_at(MONDAY))
    hold_from_tuesday(order)
    go_to(TUESDAY)

    assert north.post(f"crew/orders/{order.pk}/claim/").json() == NO


def test_a_certificate_shows_to_the_crew_only_as_a_cancellation(north, order):
    accept_certificate(order.account, patient="Lee", certifier="A nurse", **kit.clerk_at(MONDAY))

    answer = ask(north, order)

    assert (answer.status_code, answer.json()["current"]["status"]) == (409, "cancelled")
    assert "medical" not in (answer.text + north.get("crew/changes/").text).lower()


def test_a_shut_off_with_no_go_ahead_is_recorded_and_the_crew_is_told_to_call(north, order):
    answer = north.report(seen(north, order), "complete")

    assert answer.status_code == 422
    assert "Call the dispatcher before you leave" in answer.json()["reasons"][0]
    assert order.shutoffs.get().wrongful
    assert Order.objects.get(kind="reconnect").priority == "urgent"


def test_a_reconnection_that_is_barred_keeps_its_reason_from_the_crew(office, north):
    account = office.open()
    kit.do(account, "disconnect", MONDAY, ground="tampering")
    order = kit.assign(kit.order_for(account, "reconnect", MONDAY), MONDAY, north.crew)
    account.shutoffs.update(barred="clerk: A third bypass")
    order = seen(north, order)

    assert north.report(order, "move", status="on-site").json() == NO
    reasons = north.report(order, "complete", leak_test_passed=True).json()["reasons"]
    assert reasons == ["The work was not cleared to go ahead at that time."]


def test_only_a_disconnection_after_notice_needs_one(town):
    assert not town.north.get(f"crew/orders/{town.order['id']}/").json()["needs_go_ahead"]
    answer = town.north.report(town.order, "go-ahead", told="an-adult")
    assert "needs no go-ahead" in answer.json()["reasons"][0]

    order = disconnection(town)
    assert town.north.report(order, "go-ahead", told="nobody").status_code == 400
    assert town.north.report(order, "go-ahead", told="notice-posted").status_code == 201
