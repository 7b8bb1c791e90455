"""What staff do on a supplier's page."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django import forms
from django.contrib import messages

from common.outcomes import only
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import Details, Section, page_url
from orders.admin.base import DatedJob
from supply.admin.base import ContactFields
from supply.models import Supplier
from supply.operations.assignment import participation
from supply.operations.assignment.participation import Application, Figures
from supply.operations.assignment.suppliers import add_supplier, change_supplier_contact
from supply.queries.assignment.participation import latest_participation
from supply.rules.assignment.cycle_months import month_name
from supply.rules.assignment.participation import (
    Ending,
    last_day_barred,
    last_month_served,
    terms_on,
)
from supply.rules.contacts import Contact
from tariffs.models import Utility
from tariffs.queries import utilities


class _FigureFields(forms.Form):
    customers = forms.IntegerField(
        label="Customers under contract", min_value=0, help_text="Not those assigned to it."
    )
    annual_mcf = fields.quantity("Their annual load, in Mcf")


class AddSupplier(ContactFields, Job[None]):
    title = "Add a supplier"
    permission = "supply.add_supplier"
    field_order = ["utility", "name"]

    utility = forms.ModelChoiceField(Utility.objects.none(), empty_label=None)
    name = fields.text("Name", 64, help_text="As accounts and offers give it. It cannot change.")

    def prepare(self) -> None:
        self.offer("utility", utilities())

    def perform(self, utility: Utility, name: str, **contact: str) -> Done:
        added = add_supplier(
            utility, name, Contact(**contact), actor=self.actor, today=utility.today()
        )
        return Done(f"Added {added}.", page_url(added))


class _ChangeContact(ContactFields, DatedJob[Supplier]):
    title = "Change details"
    permission = "supply.change_supplier"

    def prepare(self) -> None:
        self.initial.update({name: getattr(self.target, name) for name in Contact._fields})

    def perform(self, **contact: str) -> str:
        change_supplier_contact(self.target, Contact(**contact), actor=self.actor)
        return "The details are changed."


class _TakingPart(DatedJob[Supplier]):
    permission = "supply.change_supplier"
    group = "Taking part"
    endings: tuple[str, ...] = ("",)
    """Those that the latest participation may have, for the job to apply."""

    @classmethod
    def applies_to(cls, target: Supplier) -> bool:
        latest = latest_participation(target)
        return latest is not None and latest.qualified and latest.ending in cls.endings


class Apply(_FigureFields, _TakingPart):
    title = "Take an application"
    explanation = "To be assigned customers. A supplier that is too small is recorded as such."

    joined_date = fields.day("Takes part from")

    @classmethod
    def applies_to(cls, target: Supplier) -> bool:
        return bool(target.utility.book.supplier_assignment) and not _TakingPart.applies_to(target)

    def prepare(self) -> None:
        self.start_today("joined_date")

    def perform(self, customers: int, annual_mcf: Decimal, joined_date: date) -> Done | str:
        figures = Figures(customers, annual_mcf)
        entry = Application(self.utility, self.target.name, figures, joined_date)
        only(participation.take_applications([entry], **self.dated))
        if entry.shortfall:
            return Done(f"Not eligible: {entry.shortfall}.", level=messages.WARNING)
        return f"{self.target} takes part from {joined_date}."


class CorrectApplication(_FigureFields, _TakingPart):
    title = "Correct its application"
    explanation = "Prices are worked out again, except in months that a bill has used."

    joined_date = fields.day("Takes part from")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Supplier) -> bool:
        latest = latest_participation(target)
        return latest is not None and not latest.ending

    def prepare(self) -> None:
        latest = latest_participation(self.target)
        self.initial.update({n: getattr(latest, n) for n in (*Figures._fields, "joined_date")})

    def perform(self, customers: int, annual_mcf: Decimal, joined_date: date, reason: str) -> str:
        participation.correct_application(
            self.target, Figures(customers, annual_mcf), joined_date, reason=reason, **self.dated
        )
        return "Corrected."


class ReviewFigures(_FigureFields, _TakingPart):
    title = "Record new figures"
    explanation = "A supplier that has become too small leaves, and its customers are moved."
    endings = ("", Ending.WITHDRAWN)

    def perform(self, customers: int, annual_mcf: Decimal) -> Done | str:
        if participation.review_figures(self.target, Figures(customers, annual_mcf), **self.dated):
            return f"{self.target} is still eligible."
        return Done(f"{self.target} is too small, and leaves this month.", level=messages.WARNING)


class Withdraw(_TakingPart):
    title = "Record notice of withdrawal"
    explanation = "For a supplier that will serve out its term. Any other is disqualified."
    ending = Ending.WITHDRAWN

    notice_date = fields.day("Date of its notice")
    reason = fields.reason()

    def prepare(self) -> None:
        self.start_today("notice_date")

    def sections(self) -> Iterator[Section]:
        terms = terms_on(self.utility.book, self.today).suppliers
        last = month_name(last_month_served(terms, self.ending, self.today))
        barred = last_day_barred(terms, self.today) if self.ending is Ending.DISQUALIFIED else None
        yield Details(
            "With notice this month", {"Last billing cycle": last, "Disqualified through": barred}
        )

    def perform(self, notice_date: date, reason: str) -> str:
        participation.end_participation(
            self.target, self.ending, notice_date, reason=reason, **self.dated
        )
        return "Recorded. The daily round moves each customer after its last bill with them."


class Disqualify(Withdraw):
    title = "Disqualify"
    explanation = "For a supplier that will not serve at or below the median, or leaves early."
    ending = Ending.DISQUALIFIED
    endings = ("", Ending.WITHDRAWN)


class UndoEnding(_TakingPart):
    title = "Undo its leaving"
    explanation = "For a mistake, or a notice taken back. Customers already moved stay moved."
    endings = tuple(Ending)

    reason = fields.reason()

    def perform(self, reason: str) -> str:
        participation.undo_ending(self.target, reason=reason, **self.dated)
        return f"{self.target} takes part as before."


JOBS = (Apply, ReviewFigures, Withdraw, Disqualify, CorrectApplication, UndoEnding, _ChangeContact)
