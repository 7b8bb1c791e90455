"""Every endpoint against every role, every scope, and another crew's work."""

import re

import pytest
from django.contrib.auth.models import Group
from django.core.cache import cache

from common.api.tokens import grantable_scopes
from gasworks.api import urlpatterns
from orders.models import FieldReport, OrderEvent
from tests.api.kit import CUSTOMER, ROOT, Caller, furnish, now

CLERKS = {"Customer service", "Billing"}
MONEY = {*CLERKS, "Cashier", "Auditor", "Gas supply"}
OFFICE = {*MONEY, "Dispatcher"}
APPLICANTS = {"Customer service", "Dispatcher", "Auditor"}
CREW_READ, CREW_WRITE = ("crew:read", {"Crew"}), ("crew:write", {"Crew"})

# An administrator may do all but a crew's work, for which one must be in a crew.
ALLOWED = {
    "GET accounts/": ("accounts:read", {*OFFICE, "Gas quality"}),
    "GET accounts/*/": ("accounts:read", {*OFFICE, "Gas quality"}),
    "GET bills/": ("bills:read", MONEY),
    "GET bills/*/": ("bills:read", MONEY),
    "GET bills/*/pdf/": ("bills:read", MONEY),
    "GET reads/": ("reads:read", OFFICE),
    "POST reads/": ("reads:write", CLERKS),
    "POST reads/batch/": ("reads:write", CLERKS),
    "GET payments/": ("payments:read", MONEY),
    "POST payments/": ("payments:write", {"Customer service", "Cashier"}),
    "GET applications/": ("orders:read", APPLICANTS),
    "GET applications/*/": ("orders:read", APPLICANTS),
    "POST applications/": ("orders:write", {"Customer service"}),
    "POST stop-requests/": ("orders:write", CLERKS),
    "GET orders/": ("orders:read", {*OFFICE, "Gas quality"}),
    "GET orders/*/": ("orders:read", {*OFFICE, "Gas quality"}),
    "GET orders/*/photos/*/": ("orders:read", {*OFFICE, "Gas quality"}),
    "POST orders/": ("orders:write", {*CLERKS, "Dispatcher"}),
    "POST orders/*/schedule/": ("orders:write", {"Dispatcher"}),
    "POST orders/*/cancel/": ("orders:write", {"Customer service", "Dispatcher"}),
    "GET crew/orders/": CREW_READ,
    "GET crew/changes/": CREW_READ,
    "GET crew/orders/*/": CREW_READ,
    "GET crew/orders/*/photos/*/": CREW_READ,
    "GET crew/routes/": CREW_READ,
    "GET crew/routes/*/": CREW_READ,
    "POST crew/orders/*/claim/": CREW_WRITE,
    "POST crew/orders/*/move/": CREW_WRITE,
    "POST crew/orders/*/go-ahead/": CREW_WRITE,
    "POST crew/orders/*/complete/": CREW_WRITE,
    "POST crew/orders/*/payments/": CREW_WRITE,
    "POST crew/orders/*/photos/": CREW_WRITE,
    "POST crew/findings/": CREW_WRITE,
    "POST crew/routes/*/reads/": CREW_WRITE,
    "POST receipt-points/*/readings/": ("readings:P1:write", {"Gas quality"}),
}
PUBLIC = {"GET schema/", "GET docs/", "POST login/"}
FOR_ANY_TOKEN = {"GET ", "POST logout/", "POST logout/all/"}


@pytest.fixture
def address(town):
    """Gives an endpoint's method, and its path with real records in it."""
    keys = furnish(town)

    def fill(endpoint):
        method, path = endpoint.split(" ")
        return method, re.sub(r"(\w+)/\*", lambda found: f"{found[1]}/{keys[found[1]]}", path)

    return fill


def assert_nothing_leaks(response):
    assert not [secret for secret in (*CUSTOMER.values(), "00417") if secret in response.text]


def reach(caller, address):
    """The endpoints that let the caller in. Writes are sent empty, and so mostly do nothing."""
    cache.clear()
    reached = set()
    for endpoint in ALLOWED:
        method, path = address(endpoint)
        response = caller.get(path) if method == "GET" else caller.post(path)
        if response.status_code == 403:
            assert_nothing_leaks(response)
        else:
            assert response.status_code in ((200,) if method == "GET" else (400, 409, 415))
            assert response.getvalue()
            reached.add(endpoint)
    return reached


def test_the_table_has_every_endpoint():
    served = {
        f"{method.upper()} {re.sub('<.*?>', '*', str(route.pattern))}"
        for route in urlpatterns[:-1]
        for method in ("get", "post", "put", "patch", "delete")
        if hasattr(route.callback.view_class, method)
    }
    assert served == {*ALLOWED, *PUBLIC, *FOR_ANY_TOKEN}


def test_nothing_else_is_public_even_to_staff_who_are_signed_in_to_the_screens(address, staff):
    browser = staff("Administrator")
    for endpoint in (*ALLOWED, *FOR_ANY_TOKEN):
        method, path = address(endpoint)
        assert browser.generic(method, ROOT + path).status_code == 401, endpoint


def test_each_role_reaches_its_own_endpoints_and_no_others(town, address):
    for role in Group.objects.values_list("name", flat=True):
        expected = {
            endpoint
            for endpoint, (_, roles) in ALLOWED.items()
            if role in roles or (role == "Administrator" and roles != {"Crew"})
        }
        assert reach(town.north if role == "Crew" else Caller(role), address) == expected, role


def test_each_scope_opens_its_own_endpoints_and_no_others(town, address):
    for scope in grantable_scopes():
        caller = Caller("Administrator", scopes=[scope])
        town.north.crew.members.add(caller.user)
        assert reach(caller, address) == {e for e in ALLOWED if ALLOWED[e][0] == scope}, scope


def test_a_crew_that_is_stood_down_reaches_nothing(town, address):
    town.north.crew.active = False
    town.north.crew.save()
    assert reach(town.north, address) == set()


def test_a_crew_can_neither_see_nor_touch_another_crews_work(town, address):
    south, order, events = town.south, town.order, OrderEvent.objects.count()
    for endpoint in (each for each in ALLOWED if each.startswith("GET crew/")):
        response = south.get(address(endpoint)[1])
        assert response.status_code == (404 if "*" in endpoint else 200)
        assert_nothing_leaks(response)
    reads = [{"meter": town.meter, "read": "1190", "done_at": now()}]
    writes = [
        south.report(order, "claim"),
        south.report(order, "move", status="en-route"),
        south.report(order, "go-ahead", told="an-adult"),
        south.report(order, "complete"),
        south.report(order, "payments", amount="1", method="cash", reference="9"),
        south.upload(order),
        south.post(f"crew/routes/{town.route.pk}/reads/", {"reads": reads}),
    ]
    assert [each.status_code for each in writes] == [409, *[404] * 6]
    for response in writes:
        assert_nothing_leaks(response)
    assert (OrderEvent.objects.count(), FieldReport.objects.count()) == (events, 0)
