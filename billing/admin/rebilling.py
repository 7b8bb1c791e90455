"""Cancelling a bill and working it out again, from the bill's page or from its account's."""

from typing import Any, TypeVar

from django import forms

from accounts.admin.base import AccountJob
from accounts.models import Account
from billing.models import Bill
from billing.operations.rebills import rebill
from billing.queries.balances import live_bills
from common.money import format_money
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import page_url

_Target = TypeVar("_Target")


def theft_field() -> forms.BooleanField:
    help_text = "Lifts the limits on collecting an undercharge."
    return fields.tick("Caused by theft or tampering", help_text=help_text)


class BillField(forms.ModelChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(Bill.objects.none(), **options)

    def label_from_instance(self, obj: Bill) -> str:
        return f"{obj}: {obj.period}, {format_money(obj.total)}"


class _Rebilling(AccountJob[_Target]):
    permission = "billing.change_bill"
    explanation = (
        "The bill is worked out again from the account's reads and terms as they now stand, at "
        "its original rates. Payments are kept. Later bills that change with it are replaced too."
    )

    reprice = fields.tick(
        "Take in a corrected book or price",
        help_text="Looks the rates up again for the original dates, here and on later bills.",
    )
    theft = theft_field()
    reason = fields.reason()

    def redo(self, bill: Bill, **options: Any) -> Done:
        result = rebill(bill, **options, actor=self.actor, today=self.today)
        return Done(str(result), page_url(self.account))


class Rebill(_Rebilling[Bill]):
    title = "Cancel and rebill"

    @classmethod
    def applies_to(cls, target: Bill) -> bool:
        return target.status == Bill.Status.ISSUED

    def perform(self, **options: Any) -> Done:
        return self.redo(self.target, **options)


class ChooseAndRebill(_Rebilling[Account]):
    title = "Rebill"
    field_order = ("bill",)

    bill = BillField(empty_label=None)

    @classmethod
    def obstacles(cls, target: Account) -> list[str]:
        return [] if live_bills(target).exists() else ["The account has no bill to cancel."]

    def prepare(self) -> None:
        self.offer("bill", live_bills(self.account).reverse())

    def perform(self, bill: Bill, **options: Any) -> Done:
        return self.redo(bill, **options)
