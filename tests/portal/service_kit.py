"""A request of each kind, for the tests that walk every page."""

import uuid

from django.utils import timezone

from orders.operations.raising import raise_order
from orders.operations.service_lines.requests import Applicant
from orders.operations.stops import request_stop
from orders.rules.orders import Kind
from portal.models import WebRequest
from portal.operations.web_requests import apply_online, ask_for_valve
from tests.office import on


def furnish(office, account):
    """It leaves a request to stop open, so `stop` and `move` then show no form."""
    stamp = {"actor": "pat@example.com (online)", "now": timezone.now()}

    def apply(applicant, address, **owner):
        web = WebRequest(
            key=uuid.uuid4().hex,
            utility=account.utility,
            date=on("2026-03-10"),
            address=address,
            **owner,
        )
        terms = {"customer_class": "residential", "needs_line": False}
        apply_online(web, applicant, wanted_date=on("2026-04-01"), **terms, **stamp)
        return web

    return {
        "stop_request": request_stop(account, on("2026-03-31"), **stamp).stop_request_id,
        "order": raise_order(Kind.METER_TEST, account=account, customer_asked=True, **stamp).pk,
        "agreement": ask_for_valve(account, details="", **stamp).pk,
        "web_request": apply(Applicant(account.customer.name), "7 Next Lane", account=account).pk,
        "key": apply(Applicant("Robin Newcomer"), "9 New Road").key,
    }
