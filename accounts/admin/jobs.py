"""Jobs on an account's details, meters and reads."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone

from accounts.admin.base import AccountJob, AccountNumberField, NewMeterFields
from accounts.models import Account, Cycle, Route
from accounts.operations import details
from accounts.operations.meters import set_by_hand
from accounts.operations.reads import NewRead, record_read
from accounts.rules.reads import ReadType
from common.db.choices import choices_of
from common.outcomes import Stored
from common.staff import fields
from common.staff.jobs import Done, unchanged
from tariffs.book import CustomerClass


class EnterRead(AccountJob[Account]):
    title = "Enter a read"
    permission = "accounts.add_read"

    meter = forms.ChoiceField()
    day = fields.day("Date")
    value = fields.quantity("Read")
    type = forms.ChoiceField(choices=choices_of(ReadType))

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.installations.filter(end_date=None).exists()

    def prepare(self) -> None:
        self.offer_meters()
        self.initial = {"day": self.today}

    def perform(self, meter: str, day: date, value: Decimal, type: str) -> Done | str:
        read = NewRead(self.meters[meter], day, value, ReadType(type))
        stored = record_read(read, actor=self.actor, now=timezone.now(), even_if_voided=True)
        if stored is Stored.ALREADY_THERE:
            return unchanged("That read was on record already.")
        return "The read is recorded."


class EditDetails(AccountJob[Account]):
    title = "Edit details"
    permission = "accounts.change_account"
    group = "Service"
    explanation = "Name and contact details belong to the customer, across all their accounts."

    name = fields.text("Name")
    mailing_address = fields.text("Mailing address", 300, required=False)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)
    paperless = fields.tick("Send bills by e-mail only")
    address = fields.text("Service address", 300)
    county = fields.text("County", 64, required=False)
    customer_class = forms.ChoiceField(label="Class", choices=choices_of(CustomerClass))
    cycle = forms.ModelChoiceField(Cycle.objects.none(), required=False)
    route = forms.ModelChoiceField(Route.objects.none(), required=False)
    route_order = forms.IntegerField(label="Place on the route", min_value=0, max_value=10**9)
    weather_station = fields.text("Weather station", 64, required=False)
    unmetered_usage = fields.quantity("A month's fixed usage")
    reason = fields.reason(required=False)

    def prepare(self) -> None:
        account = self.account
        self.offer("cycle", account.utility.cycles.all())
        self.offer("route", account.utility.routes.all())
        if account.unmetered_usage is None:
            del self.fields["unmetered_usage"]
        for record, names in (
            (account.customer, details.CUSTOMER_FIELDS),
            (account.premises, details.PREMISES_FIELDS),
            (account, details.ACCOUNT_FIELDS),
        ):
            self.initial.update({name: getattr(record, name) for name in names})

    def perform(self, reason: str, **changes: Any) -> str:
        details.change_details(self.account, changes, actor=self.actor, reason=reason)
        return "Saved."


class JoinCustomer(AccountJob[Account]):
    title = "Link to another account's customer"
    permission = "accounts.change_account"
    group = "Service"
    explanation = "For one owner's locations. This account takes the other's name and contacts."

    other = AccountNumberField(label="The other account")
    reason = fields.reason()

    def perform(self, other: Account, reason: str) -> str:
        details.join_customers(self.account, other, actor=self.actor, reason=reason)
        return f"This account now belongs to {other.customer}."


class AddMeter(NewMeterFields, AccountJob[Account]):
    title = "Add a meter"
    permission = "accounts.change_meter"
    group = "Service"

    day = fields.day("Date set")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        book, spans = target.utility.book, target.spans.filter(end_date=None)
        several = all(book.nearest_schedule(s.schedule, s.start_date).several_meters for s in spans)
        has_room = several or not target.installations.filter(end_date=None).exists()
        return has_room and bool(spans) and not target.end_date and target.unmetered_usage is None

    def perform(self, day: date, **_: Any) -> str:
        set_by_hand(
            self.account, self.described_meter(), day=day, actor=self.actor, today=self.today
        )
        return "The meter is set."
