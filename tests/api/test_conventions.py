"""Errors, limits and idempotency, which every endpoint shares."""

from decimal import Decimal

import pytest
from django.db import DatabaseError

from billing.models import Payment
from common.api.throttles import Requests
from common.models import Answer
from tests.api.kit import ROOT, TODAY, Caller
from tests.installation import race
from tests.servers import Redis

PAYMENT = {"account": "00417", "date": TODAY, "amount": "25.00", "reference": "1001"}


@pytest.fixture
def cashier(office, clock):
    office.open(account="00417")
    return Caller("Cashier")


def test_every_kind_of_error_has_the_one_shape(cashier, client):
    def pay(body, **options):
        return cashier.post("payments/", body, **options)

    chunked = {"CONTENT_LENGTH": "", "HTTP_TRANSFER_ENCODING": "chunked"}
    answers = [
        (400, "invalid", pay({**PAYMENT, "amount": "1.005"})),
        (400, "invalid", pay("[1]")),
        (400, "invalid", pay(r'{"\ud800": 1}')),
        (400, "invalid", cashier.client.post(f"{ROOT}payments/", PAYMENT, "application/json")),
        (400, "invalid", cashier.get("payments/", since="yesterday")),
        (400, "invalid", cashier.get("payments/", cursor="cD14")),
        (400, "invalid", cashier.get("payments/", limit=0)),
        (400, "parse_error", pay("{")),
        (400, "parse_error", pay(b"\xff\xfe\xfd")),
        (400, "parse_error", pay('{"amount": NaN}')),
        (400, "parse_error", pay('{"amount": 1e99999999999999999999999}')),
        (400, "parse_error", pay("[" * 500 + "]" * 500)),
        (400, "parse_error", pay("[" * 50_000)),
        (401, "not_authenticated", client.get(f"{ROOT}payments/")),
        (403, "permission_denied", cashier.post("reads/")),
        (404, "not_found", cashier.get(f"bills/{10**30}/")),
        (404, "not_found", cashier.get("accounts/a%00b/")),
        (404, "not_found", cashier.post("payments")),
        (404, "not_found", client.get(f"{ROOT}nothing/here/")),
        (405, "method_not_allowed", cashier.client.delete(f"{ROOT}payments/")),
        (406, "not_acceptable", cashier.client.get(f"{ROOT}bills/", HTTP_ACCEPT="text/csv")),
        (411, "length_required", pay(PAYMENT, **chunked)),
        (413, "too_large", pay({**PAYMENT, "reference": "1" * 2**20})),
        (415, "unsupported_media_type", pay("a,b", content_type="text/csv")),
        (422, "refused", pay({**PAYMENT, "amount": "-1"})),
    ]
    assert [(r.status_code, r.json()["code"]) for *_, r in answers] == [a[:2] for a in answers]
    for *_, response in answers:
        assert response.json().keys() == {"code", "reasons", "problems"}
        assert response.json()["reasons"]
    assert not Payment.objects.exists()


def test_a_misspelt_field_is_named_and_never_passed_over(cashier):
    problems = cashier.post("payments/", {**PAYMENT, "metod": "cash"}).json()["problems"]
    assert problems == {"metod": ["There is no such field."]}


def test_a_json_number_keeps_digits_that_a_float_would_lose(cashier):
    body = '{"account": "00417", "date": "2026-03-10", "reference": "1", "amount": %s}'
    assert cashier.post("payments/", body % "0.10000000000000001").status_code == 400
    assert cashier.post("payments/", body % "19.9").json()["amount"] == "19.90"


def test_a_user_over_the_rate_waits_and_others_do_not(cashier, monkeypatch):
    monkeypatch.setitem(Requests.THROTTLE_RATES, "requests", "2/min")
    assert [cashier.get("bills/").status_code for _ in range(3)] == [200, 200, 429]
    assert Caller("Cashier").get("bills/").status_code == 200


def test_with_redis_the_count_is_kept_there_and_in_files_if_it_stops(
    cashier, settings, monkeypatch, tmp_path
):
    monkeypatch.setitem(Requests.THROTTLE_RATES, "requests", "1/min")
    with Redis() as redis:
        backend = {"BACKEND": "common.cache.RedisOrFiles", "LOCATION": tmp_path / "cache"}
        settings.CACHES = {"default": backend | {"REDIS_URL": redis.url}}
        assert [cashier.get("bills/").status_code for _ in range(2)] == [200, 429]
    assert cashier.post("payments/", PAYMENT).status_code == 201
    assert cashier.get("bills/").status_code == 429


def test_a_replay_gets_the_first_answer_however_it_is_spaced(cashier):
    first = cashier.post("payments/", PAYMENT, "k")
    again = cashier.post("payments/", dict(reversed(PAYMENT.items())), "k")
    assert (again.status_code, again.content) == (201, first.content)
    assert (first.get("Idempotent-Replayed"), again["Idempotent-Replayed"]) == (None, "true")


def test_a_key_is_refused_with_another_body_or_path_but_is_each_users_own(cashier):
    clerk, other = Caller("Customer service"), {**PAYMENT, "reference": "1002"}
    clerk.post("payments/", PAYMENT, "k")
    assert clerk.post("payments/", other, "k").json()["code"] == "key_reused"
    assert clerk.post("reads/", PAYMENT, "k").json()["code"] == "key_reused"
    assert cashier.post("payments/", other, "k").status_code == 201
    assert Payment.objects.count() == 2


def test_a_refusal_is_replayed_but_a_malformed_request_leaves_its_key_unused(cashier, clock):
    early = {**PAYMENT, "date": "2026-03-11"}
    assert cashier.post("payments/", early, "early").status_code == 422
    clock("2026-03-11")
    assert cashier.post("payments/", early, "early").status_code == 422
    assert cashier.post("payments/", {"amount": "x"}, "k").status_code == 400
    assert cashier.post("payments/", PAYMENT, "k").status_code == 201


def test_work_whose_answer_cannot_be_stored_is_undone(cashier, monkeypatch):
    save = Answer.save

    def fail_at_the_end(answer, **options):
        if answer.status:
            raise DatabaseError
        save(answer, **options)

    monkeypatch.setattr(Answer, "save", fail_at_the_end)
    client = cashier.client
    client.raise_request_exception = False
    response = client.post(
        f"{ROOT}payments/", PAYMENT, "application/json", HTTP_IDEMPOTENCY_KEY="k"
    )
    assert (response.status_code, response.json()["code"]) == (500, "server_error")
    assert (Payment.objects.count(), Answer.objects.count()) == (0, 0)


def test_keys_are_pruned_after_thirty_days(cashier, clock):
    for day in (TODAY, "2026-03-20", "2026-04-10"):
        clock(day)
        cashier.post("payments/", {**PAYMENT, "reference": day}, day)
    assert {answer.key for answer in Answer.objects.all()} == {"2026-03-20", "2026-04-10"}


def test_four_copies_at_once_do_the_work_once(installation):
    account, cashier = installation.open(account="00417"), Caller("Cashier")
    payment = {**PAYMENT, "date": "2026-01-06"}
    answers = race(*[lambda: cashier.post("payments/", payment, "k")] * 4)
    assert {(each.status_code, each.content) for each in answers} == {(201, answers[0].content)}
    assert sum("Idempotent-Replayed" in each for each in answers) == 3
    assert installation.balance(account) == Decimal("-25.00")
