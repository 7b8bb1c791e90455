from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from billing.operations.payments import reverse_payment
from tests.api.kit import TODAY, furnish, raise_order
from tests.arithmetic import ohio_bill
from tests.journeys.money import billed
from tests.office import by_clerk


def test_an_account_shows_its_balance_and_a_bill_its_lines_and_its_pdf(town):
    owed = ohio_bill(100)
    assert town.boss.get("accounts/00417/").json()["balance"]["total"] == str(owed)
    (bill,) = town.boss.get("bills/", account="00417").json()["results"]
    assert (bill["total"], bill["usage"]) == (str(owed), "100")
    assert sum(Decimal(line["amount"]) for line in bill["lines"]) == owed
    assert town.boss.get(f"bills/{bill['id']}/pdf/").content.startswith(b"%PDF")


def test_a_payment_is_posted_once_and_shows_its_reversal(town, office):
    payment = {"account": "00417", "date": TODAY, "amount": "20.00", "reference": "1001"}
    assert [town.boss.post("payments/", payment).status_code for _ in range(2)] == [201, 200]
    assert town.boss.post("payments/", {**payment, "amount": "21.00"}).status_code == 422
    assert office.balance(town.account) == ohio_bill(100) - 20
    reverse_payment(town.account.payments.get(), reason="A mistake", **by_clerk(TODAY))
    assert [each["reversed"] for each in town.boss.get("payments/").json()["results"]] == [True]


def test_each_read_in_a_batch_has_its_own_result(town):
    good = {"meter": town.meter, "date": "2026-03-05", "read": "1180"}
    faults = [{"read": "1181"}, {"meter": "M-0"}, {"date": "2026-03-11"}, {"read": "lots"}]
    reads = [good, *({**good, **fault} for fault in faults), None, good]
    results = town.boss.do("reads/batch/", reads=reads)["results"]
    assert [each["result"] for each in results] == ["added", *["refused"] * 5, "already there"]
    words = ["already reads 1180", "Unknown meter", "future", "read: Write a plain number"]
    assert all(word in each["reasons"][0] for word, each in zip(words, results[1:], strict=False))
    assert town.boss.post("reads/", good).status_code == 200
    listed = town.boss.get("reads/", meter=town.meter, since="2026-03-01").json()["results"]
    assert [each["read"] for each in listed] == ["1180"]


def test_a_walk_through_the_pages_meets_each_row_once_while_rows_are_added(town, office):
    office.load("accounts", [office.account_row(account=f"B/{n}") for n in range(4)])
    page, seen = town.boss.get("accounts/", limit=2).json(), []
    office.open(account="LATE")
    while True:
        seen += [each["number"] for each in page["results"]]
        if not page["next"]:
            break
        page = town.boss.client.get(page["next"]).json()
    assert seen == ["00417", "B/0", "B/1", "B/2", "B/3", "LATE"]
    assert town.boss.get("accounts/B/2/").json()["number"] == "B/2"
    found = town.boss.get("accounts/", search="sample m-lat").json()["results"]
    assert [each["number"] for each in found] == ["LATE"]


def test_lists_take_no_more_queries_as_they_grow(town, office):
    def count(path):
        with CaptureQueriesContext(connection) as queries:
            assert town.boss.get(f"{path}/").json()["results"]
        return len(queries)

    furnish(town)
    paths = ("accounts", "bills", "reads", "payments", "orders", "applications")
    before = {path: count(path) for path in paths}
    for _ in range(2):
        account = billed(office, 50)
        office.pay(account, TODAY, "5.00")
        raise_order(town.boss, account, crew="South")
        applicant = {"name": "Lee", "customer_class": "residential", "wanted_date": "2026-04-01"}
        town.boss.do("applications/", utility="ohio-gas", premises_of=account.number, **applicant)
    assert {path: count(path) for path in paths} == before


def test_the_office_meets_a_conflict_on_an_order_that_is_closed(town):
    path = f"orders/{town.order['id']}/cancel/"
    town.boss.do(path, reason="Not needed")
    response = town.boss.post(path, {"reason": "Again"})
    assert (response.status_code, response.json()["current"]["status"]) == (409, "cancelled")


def test_an_applicant_who_owes_is_refused_and_known_premises_are_not_made_twice(town):
    wish = {"utility": "ohio-gas", "customer_class": "residential", "wanted_date": "2026-04-01"}
    wish |= {"customer_of": "00417", "schedule": "general-service"}
    refused = town.boss.do("applications/", address="2 New Road", **wish)
    assert (refused["status"], refused["orders"]) == ("refused", [])
    assert f"owes ${ohio_bill(100)}" in refused["reasons"][0]
    twin = town.boss.post("applications/", {**wish, "address": "9 hidden lane"})
    assert "account 00417" in twin.json()["reasons"][0]
