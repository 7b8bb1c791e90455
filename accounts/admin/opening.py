"""Opening an account with no visit, and one that takes no gas."""

from collections.abc import Iterator
from typing import Any

from django import forms

from accounts.admin.base import AccountNumberField, NewMeterFields
from accounts.models import Account, Customer, Cycle, Premises
from accounts.operations.amendments import open_by_hand
from accounts.operations.opening import NewAccount, unused_account_number
from accounts.operations.parties import open_party_account
from accounts.operations.schedules import Terms
from common.db.choices import choices_of
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import page_url
from tariffs.book import CustomerClass
from tariffs.models import Utility
from tariffs.queries import Utilities


class OpenAccount(NewMeterFields, Job[None]):
    title = "Open an account where gas already flows"
    permission = "accounts.add_account"
    explanation = (
        "For a service that is flowing but is not yet in the system. No crew is sent. If the gas "
        "has to be turned on, take an application instead. For a new occupant of known premises, "
        "start from the last account there."
    )
    field_order = (
        *("schedule", "customer_class", "name", "same_customer_as", "address", "email", "phone"),
        *("number", "start_date", "cycle", "unmetered_usage"),
    )

    schedule = forms.ChoiceField()
    customer_class = forms.ChoiceField(label="Class", choices=choices_of(CustomerClass))
    name = fields.text("Customer's name", required=False)
    same_customer_as = AccountNumberField(
        label="Or another account of the same customer", required=False
    )
    address = fields.text("Service address", 300)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)
    number = fields.text("Account number", 64, required=False, help_text="Made up if blank.")
    start_date = fields.day("Start date")
    cycle = forms.ModelChoiceField(Cycle.objects.select_related("utility"), required=False)
    unmetered_usage = fields.quantity(
        "Unmetered: a month's fixed usage", required=False, help_text="Leave the meter blank."
    )

    @classmethod
    def slug(cls) -> str:
        return "open-an-account"

    def prepare(self) -> None:
        self._utilities = Utilities()
        self.fields["new_meter"].required = self.fields["start_read"].required = False
        self.offer("schedule", [("", "Choose one"), *schedule_choices(self._utilities)])

    def perform(self, schedule: str, cycle: Cycle | None, **values: Any) -> Done:
        code, schedule = schedule.split()
        utility = self._utilities.named(code)
        if values["start_read"] is not None and not values["new_meter"]:
            raise Refusal("Enter the new meter's number.")
        if cycle and cycle.utility != utility:
            raise Refusal(f"Cycle {cycle} belongs to another utility.")
        new = NewAccount(
            number=values["number"] or unused_account_number(),
            utility=utility,
            customer=customer_from(values),
            premises=Premises(address=values["address"]),
            customer_class=CustomerClass(values["customer_class"]),
            start_date=values["start_date"],
            terms=Terms(schedule=schedule),
            meter=self.described_meter() if values["new_meter"] else None,
            unmetered_usage=values["unmetered_usage"],
            cycle=cycle.code if cycle else "",
        )
        account = self.open(new)
        message = f"Opened account {account.number}. Set any inputs of its schedule under Service."
        return Done(message, page_url(account))

    def open(self, new: NewAccount) -> Account:
        return open_by_hand(new, actor=self.actor)


class OpenPartyAccount(Job[None]):
    title = "Open an account for invoices only"
    permission = "accounts.add_account"
    explanation = "For a municipality, a developer or another party that takes no gas here."

    utility = forms.ModelChoiceField(Utility.objects.order_by("name"))
    name = fields.text("Party's name", required=False)
    same_customer_as = AccountNumberField(
        label="Or another account of the same customer", required=False
    )
    address = fields.text("Address for invoices", 300)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)

    def perform(self, utility: Utility, address: str, **values: Any) -> Done:
        party = customer_from(values)
        account = open_party_account(
            utility, party.name, address, customer=party, actor=self.actor, today=utility.today()
        )
        return Done(f"Opened account {account.number}.", page_url(account))


def schedule_choices(utilities: Utilities) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Grouped by utility. A value is the utility's code and the schedule's."""
    for utility in utilities.by_id.values():
        schedules = utility.book.schedules.items()
        yield utility.name, [(f"{utility.code} {code}", each[-1].title) for code, each in schedules]


def customer_from(values: dict[str, Any]) -> Customer:
    if bool(values["name"]) == bool(values["same_customer_as"]):
        raise Refusal("Give either the customer's name or another of their accounts.")
    if other := values["same_customer_as"]:
        if values["email"] or values["phone"]:
            raise Refusal("That customer's e-mail and phone are kept. Leave them blank here.")
        return other.customer  # type: ignore[no-any-return]
    return Customer(name=values["name"], email=values["email"], phone=values["phone"])
