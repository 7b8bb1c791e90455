"""What is owed to suppliers, and paying it."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django import forms

from common.money import NO_MONEY, format_money
from common.staff import fields
from common.staff.jobs import Enquiry
from common.staff.sections import Details, Grid, Notice, Section, badge, link, money
from orders.admin.base import DatedJob
from supply.admin.base import ROWS
from supply.models import Remittance, Supplier
from supply.operations.assignment.remittances import remit, reverse_remittance
from supply.queries.assignment.participation import Roster
from supply.queries.assignment.remittances import Payable, payable_to, payables
from tariffs.queries import latest_today, utilities

_FIGURES = {
    "Billed": "billed",
    "Cancelled by rebills": "cancelled",
    "Remitted": "remitted",
    "Owed": "owed",
}


class WhatIsOwed(Enquiry[None]):
    title = "Show what is owed"
    permission = "supply.view_supplier"
    explanation = (
        "Each total is the balance of supplier-payable in the journal. Nothing is changed."
    )

    until = fields.day("At the end of")

    def prepare(self) -> None:
        self.initial = {"until": latest_today()}

    def sections(self) -> Iterator[Section]:
        until = self.cleaned_data["until"] if self.is_valid() else latest_today()
        owing = {each: found for each in utilities() if (found := payables(each, until))}
        if not owing:
            yield Notice(f"Nothing had been billed for a supplier by {until}.")
        for utility, found in owing.items():
            roster, lines = Roster(utility), list(found.values())
            rows: list[tuple[object, ...]] = [
                (roster.find(each.name) or _stranger(each.name), *_sums([each])) for each in lines
            ]
            yield Grid(
                f"Owed by {utility.name} on {until}, in {utility.currency}",
                ("Supplier", *(f"{header}>" for header in _FIGURES)),
                [*rows, ("Total in the ledger", *_sums(lines))],
            )


class _Remit(DatedJob[Supplier]):
    title = "Record a remittance"
    permission = "supply.add_remittance"
    group = "Money"
    explanation = "For money that has been sent. Enter a minus for an overpayment sent back."

    amount = fields.amount("Amount")
    day = fields.day("Paid on")
    reference = fields.text("Reference", 64, help_text="Such as the check's number")

    def prepare(self) -> None:
        self.start_today("day")

    def sections(self) -> Iterator[Section]:
        yield owed_details(self.target)

    def perform(self, amount: Decimal, day: date, reference: str) -> str:
        remit(self.target, amount, reference, day=day, **self.dated)
        return f"Recorded. {self.target} is now owed {format_money(payable_to(self.target).owed)}."


class _ReverseRemittance(DatedJob[Supplier]):
    title = "Reverse a remittance"
    permission = "supply.add_remittance"
    group = "Money"

    remittance = forms.ModelChoiceField(Remittance.objects.none())
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Supplier) -> bool:
        return target.remittances.filter(posting__reversal=None).exists()

    def prepare(self) -> None:
        standing = self.target.remittances.filter(posting__reversal=None)
        self.offer("remittance", standing.order_by("-date", "-pk"))

    def perform(self, remittance: Remittance, reason: str) -> str:
        reverse_remittance(remittance, reason=reason, **self.dated)
        return "Reversed."


def owed_details(supplier: Supplier) -> Details:
    return Details("In the ledger", dict(zip(_FIGURES, _sums([payable_to(supplier)]), strict=True)))


def remittances_grid(supplier: Supplier) -> Grid:
    latest = supplier.remittances.select_related("posting__reversal").order_by("-date", "-pk")
    return Grid(
        "Remittances",
        ("Date", "Reference", "Amount>", "State"),
        [
            (
                each.date,
                link(each.posting, each.reference),
                money(each.amount),
                badge("Reversed", "warning") if hasattr(each.posting, "reversal") else "Paid",
            )
            for each in latest[:ROWS]
        ],
    )


def _sums(lines: list[Payable]) -> list[str]:
    return [money(sum((getattr(p, name) for p in lines), NO_MONEY)) for name in _FIGURES.values()]


def _stranger(name: str) -> str:
    return badge(f"{name} (not on record)" if name else "No supplier named", "warning")


JOBS = (_Remit, _ReverseRemittance)
