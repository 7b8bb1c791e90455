"""Walks every address of the portal as someone who has no business there."""

import uuid

import pytest

from accounts.models import Customer, Event
from billing.operations.service import start_service_after, stop_service
from tests.office import by_clerk, on
from tests.portal.kit import Visitor, at
from tests.portal.walk import TODAY, address, household, routes

SECRETS = ("Vic", "vic@example.com", "V-4471", "1137", "1,137")


@pytest.fixture
def victim(office, time_machine):
    time_machine.move_to(at(TODAY))
    return household(office)


def knock(visitor, url):
    return [visitor.get(url), visitor.post(url, {"token": uuid.uuid4()})]


def secrets_in(response):
    content = response.getvalue().decode(errors="replace")
    return [secret for secret in SECRETS if secret in content]


def test_a_stranger_and_another_customer_find_nothing_and_change_nothing(office, victim):
    account, keys = victim
    own = office.open(address="2 Other Road")
    stranger, neighbour = Visitor(), Visitor(own, email="other@example.com")
    events = Event.objects.filter(account=account).count()

    for name, parameters in routes():
        url = address(name, parameters, keys)
        if "account" not in parameters:
            for response in (*knock(stranger, url), *knock(neighbour, url)):
                assert response.status_code < 500, url
                assert "key" in parameters or not secrets_in(response), url
            continue
        for response in knock(stranger, url):
            assert response.url.startswith("/accounts/login/"), url
        assert [each.status_code for each in knock(neighbour, url)] == [404, 404], url
        if any(isinstance(keys[each], int) for each in parameters if each != "account"):
            under_own = address(name, parameters, keys | {"account": own.pk})
            assert {each.status_code for each in knock(neighbour, under_own)} <= {404, 405}, url

    assert Event.objects.filter(account=account).count() == events


def test_the_next_occupant_sees_nothing_of_the_last(office, victim):
    account, keys = victim
    office.read(account, {"2026-03-09": 1300})
    stop_service(account, on("2026-03-09"), **by_clerk(TODAY))
    newcomer = Customer(name="Next Example")
    successor = start_service_after(account, newcomer, on("2026-03-09"), **by_clerk(TODAY))
    visitor = Visitor(successor, email="next@example.com")

    for name, parameters in routes():
        if "account" in parameters:
            url = address(name, parameters, keys | {"account": successor.pk})
            response = visitor.get(url, follow=True)
            assert response.status_code in (200, 404, 405), url
            assert not secrets_in(response), url


def test_the_customers_own_pages_open_and_keep_names_as_text(victim):
    account, keys = victim
    visitor = Visitor(account, email="vic@example.com")

    for name, parameters in routes():
        response = visitor.get(url := address(name, parameters, keys), follow=True)
        assert response.status_code in (200, 405), url
        if "html" in response.get("Content-Type", "") and response.status_code == 200:
            assert "<script>alert" not in response.text, url
            assert "<img src=x" not in response.text, url
            assert "Smell gas?" in response.text, url
            assert "no-store" in response["Cache-Control"], url
