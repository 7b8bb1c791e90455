"""The sidebar, by job. Each person sees only what their roles allow."""

from typing import Any

from django.apps import apps
from django.http import HttpRequest
from django.urls import reverse

from common.staff.sections import list_url
from gasworks.admin.uploads import kinds_allowed

_LISTS = {
    "Customers": [
        ("Accounts", "person", "accounts.account"),
        ("Payments", "payments", "billing.payment"),
        ("Bills", "receipt_long", "billing.bill"),
        ("Ledger", "account_balance", "billing.posting"),
    ],
    "Billing": [
        ("Bill runs", "play_circle", "billing.billrun"),
        ("Exceptions", "warning", "billing.queueitem"),
        ("Outbox", "outbox", "common.message"),
    ],
    "Metering": [
        ("Meters", "gas_meter", "accounts.meter"),
        ("Reads", "pin", "accounts.read"),
        ("Cycles", "event_repeat", "accounts.cycle"),
        ("Routes", "route", "accounts.route"),
        ("Weather", "thermostat", "accounts.temperature"),
    ],
    "Tariffs": [
        ("Prices", "sell", "tariffs.price"),
        ("Tariff books", "menu_book", "tariffs.edition"),
        ("Utilities", "domain", "tariffs.utility"),
    ],
    "Staff": [("Users", "badge", "auth.user"), ("Roles", "groups", "auth.group")],
}


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    groups = {
        group: [
            {"title": title, "icon": icon, "link": list_url(apps.get_model(label))}
            for title, icon, label in entries
            if request.user.has_perm(label.replace(".", ".view_"))
        ]
        for group, entries in _LISTS.items()
    }
    if kinds_allowed(request):
        groups["Billing"].append(
            {"title": "Load a file", "icon": "upload", "link": reverse("upload")}
        )
    return [{"title": title, "items": items} for title, items in groups.items() if items]
