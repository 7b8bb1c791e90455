"""Home and the menu."""

import html
import re
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.contrib import admin
from django.contrib.auth.models import Group
from django.core.cache import cache

from accounts.operations.alerts import raise_alert
from billing.operations.runs import start_run
from billing.operations.service import stop_service
from gasworks import tasks
from gasworks.desk import surveys
from orders.models import MedicalCertificate, Order
from tests.office import MGS_SE, RATE_20, by_clerk
from tests.orders.kit import at


@pytest.fixture(autouse=True)
def _late_on_the_tenth_of_march(time_machine):
    """It is already the eleventh in UTC."""
    time_machine.move_to(at("2026-03-10 23:00"))
    yield
    cache.clear()


def tiles(client):
    page = client.get("/admin/").context
    return {tile.title: tile for tile in page["waiting"] + page["clear"]}


def charts(client, **query):
    panels = client.get("/admin/", query).context["panels"]
    return [{bar.label: bar.value for bar in each.chart.bars if bar.value} for each in panels]


def order(account, kind, due, status="scheduled"):
    return Order.objects.create(
        utility=account.utility, kind=kind, status=status, requested_at=at(due), due_at=at(due)
    )


def certificate(account, last_day):
    first_day = date.fromisoformat(last_day) - timedelta(days=29)
    return MedicalCertificate.objects.create(
        account=account, received_at=at(first_day), first_day=first_day, last_day=last_day
    )


def test_each_count_leads_to_exactly_its_rows(office, staff, django_assert_max_num_queries):
    office.price()
    misread, gone, going, staying = (office.open() for _ in range(4))
    unpriced = office.open(**MGS_SE | {"supply": "company", "mdq": 50})
    office.read(misread, {"2026-02-04": 900})
    office.read(unpriced, {"2026-02-04": 1100})
    for account in (gone, going, staying):
        office.pay(account, "2026-01-20", "500.00")
    office.read(gone, {"2026-02-04": 1010})
    stop_service(gone, date(2026, 2, 4), **by_clerk("2026-02-04"))
    office.bill("2026-02-04")
    office.read(going, {"2026-02-06": 1010})
    stop_service(going, date(2026, 2, 6), **by_clerk("2026-02-06"))
    run = start_run(date(2026, 3, 10), actor="clerk")
    order(staying, "reconnect", "2026-03-01", "completed")
    late = order(staying, "disconnect", "2026-03-10 22:00")
    promised = order(staying, "reconnect", "2026-03-11")
    ending = certificate(staying, "2026-03-10")
    certificate(misread, "2026-03-09"), certificate(gone, "2026-03-18")
    certificate(going, "2026-03-12"), certificate(going, "2026-04-11")
    for key in ("heat-floor:1", "other"):
        raise_alert(gone.utility, "Look", "At this", key=key, now=at("2026-03-10"))
    alerts = list(gone.utility.alerts.order_by("pk"))
    expected = {
        "Gas quality alerts": alerts[:1],
        "Open alerts": alerts,
        "Reconnection deadlines": [promised],
        "Overdue orders": [late],
        "Pending shut-offs": [late],
        "Held reads": [misread.exceptions.get()],
        "Unbilled accounts": [unpriced.exceptions.get()],
        "Unfinished runs": [run],
        "Expiring certificates": [ending],
        "Refunds due": [gone],
    }

    client = staff("Administrator")
    shown = tiles(client)
    assert shown.pop("Prices missing").length == 1
    for title, tile in shown.items():
        rows = client.get(tile.url).context["cl"].result_list
        assert set(rows) == set(expected.get(title, ())), title
        assert tile.length == len(rows), title

    # Seventeen, and two for each utility.
    with django_assert_max_num_queries(17 + 2 * 2):
        page = client.get("/admin/")
    assert "Under way" in page.text
    assert "Tuesday 10 March 2026" in page.text


def test_a_missing_price_is_named_until_it_is_entered(office, staff):
    office.open(cycle="1", start_date="2026-03-02")
    office.price("0.5", series="expected_gas_cost")
    office.price("0.01", series="refund_adjustment")
    office.price("0.01", series="actual_adjustment")
    office.open(**MGS_SE, mdq=50)
    office.open(**MGS_SE | {"supply": "company", "mdq": 50, "gas_cost": "0.7"})
    plant = office.open(**RATE_20)
    terms = {"inputs": {"rider_a": True}, "negotiated": {}, "may_exceed": [], "relief": {}}
    plant.stipulations.create(schedule="rate-20", start_date="2026-02-01", charged_once=[], **terms)
    client = staff("Rates")

    page = client.get(tiles(client)["Prices missing"].url)
    assert [(row[2], str(row[3])) for row in page.context["sections"][1].rows] == [
        ("balance_adjustment", "2026-04-02"),
        ("rider_a_rate", "2026-03-10"),
    ]
    address = html.unescape(re.search(r'href="([^"]+)">Publish a price', page.text)[1])
    filled = {field.name: field.value() or "" for field in client.get(address).context["job"]}
    assert client.post(address, filled | {"value": "0.02"}).status_code == 302
    assert tiles(client)["Prices missing"].length == 1
    assert "Publish a price" not in staff("Billing").get("/admin/missing-prices/").text


def test_the_charts_are_of_one_utility_and_a_large_ones_are_kept(office, staff, monkeypatch):
    office.price()
    account, canadian = office.open(), office.open(**RATE_20)
    office.read_and_bill(account, {"2026-02-04": 1100})
    office.pay(account, "2026-03-01", "20.00")
    office.pay(canadian, "2026-02-28", "7.00")
    total = account.bills.get().total
    client = staff("Cashier")

    before = [{"Feb 2026": total}, {"Mar 2026": 20}, {"1 to 30 days": total - 20}]
    assert charts(client) == charts(client, utility="\0") == before
    assert charts(client, utility=canadian.utility.code) == [{}, {"Feb 2026": 7}, {}]

    monkeypatch.setattr(surveys, "_MOST_ACCOUNTS_AFRESH", 1)
    tasks.renew_surveys()
    office.pay(canadian, "2026-02-28", "2.00")
    assert charts(client, utility=canadian.utility.code)[1] == {"Feb 2026": 9}

    monkeypatch.setattr(surveys, "_MOST_ACCOUNTS_AFRESH", 0)
    tasks.renew_surveys()
    office.pay(account, "2026-03-02", "0.10")
    assert charts(client) == before
    assert "as of Tue 2026-03-10 23:00" in client.get("/admin/").text
    tasks.renew_surveys()
    assert charts(client)[1] == {"Mar 2026": Decimal("20.10")}


def test_a_person_sees_only_what_their_role_may_open(office, staff):
    office.open()
    dispatcher, crew = staff("Dispatcher"), staff("Crew")
    assert set(tiles(dispatcher)) == {
        *("Gas quality alerts", "Open alerts", "Field reports"),
        *("Reconnection deadlines", "Overdue orders", "Pending shut-offs"),
    }
    assert "Arrears" not in dispatcher.get("/admin/").text
    assert dispatcher.get("/admin/missing-prices/").status_code == 403
    assert tiles(crew) == {}
    assert [each["title"] for each in crew.get("/admin/").context["sidebar_navigation"]] == [""]


def test_the_menu_reaches_every_list_and_opens_where_you_are(office, staff):
    order(office.open(), "read", "2026-03-01")
    client = staff("Administrator")
    client.user.groups.add(Group.objects.get(name="Customer service"))
    groups = client.get("/admin/orders/order/board/").context["sidebar_navigation"]
    items = [item for group in groups for item in group["items"]]
    lists = {f"/admin/{m._meta.app_label}/{m._meta.model_name}/" for m in admin.site._registry}

    # An entry is reached from its batch.
    assert lists - {item["link"] for item in items} == {"/admin/billing/batchentry/"}
    assert [(each["title"], each["badge"]) for each in groups if each["open"]] == [("Dispatch", 1)]
    assert [item["title"] for item in items if item["active"]] == ["Board"]
    assert {item["title"]: item["badge"] for item in items if item["badge"]} == {"Orders": 1}
    assert client.get("/admin/billing/").url == "/admin/"
    trail = client.get("/admin/billing/bill/", {"queue": "unknown"}).text
    assert re.findall(r'class="gw-crumb"[^>]*>([^<]+)', trail) == ["Home", "Bills"]


def test_the_switch_calls_each_utility_by_its_name(office, staff):
    accounts = office.open(), office.open(**RATE_20)

    page = html.unescape(staff("Cashier").get("/admin/").text)

    offered = re.findall(r'href="\?utility=[^>]*>([^<]+)', page)
    assert offered == [each.utility.name for each in accounts]
