"""Staff roles: Django groups, which `init` keeps in step with this table."""

from django.contrib.auth.models import Group, Permission


def _may(verbs: str, app: str, nouns: str) -> set[str]:
    return {f"{app}.{verb}_{noun}" for verb in verbs.split() for noun in nouns.split()}


CREW = "Crew"

_SECRET_APPS = ("account.", "mfa.", "sessions.")
_PRIVATE = {
    "billing.add_incomeplan",
    "billing.see_income",
    "orders.see_medical",
    *_may("add", "orders", "medicalcertificate"),
    *_may("view", "orders", "certificateupload"),
}
"""Medical and income details, which even an auditor and an administrator do without."""
_WAYS_TO_PAY = "paymentplan incomeplan pledge dispute"
_CURTAILMENT = "curtailment dailyrequirement curtaileduse overruntermination"
_ELECTIONS = "approvedsupplier supplyelection supplierdrop supplylapse"

_CARDS = _may("view change", "billing", "cardattempt")
_LOOK_UP = {
    *_may("view", "accounts", "account meter read note"),
    *_may("view", "billing", f"bill payment posting notice deposit {_WAYS_TO_PAY}"),
    *_may("view", "orders", "order shutoff case hold mainextension workagreement"),
}
_SEE_TARIFFS = _may("view", "tariffs", "utility edition price")
_SEE_CURTAILMENT = _may("view", "supply", f"{_CURTAILMENT} authorizedvolume")
_SEE_PROGRAMMES = {
    *_SEE_CURTAILMENT,
    *_may("view", "supply", f"{_ELECTIONS} ratereview"),
    *_may("view", "supply", "transportagreement customergroup dailyfigure settlement contract"),
    *_may("view", "supply", "supplier retailrate supplychange draw"),
}
_ASK_APPROVAL = _may("view withdraw", "billing", "approval")
_ALERTS = _may("view change", "accounts", "alert")
_MATCH_RECEIPTS = {
    *_may("view", "billing", "paymentbatch batchentry receipt"),
    "billing.match_receipt",
}
_CHOICES = {
    *_may("add", "supply", "supplychange usagefigure"),
    *_may("add change", "supply", "supplyelection"),
}
_AUTOPAY = {
    *_may("view add change", "billing", "authorization"),
    *_may("view change", "billing", "debit"),
}
_BANK_DEBITS = {
    *_AUTOPAY,
    *_may("view add", "billing", "debit debitfile bankresponse"),
    *_may("view change", "billing", "helddebit"),
    "billing.view_originator",
}
_OFFICE = {
    *_LOOK_UP,
    *_MATCH_RECEIPTS,
    *_SEE_TARIFFS,
    *_SEE_PROGRAMMES,
    *_may("add change", "orders", "case hold mainextension workagreement"),
    *_may("view", "orders", "county listing"),
    *_may("add change", "billing", "deposit"),
    *_may("change", "billing", "notice budgetplan"),
    "accounts.add_note",
    "accounts.add_read",
    "accounts.change_account",
    *_ASK_APPROVAL,
    "billing.add_complaint",
    "billing.view_complaint",
    "billing.view_queueitem",
    "billing.waive_latecharge",
    "orders.add_order",
    "orders.waive_charge",
}

_ROLES: dict[str, set[str]] = {
    "Customer service": {
        *_OFFICE,
        *_ALERTS,
        *_AUTOPAY,
        *_CHOICES,
        *_may("view add", "orders", "medicalcertificate"),
        *_may("view add change", "orders", "application"),
        *_may("add change", "billing", _WAYS_TO_PAY),
        *_may("view add delete", "portal", "access"),
        "billing.add_payment",
        "billing.see_income",
        "billing.view_cardattempt",
        "billing.view_povertyguideline",
        "orders.change_order",
        "orders.see_medical",
        "orders.view_certificateupload",
    },
    "Billing": {
        *_OFFICE,
        *_BANK_DEBITS,
        "billing.change_originator",
        *_may("view", "billing", "moneyreport cashreport glcode"),
        "billing.add_glcode",
        *_CARDS,
        *_may("add change", "orders", "county"),
        *_may("view add change", "accounts", "cycle route"),
        *_may("view add delete", "accounts", "temperature"),
        *_may("add", "accounts", "account pastusage"),
        *_may("change", "accounts", "meter read"),
        *_may("view add", "billing", "billrun"),
        *_may("change", "billing", "bill dispute queueitem"),
        *_may("view send", "common", "message"),
        *_may("view close", "billing", "month"),
        "billing.add_pledge",
        "billing.adjust_balance",
        "billing.decide_approval",
        "billing.refund_credit",
        "billing.write_off_debt",
    },
    "Cashier": {
        *_LOOK_UP,
        *_BANK_DEBITS,
        *_CARDS,
        *_MATCH_RECEIPTS,
        *_may("add reverse", "billing", "payment"),
        *_may("add change", "billing", "paymentbatch"),
        "accounts.add_note",
        "billing.load_lockbox",
        "billing.settle_receipt",
        "billing.view_cashreport",
        *_ASK_APPROVAL,
    },
    "Dispatcher": {
        *_ALERTS,
        *_SEE_CURTAILMENT,
        *_may("view add change", "orders", "order crew"),
        *_may("view", "accounts", "account meter read route"),
        *_may("view", "orders", "application case fieldreport hold shutoff"),
        *_may("view", "orders", "mainextension workagreement"),
        *_may("view add", "accounts", "note"),
        "orders.dispatch_order",
    },
    CREW: {"orders.work_in_the_field"},
    "Gas quality": {
        *_ALERTS,
        *_SEE_TARIFFS,
        *_may("view add change", "supply", "deliverer receiptpoint gasresult"),
        *_may("view add change", "supply", "deviationrequest challenge"),
        *_may("add", "supply", "delivery heatreading labtest remedy"),
        *_may("bar invoice", "supply", "deliverer"),
        *_may("view", "billing", "notice posting"),
        "accounts.view_account",
        "orders.view_order",
        "supply.view_heatreading",
        "tariffs.add_price",
    },
    "Gas supply": {
        *_LOOK_UP,
        *_ALERTS,
        *_SEE_TARIFFS,
        *_SEE_PROGRAMMES,
        *_CHOICES,
        *_may("add change", "supply", f"{_CURTAILMENT} overruncost"),
        *_may("add change", "supply", f"{_ELECTIONS} firstservice ratedeparture"),
        *_may("add change", "supply", "transportagreement customergroup contract supplier offer"),
        *_may("add", "supply", "dailyfigure settlement flexedrate waiver transportcharge"),
        *_may("add", "supply", "contractday remittance"),
        "billing.change_notice",
        *_ASK_APPROVAL,
        "tariffs.add_price",
    },
    "Rates": {
        *_SEE_TARIFFS,
        *_may("add change", "tariffs", "price"),
        *_may("view", "billing", "moneyreport cashreport"),
        *_may("view add change", "billing", "povertyguideline"),
        *_may("view add change", "tariffs", "draft"),
        *_may("view add", "billing", "replay"),
        "tariffs.add_edition",
    },
}
_AUDITOR, _ADMINISTRATOR = "Auditor", "Administrator"
READY_MADE = (*_ROLES, _AUDITOR, _ADMINISTRATOR)


def install_roles() -> None:
    """These groups are reset each time. A utility that wants other rights makes its own."""
    permissions = {
        f"{each.content_type.app_label}.{each.codename}": each
        for each in Permission.objects.select_related("content_type")
    }
    general = permissions.keys() - _PRIVATE
    roles = {
        **_ROLES,
        _AUDITOR: {n for n in general if ".view_" in n and not n.startswith(_SECRET_APPS)},
        _ADMINISTRATOR: general,
    }
    for name, granted in roles.items():
        group, _ = Group.objects.get_or_create(name=name)
        group.permissions.set(permissions[each] for each in granted)
