from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from billing.admin.notices import notices_grid
from billing.queries.balances import balance_of
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Notice, Section, money, page_url
from orders.admin.base import DatedJob
from supply.admin.base import ContactFields
from supply.admin.deliverers.base import costs_grid, events_grid, status_badge
from supply.admin.deliverers.track_record import track_record
from supply.models import Deliverer, DelivererCost
from supply.operations.deliverers.accounts import change_contact
from supply.operations.deliverers.points import NewPoint, Progress, take_application
from supply.operations.deliverers.stoppages import bar_deliverer
from supply.rules.contacts import Contact
from tariffs.models import Utility
from tariffs.queries import utilities


class _DelivererFields(ContactFields):
    address = fields.text("Address for invoices and letters", 300)


class TakeApplication(_DelivererFields, Job[None]):
    title = "Take an application to deliver gas"
    permission = "supply.add_receiptpoint"
    explanation = "A deliverer that is on record under this name keeps its address."
    field_order = ["utility", "deliverer", "address", "email", "phone"]

    utility = forms.ModelChoiceField(Utility.objects.none(), empty_label=None)
    deliverer = fields.text("Deliverer's name")
    code = fields.text("A code for the receipt point", 64)
    origin = forms.ChoiceField(label="Origin of the gas")
    location = fields.text("Location of the point", 300)
    bears_costs = fields.tick("The deliverer agrees to bear the cost of studies and equipment")

    def prepare(self) -> None:
        books = {each.pk: each.book.gas_quality for each in utilities() if each.book.gas_quality}
        self.offer("utility", utilities().filter(pk__in=books))
        origins = {k: v for terms in books.values() for k, v in terms[-1].origins.items()}
        self.offer("origin", list(origins.items()))

    def perform(
        self, address: str, email: str, phone: str, location: str, bears_costs: bool, **named: Any
    ) -> Done:
        new = NewPoint(
            **named,
            contact=Contact(address, email, phone),
            progress=Progress(location=location, bears_costs=bears_costs),
        )
        point = take_application(new, actor=self.actor, today=new.utility.today())
        return Done(f"Took the application for {point}.", page_url(point))


class _ChangeContact(_DelivererFields, DatedJob[Deliverer]):
    title = "Change details"
    permission = "supply.change_deliverer"

    def prepare(self) -> None:
        self.initial.update({name: getattr(self.target, name) for name in Contact._fields})

    def perform(self, **contact: str) -> str:
        change_contact(self.target, Contact(**contact), actor=self.actor)
        return "The details are changed."


class Bar(DatedJob[Deliverer]):
    title = "Bar for good"
    permission = "supply.bar_deliverer"
    explanation = "For material or repeated violations. Every point of the deliverer's is shut in."

    reason = fields.reason("The violations", help_text="The deliverer reads this.")
    understood = forms.BooleanField(label="This cannot be undone")

    @classmethod
    def applies_to(cls, target: Deliverer) -> bool:
        return target.barred_on is None

    def sections(self) -> Iterator[Section]:
        return track_record(list(self.target.points.order_by("code")))

    def perform(self, reason: str, understood: bool) -> str:
        bar_deliverer(self.target, reason=reason, **self.stamp)
        return f"{self.target} is barred."


@admin.register(Deliverer)
class DelivererAdmin(RecordAdmin):
    list_display = ("name", "utility", "email", "phone", "barred_on")
    list_filter = ("utility",)
    list_select_related = ("utility",)
    ordering = ("name",)
    search_fields = ("name", "email", "points__code")
    search_help_text = "Name, e-mail or a point's code"
    list_jobs = (TakeApplication,)
    jobs = (_ChangeContact, Bar)

    def sections(self, request: HttpRequest, record: Deliverer) -> Iterator[Section]:
        account = record.account
        if record.barred_on:
            yield Notice(f"Barred for good on {record.barred_on}.", "bad")
        if not record.address:
            yield Notice("With no address, it can be sent no invoice or letter.", "warning")
        yield Details(
            "Deliverer",
            {
                "Utility": record.utility.name,
                "Address": record.address,
                "E-mail": record.email,
                "Phone": record.phone,
                "Account for invoices": account,
                "Owes": account and money(balance_of(account).total),
            },
        )
        yield Grid(
            "Receipt points",
            ("Point", "Origin", "Location", "First accepted", "Gas"),
            [
                (each, each.origin.capitalize(), each.location, each.start_date, status_badge(each))
                for each in record.points.order_by("code")
            ],
        )
        yield costs_grid(DelivererCost.objects.filter(point__deliverer=record))
        if account and request.user.has_perm("billing.view_notice"):
            yield notices_grid(account)
        yield events_grid(record.events.all())
