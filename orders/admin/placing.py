"""Filling in what an applicant on the web cannot know, or must not be trusted to say."""

from collections.abc import Iterator
from typing import Any

from django import forms

from accounts.admin.base import AccountNumberField
from accounts.admin.terms import input_field
from accounts.models import Account, Cycle
from accounts.queries import latest_account
from common.db.choices import choices_of
from common.staff import fields
from common.staff.sections import Grid, Notice, Section, link
from orders.admin.base import TimedJob
from orders.models import Application
from orders.operations.applications import UNDECIDED, Placement, place_application
from tariffs.book import CustomerClass

_MOST_SUGGESTIONS = 10


class Place(TimedJob[Application]):
    title = "Set premises and terms"
    permission = "orders.change_application"
    explanation = "Nothing is ordered until the application is decided."

    last = AccountNumberField(
        label="An account that is, or was, at the premises",
        required=False,
        help_text="Leave it blank for premises that have never had gas.",
    )
    same_customer_as = AccountNumberField(
        label="An account that the applicant has, or had", required=False
    )
    schedule = forms.ChoiceField(required=False)
    customer_class = forms.ChoiceField(label="Class", choices=choices_of(CustomerClass))
    cycle = forms.ModelChoiceField(Cycle.objects.none(), required=False)
    county = fields.text("County", 64, required=False)
    needs_line = fields.tick("A service line has to be laid")
    is_owner = fields.tick("The applicant owns the premises")

    @classmethod
    def applies_to(cls, target: Application) -> bool:
        return target.status in UNDECIDED

    def prepare(self) -> None:
        application, utility = self.target, self.target.utility
        schedules = [(code, each[-1].title) for code, each in utility.book.schedules.items()]
        self.offer("schedule", [("", "The last occupant's"), *schedules])
        self.fields["cycle"] = forms.ModelChoiceField(utility.cycles.all(), required=False)
        for name, spec in utility.book.inputs.items():
            if not spec.type.can_be_published:
                self.fields[f"input:{name}"] = input_field(spec)
        last = latest_account(application.premises) if application.premises else None
        kept = ("schedule", "customer_class", "cycle", "county", "needs_line", "is_owner")
        self.initial = {
            "last": last.number if last else "",
            **{name: getattr(application, name) for name in kept},
            **{f"input:{name}": value for name, value in application.inputs.items()},
        }

    def sections(self) -> Iterator[Section]:
        address = self.target.address
        yield Notice(f"The applicant gave the address as: {address}")
        alike = self.target.utility.accounts.exclude(spans=None).filter(
            premises__address__istartswith=" ".join(address.split()[:2])
        )
        latest = alike.select_related("customer", "premises").order_by("-pk")[:_MOST_SUGGESTIONS]
        rows = [(link(each), each.premises.address, each.end_date) for each in latest]
        yield Grid("Accounts at similar addresses", ("Account", "Address", "Stopped"), rows)

    def perform(self, last: Account | None, same_customer_as: Account | None, **terms: Any) -> str:
        given = {name: terms.pop(name) for name in list(terms) if name.startswith("input:")}
        placement = Placement(
            premises=last.premises if last else None,
            customer=same_customer_as.customer if same_customer_as else self.target.customer,
            inputs={
                name.removeprefix("input:"): str(value)
                for name, value in given.items()
                if value not in (None, "")
            },
            **terms,
        )
        place_application(self.target, placement)
        return "The application is ready to decide."
