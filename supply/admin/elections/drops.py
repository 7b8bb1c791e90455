"""Suppliers' drop forms for payment default."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from accounts.models import Account
from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Section, badge, money, page_url
from supply.admin.elections.choices import SupplyOptionsJob
from supply.models import Supplier, SupplierDrop
from supply.operations.elections import drops
from supply.queries.elections import choice_on, election_terms
from supply.rules.elections import Choice, Option

_SECURITY_HELP = "As the company's rules require. For none, enter 0 and give the reason."


def _choice_today(account: Account) -> Choice:
    today = account.utility.today()
    return choice_on(account, today, election_terms(account.utility, today))


class ReceiveDropForm(SupplyOptionsJob):
    title = "Record a supplier's drop form"
    permission = "supply.add_supplierdrop"
    explanation = (
        "For a customer who has not paid its supplier. It is sent the payment default notice, and "
        "returns to company supply when the security is paid."
    )

    supplier = forms.ModelChoiceField(Supplier.objects.none(), label="Sent by")
    received_on = fields.day("Received on")
    reference = fields.text("The form's reference", 64)
    security = fields.amount("Security", min_value=0, help_text=_SECURITY_HELP)
    reason = fields.reason(required=False)

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return super().applies_to(target) and _choice_today(target).option is Option.SUPPLIER

    def prepare(self) -> None:
        suppliers = self.account.utility.suppliers.order_by("name")
        self.offer("supplier", suppliers)
        own = suppliers.filter(name__iexact=_choice_today(self.account).supplier).first()
        self.initial = {"received_on": self.today, "supplier": own}

    def perform(self, supplier: Supplier, **form: Any) -> Done:
        drop = drops.receive_drop_form(
            self.account, supplier, **form, actor=self.actor, today=self.today
        )
        return Done("The payment default notice is sent.", page_url(drop))


class _OnAnOpenDrop(AccountJob[SupplierDrop]):
    permission = "supply.change_supplierdrop"

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: SupplierDrop) -> bool:
        return target.closed_on is None


class _ChangeSecurity(_OnAnOpenDrop):
    title = "Change the security"
    explanation = "The customer is sent a new notice."
    field_order = ("security",)

    security = fields.amount("Security", min_value=0, help_text=_SECURITY_HELP)

    def perform(self, security: Decimal, reason: str) -> str:
        drops.change_security(
            self.target, security, reason=reason, actor=self.actor, today=self.today
        )
        return "The security is changed."


class Withdraw(_OnAnOpenDrop):
    title = "Withdraw"
    explanation = "The customer stays with its supplier, and reads the reason."

    def perform(self, reason: str) -> str:
        drops.withdraw_drop_form(self.target, reason=reason, actor=self.actor, today=self.today)
        return "The form is withdrawn."


@admin.register(SupplierDrop)
class SupplierDropAdmin(RecordAdmin):
    list_display = ("received_on", "account", "supplier", "reference", "state")
    list_filter = (("closed_on", admin.EmptyFieldListFilter), "supplier")
    list_select_related = ("account__customer", "supplier")
    ordering = ("-received_on", "-pk")
    search_fields = ("account__number__exact", "account__customer__name", "reference")
    search_help_text = "An account's number, a name or a reference"
    jobs = (_ChangeSecurity, Withdraw)

    def state(self, drop: SupplierDrop) -> str:
        if drop.closed_on is None:
            return badge("Waiting for security", "warning")
        return badge("Returned", "good") if drop.election_id else badge("Withdrawn")

    def sections(self, request: HttpRequest, record: SupplierDrop) -> Iterator[Section]:
        security = record.security
        yield Details(
            "Drop form",
            {
                "Account": record.account,
                "State": self.state(record),
                "Supplier": record.supplier.name,
                "Received": record.received_on,
                "Security": security or "None asked for",
                "Still to pay": money(security.posting.open_amount) if security else None,
                "Closed": record.closed_on,
                "Outcome": record.outcome,
            },
        )
