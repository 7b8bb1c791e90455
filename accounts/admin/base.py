"""What the screens about an account share."""

from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django import forms

from accounts.models import Account
from accounts.operations.meters import NewMeter
from accounts.queries import ByNumber, meters_in_place
from accounts.rules.reads import MOST_DIALS
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Job
from common.staff.records import RecordAdmin
from common.units import Unit

_Target = TypeVar("_Target")


class AccountJob(Job[_Target]):
    """Its target is an account, or something that has one."""

    @cached_property
    def account(self) -> Account:
        return self.target if isinstance(self.target, Account) else self.target.account  # type: ignore[attr-defined]

    @cached_property
    def today(self) -> date:
        return self.account.utility.today()

    def offer_meters(self) -> None:
        self.meters = {each.meter.number: each.meter for each in meters_in_place(self.account)}
        self.offer("meter", [(number, number) for number in self.meters])


class AccountRecordAdmin(RecordAdmin):
    """For records that each belong to an account."""

    list_select_related: tuple[str, ...] = ("account__customer",)
    search_fields = ("account__number__exact", "account__customer__name")
    search_help_text = "An account's number, or a name"


class AccountNumberField(forms.CharField):
    def clean(self, value: Any) -> Any:
        if not (number := super().clean(value)):
            return None
        try:
            return ByNumber(Account.objects.all(), [number]).get(number)
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class NewMeterFields(forms.Form):
    new_meter = fields.text("New meter's number", 64)
    dials = forms.IntegerField(min_value=1, max_value=MOST_DIALS, initial=4)
    unit = forms.ChoiceField(choices=[(u.value, u.label) for u in Unit], initial=Unit.CCF.value)
    multiplier = fields.rate("Multiplier", initial=1)
    correction_factor = fields.rate("Correction factor", initial=1)
    start_read = fields.quantity("New meter's read")

    def described_meter(self) -> NewMeter:
        values = self.cleaned_data
        if values["start_read"] is None:
            raise Refusal("Enter the new meter's read.")
        return NewMeter(
            number=values["new_meter"],
            dials=values["dials"],
            unit=Unit(values["unit"]),
            multiplier=values["multiplier"],
            correction_factor=values["correction_factor"],
            start_read=values["start_read"],
        )
