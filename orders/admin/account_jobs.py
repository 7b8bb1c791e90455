"""Jobs on an account's page that send a truck, or that bear on when one is sent."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms

from accounts.admin.base import AccountJob, AccountNumberField
from accounts.models import Account, Customer, Meter
from accounts.operations.premises import set_owner
from accounts.queries import latest_account, meters_on_site
from common.db.choices import choices_of
from common.refusals import Refusal
from common.staff import fields
from common.staff.fields import Fieldset
from common.staff.jobs import Done
from common.staff.sections import Notice, Section, page_url
from orders.admin import cases, certificates, disconnections, holds
from orders.admin.applying import ApplyForNextOccupant
from orders.admin.base import Raising, raised
from orders.admin.sections import open_orders
from orders.operations import stops
from orders.operations.raising import raise_order
from orders.queries.stops import open_stop_request
from orders.rules.orders import HAS_OWN_OPERATION, Kind, Priority

_KINDS = [(value, label) for value, label in choices_of(Kind) if value not in HAS_OWN_OPERATION]
_NEW_OWNER = ("name", "mailing_address", "email", "phone")


class RaiseOrder(Raising):
    title = "Raise an order"

    kind = forms.ChoiceField(choices=[("", "Choose one"), *_KINDS])
    meter = forms.ModelChoiceField(Meter.objects.none(), required=False)
    customer_asked = fields.tick(
        "The customer asked for it", help_text="A meter test is charged for only if they did."
    )
    priority = forms.ChoiceField(choices=choices_of(Priority), initial=Priority.NORMAL.value)
    instructions = fields.reason("Instructions for the crew", required=False)
    contact_name = fields.text("Whom to meet", required=False, help_text="If not the customer.")
    contact_phone = fields.text("Their phone", 40, required=False)

    def prepare(self) -> None:
        keys = [meter.pk for meter in meters_on_site(self.account)]
        self.offer("meter", Meter.objects.filter(pk__in=keys).order_by("number"))
        if len(keys) < 2:
            del self.fields["meter"]

    def sections(self) -> Iterator[Section]:
        yield open_orders(self.account)

    def perform(self, kind: str, priority: str, **details: Any) -> Done:
        details |= {"account": self.account, "priority": Priority(priority)}
        return raised(raise_order(Kind(kind), **details, **self.stamp))


def who_else_it_touches(stopping: Account) -> Iterator[Section]:
    premises = stopping.premises
    if premises.reverts_to_owner and premises.owner_id != stopping.customer_id:
        yield Notice(f"Between tenants, service reverts to {premises.owner}.")
    elif stopping.has_tenants:
        yield Notice("Tenants live there. They get whatever notice the tariff gives.", "warning")


class RequestStop(Raising):
    title = "Stop service"
    explanation = "A crew is sent. The account closes when the order is completed."

    wanted_date = fields.day("Wanted on")
    forwarding_address = fields.text("Address for the final bill", 300, required=False)
    instructions = fields.reason("Instructions for the crew", required=False)

    @classmethod
    def obstacles(cls, target: Account) -> list[str]:
        if target.end_date:
            return [f"Service stopped on {target.end_date}."]
        order = open_stop_request(target)
        return [f"A stop has been asked for already: see {order}."] if order else []

    def sections(self) -> Iterator[Section]:
        return who_else_it_touches(self.account)

    def perform(self, wanted_date: date, **details: Any) -> Done:
        order = stops.request_stop(self.account, wanted_date, **details, **self.stamp)
        return Done(f"{order}, will close the account.", page_url(order))


class RecordMoveOut(AccountJob[Account]):
    title = "Record a move-out"
    permission = "accounts.change_account"
    group = "Field work"
    explanation = "It ends the customer's liability if the crew then cannot get in."

    vacated = fields.day("Moved out on")
    affirmed = fields.day(
        "Affirmed in writing on", required=False, help_text="Only if the company asked for that."
    )

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        is_leaving = target.end_date is None and open_stop_request(target) is not None
        return is_leaving and not hasattr(target, "vacancy")

    def perform(self, vacated: date, affirmed: date | None) -> str:
        stops.record_vacancy(
            self.account, vacated, affirmed=affirmed, actor=self.actor, today=self.today
        )
        return "The move-out is recorded."


class RecordDeath(AccountJob[Account]):
    title = "Record a death"
    permission = "accounts.change_account"
    group = "Service"
    explanation = "Or that the customer is incompetent. Service goes on while a successor applies."

    day = fields.day("Date")
    reason = fields.reason("Who told us, and how")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.end_date is None and not hasattr(target, "succession")

    def perform(self, day: date, reason: str) -> str:
        stops.record_succession(
            self.account, day, reason=reason, actor=self.actor, today=self.today
        )
        return "Recorded. A successor applies as the next occupant."


class _SetOwner(AccountJob[Account]):
    title = "Set the owner and landlord terms"
    permission = "accounts.change_account"
    group = "Service"
    hides_optional = True

    owner = forms.ChoiceField(label="The owner is", widget=forms.RadioSelect)
    other = AccountNumberField(label="One of the owner's accounts", required=False)
    name = fields.text("Name", required=False)
    mailing_address = fields.text("Mailing address", 300, required=False)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)
    sold = fields.tick("The premises were sold", help_text="Leave it clear to correct the record.")
    reverts_to_owner = fields.tick("Service reverts to the owner between tenants")
    has_tenants = fields.tick("This customer is a landlord, and residential tenants live there")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return latest_account(target.premises) == target

    def prepare(self) -> None:
        account, premises = self.account, self.account.premises
        choices = [
            ("same", f"As on record: {premises.owner or 'not known'}"),
            ("customer", f"This account's customer, {account.customer}"),
            ("other", "Somebody else, given below"),
        ]
        self.offer("owner", choices + [("unknown", "Not known")] * bool(premises.owner))
        self.initial = {
            "owner": "same",
            "reverts_to_owner": premises.reverts_to_owner,
            "has_tenants": account.has_tenants,
        }

    def fieldsets(self) -> Iterator[Fieldset]:
        yield Fieldset("", [self["owner"], self["sold"]])
        yield Fieldset("Somebody else who has an account", [self["other"]], folds=True)
        yield Fieldset("Somebody else who has none", [self[n] for n in _NEW_OWNER], folds=True)
        yield Fieldset("Landlord terms", [self["reverts_to_owner"], self["has_tenants"]])

    def perform(self, sold: bool, reverts_to_owner: bool, has_tenants: bool, **_: Any) -> str:
        set_owner(
            self.account,
            self._described_owner(),
            sold=sold,
            reverts_to_owner=reverts_to_owner,
            has_tenants=has_tenants,
            actor=self.actor,
            today=self.today,
        )
        return "Saved."

    def _described_owner(self) -> Customer | None:
        values = self.cleaned_data
        other: Account | None = values["other"]
        if values["owner"] != "other":
            if other or values["name"]:
                raise Refusal("To use the owner given below, choose “Somebody else”.")
            known = {"same": self.account.premises.owner, "customer": self.account.customer}
            return known.get(values["owner"])
        if bool(other) == bool(values["name"]):
            raise Refusal("Give either one of the owner's accounts or their name.")
        return other.customer if other else Customer(**{name: values[name] for name in _NEW_OWNER})


JOBS = (
    RaiseOrder,
    RequestStop,
    RecordMoveOut,
    ApplyForNextOccupant,
    *disconnections.JOBS,
    cases.GiveNotice,
    certificates.AcceptCertificate,
    holds.PlaceHold,
    holds.TakeTenantsPayment,
    _SetOwner,
    RecordDeath,
)
