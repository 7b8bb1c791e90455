"""Staff roles: Django groups, which `init` keeps in step with this table."""

from django.contrib.auth.models import Group, Permission

_WAYS_TO_PAY = ("paymentplan", "incomeplan", "pledge", "dispute")
_LOOK_UP = (
    "accounts.view_account",
    "accounts.view_meter",
    "accounts.view_read",
    "billing.view_bill",
    "billing.view_payment",
    "billing.view_posting",
    "billing.view_notice",
    *(f"billing.view_{noun}" for noun in _WAYS_TO_PAY),
    "billing.view_deposit",
    "orders.view_order",
    "orders.view_shutoff",
    "orders.view_case",
    "orders.view_hold",
    "orders.view_mainextension",
    "orders.view_workagreement",
)
_COLLECTIONS = (
    *(f"orders.{verb}_{noun}" for verb in ("add", "change") for noun in ("case", "hold")),
    "orders.view_county",
    "orders.view_listing",
)
_ALERTS = ("accounts.view_alert", "accounts.change_alert")
_WORK = ("orders.add_workagreement", "orders.change_workagreement")
_CREDIT = ("billing.add_deposit", "billing.change_deposit", "billing.waive_latecharge")
_TARIFFS = ("tariffs.view_utility", "tariffs.view_edition", "tariffs.view_price")
_CURTAILMENT = ("curtailment", "dailyrequirement", "curtaileduse", "overruntermination")
_SEE_CURTAILMENT = tuple(f"supply.view_{noun}" for noun in (*_CURTAILMENT, "authorizedvolume"))
_ELECTIONS = ("approvedsupplier", "supplyelection", "supplierdrop", "supplylapse")
_SEE_ELECTIONS = tuple(f"supply.view_{noun}" for noun in (*_ELECTIONS, "ratereview"))
_TRANSPORTATION = tuple(
    f"supply.view_{noun}"
    for noun in ("transportagreement", "customergroup", "dailyfigure", "settlement")
)
_SUPPLIERS = tuple(f"supply.view_{n}" for n in ("supplier", "retailrate", "supplychange", "draw"))
_CHOICES = ("supply.add_supplychange", "supply.add_usagefigure")

ROLES: dict[str, tuple[str, ...]] = {
    "Customer service": (
        *_SEE_CURTAILMENT,
        *_LOOK_UP,
        *_TRANSPORTATION,
        *_SUPPLIERS,
        *_CHOICES,
        *_TARIFFS,
        *_CREDIT,
        *_WORK,
        *_ALERTS,
        *_COLLECTIONS,
        "orders.add_mainextension",
        "orders.change_mainextension",
        "orders.add_medicalcertificate",
        "orders.view_medicalcertificate",
        *(f"orders.{verb}_application" for verb in ("view", "add", "change")),
        "orders.add_order",
        "orders.change_order",
        "orders.waive_charge",
        "billing.change_notice",
        "accounts.change_account",
        "accounts.add_read",
        "billing.add_payment",
        "billing.change_budgetplan",
        *(f"billing.{verb}_{noun}" for verb in ("add", "change") for noun in _WAYS_TO_PAY),
        "billing.see_income",
        "billing.view_povertyguideline",
        "billing.view_queueitem",
        "supply.view_contract",
    ),
    "Billing": (
        *_SEE_CURTAILMENT,
        *_SEE_ELECTIONS,
        "supply.add_supplyelection",
        "supply.change_supplyelection",
    ),
    "Billing": (
        *_SEE_ELECTIONS,
        *_LOOK_UP,
        *_TRANSPORTATION,
        *_SUPPLIERS,
        *_TARIFFS,
        *_CREDIT,
        *_WORK,
        *_COLLECTIONS,
        "orders.add_mainextension",
        "orders.change_mainextension",
        "orders.add_county",
        "orders.change_county",
        *(
            f"accounts.{verb}_{noun}"
            for verb in ("view", "add", "change")
            for noun in ("cycle", "route")
        ),
        *(f"accounts.{verb}_temperature" for verb in ("view", "add", "delete")),
        "accounts.add_account",
        "accounts.change_account",
        "accounts.change_meter",
        "accounts.add_read",
        "accounts.change_read",
        "accounts.add_pastusage",
        "orders.add_order",
        "orders.waive_charge",
        "billing.change_notice",
        "billing.add_billrun",
        "billing.view_billrun",
        "billing.change_bill",
        "billing.add_pledge",
        "billing.change_dispute",
        "billing.change_budgetplan",
        "billing.view_queueitem",
        "billing.change_queueitem",
        "billing.adjust_balance",
        "billing.refund_credit",
        "billing.write_off_debt",
        "common.view_message",
        "common.send_message",
        "supply.view_contract",
    ),
    "Cashier": (*_LOOK_UP, "billing.add_payment", "billing.reverse_payment"),
    "Dispatcher": (
        *_SEE_CURTAILMENT,
        *_ALERTS,
        *(
            f"orders.{verb}_{noun}"
            for verb in ("view", "add", "change")
            for noun in ("order", "crew")
        ),
        "accounts.view_account",
        "accounts.view_meter",
        "accounts.view_read",
        "accounts.view_route",
        "orders.dispatch_order",
        "orders.view_application",
        "orders.view_case",
        "orders.view_fieldreport",
        "orders.view_mainextension",
        "orders.view_hold",
        "orders.view_shutoff",
        "orders.view_workagreement",
    ),
    "Crew": ("orders.work_in_the_field",),
    "Gas quality": (
        *_ALERTS,
        *_TARIFFS,
        *(
            f"supply.{verb}_{noun}"
            for verb in ("view", "add", "change")
            for noun in ("deliverer", "receiptpoint", "gasresult", "deviationrequest", "challenge")
        ),
        "supply.add_delivery",
        "supply.add_heatreading",
        "supply.view_heatreading",
        "supply.bar_deliverer",
        "supply.invoice_deliverer",
        "tariffs.add_price",
        "accounts.view_account",
        "billing.view_notice",
        "billing.view_posting",
        "orders.view_order",
        "supply.add_labtest",
        "supply.add_remedy",
    ),
    "Gas supply": (
        *_ALERTS,
        *_TARIFFS,
        *(f"supply.{verb}_contract" for verb in ("view", "add", "change")),
        "supply.add_contractday",
        "tariffs.add_price",
        "accounts.view_account",
        "accounts.view_meter",
        "billing.view_bill",
        "billing.view_notice",
        *_SEE_CURTAILMENT,
        *(
            f"supply.{verb}_{noun}"
            for verb in ("add", "change")
            for noun in (*_CURTAILMENT, "overruncost")
        ),
        *(f"orders.view_{noun}" for noun in ("order", "case", "hold", "shutoff")),
        "accounts.view_account",
        "billing.view_notice",
        "billing.change_notice",
        "billing.view_posting",
        *_SEE_ELECTIONS,
        *(
            f"supply.{verb}_{noun}"
            for verb in ("add", "change")
            for noun in (*_ELECTIONS, "firstservice", "ratedeparture")
        ),
        "accounts.view_account",
        "billing.view_deposit",
        "billing.view_notice",
        "orders.view_case",
        *_LOOK_UP,
        *_ALERTS,
        *_TARIFFS,
        *_TRANSPORTATION,
        *(
            f"supply.{verb}_{noun}"
            for verb in ("add", "change")
            for noun in ("transportagreement", "customergroup")
        ),
        *(
            f"supply.add_{noun}"
            for noun in ("dailyfigure", "settlement", "flexedrate", "waiver", "transportcharge")
        ),
        "tariffs.add_price",
        *_LOOK_UP,
        *_ALERTS,
        *_TARIFFS,
        *_SUPPLIERS,
        *_CHOICES,
        *(f"supply.{verb}_{noun}" for verb in ("add", "change") for noun in ("supplier", "offer")),
        "supply.add_remittance",
    ),
    "Rates": (
        *_TARIFFS,
        "tariffs.add_edition",
        "tariffs.add_price",
        "tariffs.change_price",
        *(f"billing.{verb}_povertyguideline" for verb in ("view", "add", "change")),
    ),
}


def install_roles() -> None:
    """These groups are reset each time. A utility that wants other rights makes its own."""
    permissions = {
        f"{each.content_type.app_label}.{each.codename}": each
        for each in Permission.objects.select_related("content_type")
    }
    roles = {
        **ROLES,
        "Auditor": tuple(n for n in permissions if ".view_" in n and not n.startswith("sessions")),
        "Administrator": tuple(permissions),
    }
    for name, granted in roles.items():
        group, _ = Group.objects.get_or_create(name=name)
        group.permissions.set(permissions[each] for each in granted)
