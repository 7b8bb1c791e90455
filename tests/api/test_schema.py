"""The schema is valid, and the API keeps to it whatever it is sent."""

import os
import re
import uuid
from collections import defaultdict

import pytest
import schemathesis
from django.core.cache import cache
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from tests.api.kit import ROOT, TODAY, disconnection, furnish, now, picture, raise_order
from tests.office import PASSWORD

EXAMPLES = int(os.environ.get("GASWORKS_FUZZ_EXAMPLES", 3))
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]


@pytest.fixture
def schema(town, monkeypatch):
    """Called in this process, on the test's own connection, which a request must not close."""
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    return schemathesis.openapi.from_wsgi(f"{ROOT}schema/?format=json", get_wsgi_application())


def good_bodies(town):
    """Random text names no account, so these carry requests past the look-ups to the rules."""
    account, read = {"account": town.account.number}, {"meter": town.meter, "read": "1190"}
    seen = {"version": town.order["version"], "done_at": now()}
    money = {"amount": "5.00", "reference": "77", "method": "cash"}
    applicant = {"name": "Lee", "address": "2 New Road", "customer_class": "residential"}
    later = {"wanted_date": "2026-05-01"}
    return {
        "login/": {"username": town.boss.user.username, "password": PASSWORD},
        "reads/": {**read, "date": TODAY},
        "reads/batch/": {"reads": [{**read, "date": TODAY}]},
        "payments/": {**account, **money, "date": TODAY},
        "applications/": {
            "utility": "ohio-gas",
            "schedule": "general-service",
            **applicant,
            **later,
        },
        "receipt-points/{code}/readings/": {
            "readings": [{"at": now(), "parameter": "CO2", "value": "1.5", "unit": "%"}]
        },
        "stop-requests/": {**account, **later},
        "orders/": {**account, "kind": "meter-test"},
        "orders/{id}/schedule/": {"date": TODAY, "crew": "South"},
        "orders/{id}/cancel/": {"reason": "Not needed"},
        "crew/orders/{id}/claim/": seen,
        "crew/orders/{id}/move/": {**seen, "status": "on-site"},
        "crew/orders/{id}/go-ahead/": {**seen, "told": "an-adult"},
        "crew/orders/{id}/complete/": {**seen, "reads": [read]},
        "crew/orders/{id}/payments/": {**seen, **money},
        "crew/orders/{id}/photos/": {"done_at": now(), "photo": picture("red")},
        "crew/findings/": {"kind": "leak", "notes": "Smell", "meter": town.meter, "done_at": now()},
        "crew/routes/{id}/reads/": {"reads": [{**read, "done_at": now()}]},
    }


def test_the_schema_is_valid_and_comes_with_no_warnings(db, tmp_path):
    file = tmp_path / "schema.yaml"
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", file)
    assert "Idempotency-Key" in file.read_text()


def test_schemathesis_finds_no_server_error_and_no_mismatch(town, schema):
    keys, bodies, statuses = furnish(town), good_bodies(town), defaultdict(set)
    offered = raise_order(town.boss, town.account, "field-collection", offer=True)
    other_orders = {"claim": offered, "go-ahead": disconnection(town)}
    town.north.crew.members.add(town.boss.user)

    def send(case):
        found = re.findall(r"(\w+)/\{(\w+)\}", case.path)
        case.path_parameters = {name: keys[kind] for kind, name in found}
        if order := other_orders.get(case.path.split("/")[-2]):
            case.path_parameters["id"] = order["id"]
        cache.clear()
        with transaction.atomic():
            token = {"Authorization": f"Bearer {town.boss.secret}"}
            response = case.call(headers={**token, "Idempotency-Key": uuid.uuid4().hex})
            transaction.set_rollback(True)
        case.validate_response(response, checks=CHECKS)
        statuses[case.operation.label].add(response.status_code)

    for operation in (each.ok() for each in schema.get_all_operations()):
        good = bodies.get(operation.path.removeprefix(ROOT)) if operation.body else None
        with_body = {"body": good, "media_type": operation.body[0].media_type} if good else {}
        send(operation.Case(**with_body))
        if good or operation.query:
            fuzz(operation, good, send)
    assert [label for label, seen in statuses.items() if min(seen) >= 300] == []


def fuzz(operation, good, send):
    for mode in GenerationMode:

        @settings(max_examples=EXAMPLES, phases=[Phase.generate])
        @given(operation.as_strategy(generation_mode=mode), st.randoms())
        def run(case, random):
            send(case)
            if good and isinstance(case.body, dict) and case.body:
                name = random.choice(sorted(case.body))
                case.body = {**good, name: case.body[name]}
                send(case)

        run()
