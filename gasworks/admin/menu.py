"""The sidebar, by job. Each person sees only what their roles allow."""

from typing import Any

from django.apps import apps
from django.http import HttpRequest
from django.urls import reverse

from accounts.models import Alert
from billing.models import Complaint, Debit
from billing.queries.suspense import in_suspense
from common.staff.sections import list_url
from gasworks.admin.uploads import kinds_allowed
from orders.admin.board import may_see_board
from orders.models import CertificateUpload, FieldReport

_LISTS = {
    "Customers": [
        ("Alerts", "notifications", "accounts.alert"),
        ("Accounts", "person", "accounts.account"),
        ("Applications", "how_to_reg", "orders.application"),
        ("Payments", "payments", "billing.payment"),
        ("Bills", "receipt_long", "billing.bill"),
        ("Ledger", "account_balance", "billing.posting"),
        ("Deposits", "savings", "billing.deposit"),
        ("Notices", "mail", "billing.notice"),
    ],
    "Payments": [
        ("Bank debits", "account_balance_wallet", "billing.debit"),
        ("Autopay to review", "pending_actions", "billing.helddebit"),
        ("Authorizations", "signature", "billing.authorization"),
        ("ACH files", "upload_file", "billing.debitfile"),
        ("Returns and changes", "undo", "billing.bankresponse"),
        ("Bank debit settings", "settings", "billing.originator"),
        ("Card payments", "credit_card", "billing.cardattempt"),
        ("Batches and lockbox", "point_of_sale", "billing.paymentbatch"),
        ("Suspense", "help_center", "billing.receipt"),
    ],
    "Collections": [
        ("Cases", "gavel", "orders.case"),
        ("Holds", "pause_circle", "orders.hold"),
        ("Medical certificates", "medical_services", "orders.medicalcertificate"),
        ("Certificates sent online", "upload_file", "orders.certificateupload"),
        ("County lists", "list_alt", "orders.listing"),
        ("Counties", "map", "orders.county"),
    ],
    "Ways to pay": [
        ("Payment plans", "calendar_month", "billing.paymentplan"),
        ("Income plan members", "family_restroom", "billing.incomeplan"),
        ("Pledges", "volunteer_activism", "billing.pledge"),
        ("Disputes", "balance", "billing.dispute"),
        ("Complaints", "feedback", "billing.complaint"),
    ],
    "Field work": [
        ("Orders", "build", "orders.order"),
        ("Field reports", "assignment_late", "orders.fieldreport"),
        ("Shut-offs", "block", "orders.shutoff"),
        ("Main extensions", "add_road", "orders.mainextension"),
        ("Work agreements", "plumbing", "orders.workagreement"),
        ("Crews", "local_shipping", "orders.crew"),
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
    "Gas quality": [
        ("Receipt points", "valve", "supply.receiptpoint"),
        ("Results", "science", "supply.gasresult"),
        ("Deliverers", "factory", "supply.deliverer"),
        ("Requests to deviate", "rule", "supply.deviationrequest"),
        ("Meter challenges", "speed", "supply.challenge"),
        ("Heating values", "local_fire_department", "supply.heatreading"),
    ],
    "Transportation": [
        ("Agreements", "handshake", "supply.transportagreement"),
        ("Customer groups", "group_work", "supply.customergroup"),
        ("Daily figures", "calendar_view_day", "supply.dailyfigure"),
        ("Imbalance statements", "balance", "supply.settlement"),
        ("Service contracts", "contract", "supply.contract"),
    ],
    "Curtailment": [
        ("Curtailments", "ac_unit", "supply.curtailment"),
        ("Daily requirements", "data_usage", "supply.dailyrequirement"),
        ("Authorized volumes", "fact_check", "supply.authorizedvolume"),
        ("Curtailed use", "monitoring", "supply.curtaileduse"),
        ("Terminations", "power_off", "supply.overruntermination"),
    ],
    "Suppliers": [
        ("Suppliers", "storefront", "supply.supplier"),
        ("Monthly prices", "price_change", "supply.retailrate"),
        ("Changes of supply", "swap_horiz", "supply.supplychange"),
        ("Reassignments", "shuffle", "supply.draw"),
        ("Approved suppliers", "verified", "supply.approvedsupplier"),
        ("Supply elections", "how_to_vote", "supply.supplyelection"),
        ("Drop forms", "assignment_return", "supply.supplierdrop"),
        ("Use without supply", "report", "supply.supplylapse"),
        ("Rate reviews", "fact_check", "supply.ratereview"),
    ],
    "Tariffs": [
        ("Prices", "sell", "tariffs.price"),
        ("Tariff books", "menu_book", "tariffs.edition"),
        ("Poverty guidelines", "straighten", "billing.povertyguideline"),
        ("Utilities", "domain", "tariffs.utility"),
    ],
    "Staff": [
        ("Users", "badge", "auth.user"),
        ("Roles", "groups", "auth.group"),
        ("API tokens", "key", "common.token"),
    ],
}
_WAITING = {
    "accounts.alert": Alert.objects.filter(closed_at=None),
    "billing.helddebit": Debit.objects.filter(status=Debit.Status.HELD),
    "billing.complaint": Complaint.objects.filter(closed_date=None),
    "orders.certificateupload": CertificateUpload.objects.filter(held_through=None),
    "billing.receipt": in_suspense(),
    "orders.fieldreport": FieldReport.objects.filter(settled_at=None),
}


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    groups = {
        group: [
            _entry(title, icon, label)
            for title, icon, label in entries
            if request.user.has_perm(label.replace(".", ".view_"))
        ]
        for group, entries in _LISTS.items()
    }
    if kinds_allowed(request):
        groups["Billing"].append(
            {"title": "Load a file", "icon": "upload", "link": reverse("upload")}
        )
    if may_see_board(request):
        board = reverse("admin:orders_order_board")
        if request.path == board:
            # The theme would light up Orders too, since the board's address begins with it.
            groups["Field work"][0]["active"] = False
        groups["Field work"].insert(0, {"title": "Board", "icon": "view_kanban", "link": board})
    if request.user.has_perm("supply.view_receiptpoint"):
        calendar = reverse("admin:supply_receiptpoint_calendar")
        if request.path == calendar:
            groups["Gas quality"][0]["active"] = False
        groups["Gas quality"].insert(
            1, {"title": "Test calendar", "icon": "event", "link": calendar}
        )
    return [{"title": title, "items": items} for title, items in groups.items() if items]


def _entry(title: str, icon: str, label: str) -> dict[str, Any]:
    waiting = _WAITING[label].count() if label in _WAITING else 0
    return {"title": title, "icon": icon, "link": list_url(apps.get_model(label)), "badge": waiting}
