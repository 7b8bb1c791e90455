from datetime import datetime
from pathlib import Path

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from orders.models import FieldReport, Order, Photo
from orders.operations.collections import give_notices, raise_disconnections
from tests.api.kit import CUSTOMER, TODAY, company, now, picture, raise_order
from tests.arithmetic import ohio_bill
from tests.installation import race
from tests.office import on
from tests.orders.arrears import behind
from tests.orders.kit import assign, order_for

READS = [{"meter": "M-00417", "read": "1190"}]


def reassign(town, crew="South"):
    return town.boss.do(f"orders/{town.order['id']}/schedule/", date=TODAY, crew=crew)


def test_a_crew_is_briefed_on_its_own_order_and_told_of_money_only_to_collect_it(town):
    collection = raise_order(town.boss, town.account, "field-collection", offer=True)
    response = town.north.get("crew/orders/")
    read, offered = response.json()["results"]
    assert read["briefing"]["contact_name"] == CUSTOMER["name"]
    assert offered["briefing"]["contact_name"] == ""
    assert CUSTOMER["email"] not in response.text
    assert str(ohio_bill(100)) not in response.text
    claimed = town.north.report(collection, "claim").json()
    assert claimed["briefing"]["amount_to_collect"] == str(ohio_bill(100))


def test_more_orders_take_no_more_queries_and_each_has_its_own_briefing(town, office, clock):
    def add_orders():
        debtor = behind(office)
        give_notices(debtor.utility, on("2026-06-22"), "daily")
        raise_disconnections(debtor.utility, on(day), "daily")
        order_for(debtor, "field-collection", day)
        order_for(debtor, "meter-test", day)
        for order in debtor.orders.all():
            assign(order, day, town.north.crew)
        return debtor

    def count(get, path):
        get(path)  # The first request fills caches.
        with CaptureQueriesContext(connection) as queries:
            assert get(path).status_code == 200
        return len(queries)

    def counts():
        lists = [count(town.north.get, path) for path in ("crew/orders/", "crew/changes/")]
        return [*lists, count(phone.get, reverse("crew:today"))]

    day, phone = "2026-07-06", Client()
    clock(day)
    phone.force_login(town.north.crew.members.get())
    debtors = [add_orders()]
    few = counts()
    debtors += [add_orders(), add_orders()]
    assert counts() == few
    assert max(few) <= 25, few

    told = {e["id"]: e["briefing"] for e in town.north.get("crew/orders/").json()["results"]}
    for debtor in debtors:
        briefing = told[debtor.orders.get(kind="disconnect").pk]
        assert [each["number"] for each in briefing["meters"]] == [office.meter(debtor).number]
        assert briefing["amount_to_collect"] == str(ohio_bill(100))


def test_a_job_queued_without_signal_keeps_the_times_at_which_it_was_done(town, clock):
    clock("2026-03-11")
    done_at = f"{TODAY}T16:30:00-04:00"
    for status in ("en-route", "on-site"):
        assert town.north.report(town.order, "move", status=status, done_at=done_at).json()["yours"]
    done = town.north.report(town.order, "complete", reads=READS, done_at=done_at).json()
    assert (done["status"], done["briefing"]["contact_name"]) == ("completed", "")
    assert Order.objects.get().done_at == datetime.fromisoformat(done_at)
    assert town.boss.get("reads/", since=TODAY).json()["results"][0]["date"] == TODAY


def test_a_time_without_an_offset_is_not_guessed_at(town):
    response = town.north.report(town.order, "move", status="on-site", done_at=f"{TODAY}T10:00")
    assert list(response.json()["problems"]) == ["done_at"]


def test_a_cursor_brings_only_what_changed(town):
    cursor = town.north.get("crew/changes/").json()["cursor"]
    assert town.north.get("crew/changes/", cursor=cursor).json()["changed"] == []
    new = raise_order(town.boss, town.account, "meter-test", crew="North")
    reassign(town)
    changes = town.north.get("crew/changes/", cursor=cursor).json()
    assert [each["id"] for each in changes["changed"]] == [new["id"]]
    assert changes["removed"] == [town.order["id"]]
    assert town.south.get("crew/changes/", cursor=cursor).status_code == 400


def test_an_order_that_the_office_changed_comes_back_as_it_now_is(town):
    changed = reassign(town, "North")
    response = town.north.report(town.order, "move", status="en-route")
    assert (response.status_code, response.json()["order"]["version"]) == (409, changed["version"])


def test_work_on_an_order_since_given_away_is_kept_once_and_nothing_is_told(town):
    changed = reassign(town)
    first, again = (town.north.report(town.order, "complete", "k", reads=READS) for _ in range(2))
    report = FieldReport.objects.get()
    assert (again.status_code, again.content) == (409, first.content)
    assert first.json() == {
        "code": "conflict",
        "reasons": ["The order is not this crew's, or is no longer."],
        "problems": {},
        "current": {key: changed[key] for key in ("id", "status", "version")} | {"yours": False},
        "report": report.pk,
    }
    assert report.work.reads == {"M-00417": 1190}


def test_work_that_a_rule_refuses_is_kept_too(town):
    response = town.north.report(town.order, "complete", notes="Dial fogged")
    assert (response.status_code, response.json()["order"]["status"]) == (422, "assigned")
    assert FieldReport.objects.get(pk=response.json()["report"]).work.notes == "Dial fogged"


def test_money_in_hand_is_posted_though_the_order_was_cancelled(town, office):
    town.boss.do(f"orders/{town.order['id']}/cancel/", reason="Not needed")
    paid = town.north.report(town.order, "payments", amount="30", method="cash", reference="R7")
    assert (paid.status_code, paid.json()["amount"]) == (201, "30.00")
    assert office.balance(town.account) == ohio_bill(100) - 30


def test_a_photo_is_checked_kept_once_and_served_only_through_its_order(town):
    north, order = town.north, town.order
    photo = north.upload(order, key="k").json()["id"]
    assert north.upload(order, key="k")["Idempotent-Replayed"] == "true"
    assert north.upload(order, picture("red"), "k").json()["code"] == "key_reused"
    assert north.upload(order, b"<svg onload=x>").status_code == 422
    assert north.upload(order, bytes(11 * 2**20)).status_code == 413
    assert Photo.objects.count() == 1
    path = f"orders/{order['id']}/photos/{photo}/"
    assert north.get(f"crew/{path}").getvalue() == town.boss.get(path).getvalue() == picture()
    other = raise_order(town.boss, town.account, "meter-test", crew="South")
    assert town.south.get(f"crew/orders/{other['id']}/photos/{photo}/").status_code == 404
    reassign(town)
    assert north.get(f"crew/{path}").status_code == 404
    Path(Photo.objects.get().file.path).unlink()
    assert town.boss.get(path).status_code == 404


def test_a_route_gives_no_names_and_each_read_has_a_result(town, office):
    path, elsewhere = f"crew/routes/{town.route.pk}/", office.meter(office.open()).number
    assert town.north.get(path).json()["stops"] == [
        {"address": CUSTOMER["address"], "meter": town.meter, "dials": 4, "unit": "ccf"}
    ]
    read = {**READS[0], "done_at": now()}
    reads = [{**read, "meter": elsewhere}, READS[0], read]
    results = town.north.do(f"{path}reads/", reads=reads)["results"]
    assert [each["result"] for each in results] == ["refused", "refused", "added"]


def test_tampering_is_reported_with_the_shutoff_that_the_crew_made(town):
    found = {"meter": town.meter, "notes": "Bypass", "shut_off": True, "read": "1190"}
    order = town.south.do("crew/findings/", kind="tampering", done_at=now(), **found)
    assert Order.objects.get(pk=order["id"]).account == town.account
    assert town.account.shutoffs.get().ground == "tampering"


@pytest.mark.parametrize(
    "found",
    [
        {"meter": "M-0041"},
        {"meter": "M-00417", "shut_off": True, "read": "123456"},
        {"address": "Main and Third", "shut_off": True, "read": "1"},
    ],
)
def test_a_leak_is_raised_though_its_meter_or_read_is_wrong(town, found):
    order = town.south.do("crew/findings/", kind="leak", notes="Smell", done_at=now(), **found)
    assert order["priority"] == "emergency"
    assert found.get("read", found.get("meter")) in Order.objects.get(pk=order["id"]).instructions


def test_of_two_crews_that_race_for_an_order_one_wins(installation):
    town = company(installation)
    for _ in range(4):
        order = raise_order(town.boss, town.account, "leak", offer=True)
        crews = (town.north, town.south)
        answers = race(*[lambda c=c, order=order: c.report(order, "claim") for c in crews])
        statuses = [each.status_code for each in answers]
        assert sorted(statuses) == [200, 409]
        stored = Order.objects.get(pk=order["id"])
        assert stored.crew == crews[statuses.index(200)].crew
        assert stored.events.filter(status="assigned").count() == 1
        assert CUSTOMER["address"] not in answers[statuses.index(409)].text
