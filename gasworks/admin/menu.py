"""The sidebar, by job. Each person sees only what their roles allow."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

from common.staff.queues import lengths
from common.staff.sections import list_url
from gasworks.admin.uploads import kinds_allowed
from gasworks.desk.queues import QUEUES
from gasworks.first_day.banner import SEE_GUIDE
from gasworks.reports.views import reports_open_to
from orders.admin.board import may_see_board


class _Entry(NamedTuple):
    title: str
    icon: str
    route: str
    permission: str | Callable[[HttpRequest], object] = ""
    """Its name, or a test of the request. Without one, the entry is for all staff."""

    def is_open_to(self, request: HttpRequest) -> bool:
        if callable(self.permission):
            return bool(self.permission(request))
        return not self.permission or request.user.has_perm(self.permission)


def _list(title: str, icon: str, label: str) -> _Entry:
    """A model's list, for whomever its admin lets in."""
    may_view = admin.site.get_model_admin(apps.get_model(label)).has_view_permission
    return _Entry(title, icon, f"admin:{label.replace('.', '_')}_changelist", may_view)


# The group with no title stands open at the top.
_MENU = {
    "": (
        _Entry("Home", "home", "home"),
        _list("Accounts", "person", "accounts.account"),
        _list("Alerts", "notifications", "accounts.alert"),
        _list("Approvals", "approval", "billing.approval"),
        _Entry("Reports", "lab_profile", "reports", reports_open_to),
    ),
    "Answer a call": (
        _list("Applications", "how_to_reg", "orders.application"),
        _list("Bills", "receipt_long", "billing.bill"),
        _list("Calls", "call", "accounts.note"),
        _list("Notices", "mail", "billing.notice"),
        _list("Complaints", "feedback", "billing.complaint"),
        _list("Disputes", "balance", "billing.dispute"),
        _list("Deposits", "savings", "billing.deposit"),
    ),
    "Take payments": (
        _list("Payments", "payments", "billing.payment"),
        _list("Batches and lockbox", "point_of_sale", "billing.paymentbatch"),
        _list("Suspense", "help_center", "billing.receipt"),
        _list("Card payments", "credit_card", "billing.cardattempt"),
        _list("Bank debits", "account_balance_wallet", "billing.debit"),
        _list("Autopay to review", "pending_actions", "billing.helddebit"),
        _list("Authorizations", "signature", "billing.authorization"),
        _list("ACH files", "upload_file", "billing.debitfile"),
        _list("Returns and changes", "undo", "billing.bankresponse"),
    ),
    "Collect": (
        _list("Cases", "gavel", "orders.case"),
        _list("Payment plans", "calendar_month", "billing.paymentplan"),
        _list("Income plan members", "family_restroom", "billing.incomeplan"),
        _list("Pledges", "volunteer_activism", "billing.pledge"),
        _list("Holds", "pause_circle", "orders.hold"),
        _list("Medical certificates", "medical_services", "orders.medicalcertificate"),
        _list("Certificates sent online", "upload_file", "orders.certificateupload"),
        _list("County lists", "list_alt", "orders.listing"),
    ),
    "Dispatch": (
        _Entry("Board", "view_kanban", "admin:orders_order_board", may_see_board),
        _list("Orders", "build", "orders.order"),
        _list("Field reports", "assignment_late", "orders.fieldreport"),
        _list("Shut-offs", "block", "orders.shutoff"),
        _list("Main extensions", "add_road", "orders.mainextension"),
        _list("Work agreements", "plumbing", "orders.workagreement"),
        _list("Crews", "local_shipping", "orders.crew"),
    ),
    "Bill": (
        _list("Bill runs", "play_circle", "billing.billrun"),
        _list("Exceptions", "warning", "billing.queueitem"),
        _list("Reads", "pin", "accounts.read"),
        _list("Meters", "gas_meter", "accounts.meter"),
        _list("Weather", "thermostat", "accounts.temperature"),
        _list("Outbox", "outbox", "common.message"),
        _Entry("Load a file", "upload", "upload", kinds_allowed),
    ),
    "Close the month": (
        _list("Months", "event_available", "billing.month"),
        _list("Ledger", "account_balance", "billing.posting"),
        _Entry("Audit", "task_alt", "first_day_audit", "billing.view_billrun"),
        _list("Changes", "history", "common.change"),
    ),
    "Set rates": (
        _list("Tariff books", "menu_book", "tariffs.edition"),
        _list("Drafts", "edit_document", "tariffs.draft"),
        _list("Replays", "replay", "billing.replay"),
        _list("Prices", "sell", "tariffs.price"),
        _Entry("Prices missing", "price_check", "missing_prices", "tariffs.view_price"),
        _list("Rate reviews", "fact_check", "supply.ratereview"),
        _list("Poverty guidelines", "straighten", "billing.povertyguideline"),
    ),
    "Test the gas": (
        _list("Receipt points", "valve", "supply.receiptpoint"),
        _Entry(
            "Test calendar",
            "event",
            "admin:supply_receiptpoint_calendar",
            "supply.view_receiptpoint",
        ),
        _list("Results", "science", "supply.gasresult"),
        _list("Deliverers", "factory", "supply.deliverer"),
        _list("Requests to deviate", "rule", "supply.deviationrequest"),
        _list("Meter challenges", "speed", "supply.challenge"),
        _list("Heating values", "local_fire_department", "supply.heatreading"),
    ),
    "Move and curtail gas": (
        _list("Agreements", "handshake", "supply.transportagreement"),
        _list("Customer groups", "group_work", "supply.customergroup"),
        _list("Daily figures", "calendar_view_day", "supply.dailyfigure"),
        _list("Imbalance statements", "balance", "supply.settlement"),
        _list("Service contracts", "contract", "supply.contract"),
        _list("Curtailments", "ac_unit", "supply.curtailment"),
        _list("Daily requirements", "data_usage", "supply.dailyrequirement"),
        _list("Authorized volumes", "fact_check", "supply.authorizedvolume"),
        _list("Curtailed use", "monitoring", "supply.curtaileduse"),
        _list("Terminations", "power_off", "supply.overruntermination"),
    ),
    "Work with suppliers": (
        _list("Suppliers", "storefront", "supply.supplier"),
        _list("Monthly prices", "price_change", "supply.retailrate"),
        _list("Changes of supply", "swap_horiz", "supply.supplychange"),
        _list("Reassignments", "shuffle", "supply.draw"),
        _list("Approved suppliers", "verified", "supply.approvedsupplier"),
        _list("Supply elections", "how_to_vote", "supply.supplyelection"),
        _list("Drop forms", "assignment_return", "supply.supplierdrop"),
        _list("Use without supply", "report", "supply.supplylapse"),
    ),
    "Set up": (
        _Entry("First day", "flag", "first_day", SEE_GUIDE),
        _list("Account codes", "tag", "billing.glcode"),
        _list("Utilities", "domain", "tariffs.utility"),
        _list("Cycles", "event_repeat", "accounts.cycle"),
        _list("Routes", "route", "accounts.route"),
        _list("Counties", "map", "orders.county"),
        _list("Bank debit settings", "settings", "billing.originator"),
        _list("Users", "badge", "auth.user"),
        _list("Roles", "groups", "auth.group"),
        _list("API tokens", "key", "common.token"),
    ),
}


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    links = {
        entry: reverse(entry.route)
        for entries in _MENU.values()
        for entry in entries
        if entry.is_open_to(request)
    }
    # The longest, since the board's address begins with that of Orders, and all with Home's.
    here = max(filter(request.path.startswith, links.values()), key=len, default="")
    badged = lengths(queue for queue in QUEUES if queue.has_badge and queue.is_open_to(request))
    badges = {list_url(queue.model): length for queue, length in badged.items()}

    def group(title: str, entries: tuple[_Entry, ...]) -> dict[str, Any]:
        shown = {entry: links[entry] for entry in entries if entry in links}
        items = [
            {
                "title": entry.title,
                "icon": entry.icon,
                "link": link,
                "active": link == here,
                "badge": badges.get(link, 0),
            }
            for entry, link in shown.items()
        ]
        waiting = sum(badges.get(link, 0) for link in shown.values())
        return {"title": title, "items": items, "badge": waiting, "open": here in shown.values()}

    return [group(*each) for each in _MENU.items() if links.keys() & each[1]]
