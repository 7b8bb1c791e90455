import re
from datetime import time

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from orders.operations.dispatch import schedule_order
from orders.operations.field import report_work
from orders.rules.orders import Obstacle
from tests.office import on
from tests.orders import kit
from tests.orders.screens import EARLIER, NOW, TODAY, Form, job_url, words

BOARD = "/admin/orders/order/board/"


@pytest.fixture
def dispatcher(office, staff):
    with time_machine.travel(NOW, tick=False):
        yield staff("Dispatcher")


def a_days_work(office, truck):
    account = office.open()

    def raised(kind, when=EARLIER):
        return kit.order_for(account, kind, when)

    def scheduled(kind, day, **more):
        return schedule_order(raised(kind), on(day), crew=truck, **kit.clerk_at(EARLIER), **more)

    work = {
        "overdue": raised("tariff-copy", "2026-02-02"),
        "emergency": raised("leak"),
        "waiting": raised("construction"),
        "returned": kit.turned_away(raised("tampering"), EARLIER, Obstacle.NOBODY_THERE),
        "left over": scheduled("relocation", EARLIER),
        "today": scheduled("read", TODAY, window=(time(8), time(12))),
        "tomorrow": scheduled("meter-test", "2026-03-11"),
    }
    order = work["today"]
    report_work(order, truck, kit.work(order, TODAY), version=order.version, actor="a", now=NOW)
    return work


def listed(response):
    """The orders' numbers under each heading, from the top."""
    parts = re.split(r"<h2>([^<]*)", response.text)[1:]
    found = {
        title.strip(): [int(key) for key in re.findall(r">Order (\d+),", body)]
        for title, body in zip(parts[::2], parts[1::2], strict=True)
    }
    return [(title, keys) for title, keys in found.items() if keys]


def test_the_board_puts_what_is_pressing_first_and_the_day_under_each_crew(office, dispatcher):
    key = {name: order.pk for name, order in a_days_work(office, kit.crew()).items()}

    response = dispatcher.get(BOARD)

    assert listed(response) == [
        ("Emergencies and overdue work", [key["emergency"], key["overdue"]]),
        ("Could not complete", [key["returned"]]),
        ("Truck 1", [key["left over"], key["today"]]),
        ("Waiting for a crew", [key["waiting"]]),
    ]
    for text in ("Nobody there", "Give the read of meter", "08:00–12:00", "Left from 2026-03-09"):
        assert text in words(response)
    tomorrow = dict(listed(dispatcher.get(BOARD, {"day": "2026-03-11"})))
    assert tomorrow["Truck 1"] == [key["tomorrow"]]
    assert listed(dispatcher.get(BOARD, {"day": "9999-12-31"})) == listed(response)


def test_more_work_takes_no_more_queries(office, dispatcher):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert dispatcher.get(BOARD).status_code == 200
        return len(captured)

    a_days_work(office, kit.crew())
    few = queries()
    for name in ("Truck 2", "Truck 3"):
        a_days_work(office, kit.crew(name))

    assert queries() == few


def test_scheduling_from_the_board_leads_back_to_the_same_day(office, dispatcher):
    order, truck = kit.order_for(office.open(), "read", TODAY), kit.crew()
    url = f"{job_url(order, 'schedule')}?board=2026-03-12"
    assert url in dispatcher.get(BOARD, {"day": "2026-03-12"}).text

    form = Form(dispatcher, url)
    form.send(day="2026-03-12", crew=truck.pk)

    assert listed(form.answer) == [("Truck 1", [order.pk])]


def test_the_board_is_for_those_who_may_see_crews_and_their_reports(office, dispatcher, staff):
    kit.order_for(office.open(), "read", TODAY)
    cashier = staff("Cashier")

    assert BOARD in dispatcher.get("/admin/").text
    assert BOARD not in cashier.get("/admin/").text
    assert cashier.get(BOARD).status_code == 403
    assert "/do/" not in staff("Auditor").get(BOARD).text
