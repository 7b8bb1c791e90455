"""On an account's page: how it buys its gas, and how it might."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django import forms
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from accounts.models import Account
from common.staff import fields
from common.staff.sections import Details, Grid, Notice, Section, badge
from supply.models import Supplier
from supply.operations.assignment import commodity as operations
from supply.operations.assignment.changes import correct_supplier
from supply.queries.assignment.commodity import (
    choice_to_undo,
    latest_supply,
    options_for,
    standing_of,
    stretch_to_correct,
)
from supply.queries.assignment.participation import Roster
from supply.rules.assignment.commodity import misplacement
from supply.rules.assignment.participation import terms_on
from tariffs.book.supplier_assignment import Commodity


def _has_options(account: Account) -> bool:
    is_offered = bool(account.utility.book.supplier_assignment)
    return is_offered and account.end_date is None and account.spans.exists()


class _SupplyJob(AccountJob[Account]):
    permission = "supply.add_supplychange"
    group = "Gas supply"

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return _has_options(target)


class RecordChoice(_SupplyJob):
    title = "Record a choice of supply"
    explanation = "There is no charge. A date inside a billing period splits it by days."

    commodity = forms.ChoiceField(label="The customer chooses")
    supplier = forms.ModelChoiceField(
        Supplier.objects.none(), required=False, help_text="For a contract or an aggregation."
    )
    price = fields.quantity(
        "Agreed price per Mcf", required=False, help_text="If blank, the supplier's published one."
    )
    start_date = fields.day("From")
    reason = fields.reason("How the choice came to us")

    def prepare(self) -> None:
        options = options_for(self.account, self.today)
        self.offer("commodity", [(o.commodity.value, o.name) for o in options if not o.reasons])
        self.offer("supplier", self.account.utility.suppliers.order_by("name"))
        self.initial = {"start_date": self.today}

    def sections(self) -> Iterator[Section]:
        yield _options_grid(self.account, self.today)

    def perform(
        self,
        commodity: str,
        supplier: Supplier | None,
        price: Decimal | None,
        start_date: date,
        reason: str,
    ) -> str:
        operations.choose_supply(
            self.account,
            Commodity(commodity),
            start_date=start_date,
            supplier=supplier,
            price=price,
            reason=reason,
            actor=self.actor,
            today=self.today,
        )
        return f"The choice applies from {start_date}, and a letter confirms it."


class _UndoChoice(_SupplyJob):
    title = "Undo the choice of supply"

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return _has_options(target) and choice_to_undo(target) is not None

    def perform(self, reason: str) -> str:
        operations.undo_choice(self.account, reason=reason, actor=self.actor, today=self.today)
        return "The supply goes on as it was."


class _DetermineUsage(_SupplyJob):
    title = "Determine annual usage"
    permission = "supply.add_usagefigure"
    explanation = "For an account with less than a year's history, or whose use has changed."

    mcf = fields.quantity("Mcf a year")
    reason = fields.reason("How it was worked out")

    def perform(self, mcf: Decimal, reason: str) -> str:
        operations.determine_usage(
            self.account, mcf, reason=reason, actor=self.actor, today=self.today
        )
        return "The annual usage is recorded."


class RecordEarlierService(_SupplyJob):
    title = "Record earlier time with its supplier"
    permission = "supply.change_supplier"
    explanation = "Months under an earlier system count towards the yearly reassignment."

    since = fields.day("Assigned to its first supplier since")

    def perform(self, since: date) -> str:
        operations.record_earlier_service(self.account, since, actor=self.actor, today=self.today)
        return "Recorded."


class _CorrectSupplier(_SupplyJob):
    title = "Correct its assigned supplier"
    permission = "supply.change_supplier"
    explanation = "For a slip in a file, from the first unbilled day. A customer may not choose."

    name = fields.text("Supplier", 64)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        is_offered = bool(target.utility.book.supplier_assignment)
        return is_offered and stretch_to_correct(target, target.utility.today()) is not None

    def perform(self, name: str, reason: str) -> str:
        correct_supplier(self.account, name, reason=reason, actor=self.actor, today=self.today)
        return "The supplier is corrected."


def gas_supply(request: HttpRequest, account: Account) -> Iterator[Section]:
    if not (request.user.has_perm("supply.view_supplier") and _has_options(account)):
        return
    today = account.utility.today()
    terms, standing = terms_on(account.utility.book, today), standing_of(account, today)
    span, delivery = latest_supply(account, today), terms.customers.delivery_schedules
    name = span.supplier if span else ""
    warnings = [misplacement(terms, standing)]
    if standing.current is Commodity.ASSIGNED:
        if not name:
            warnings.append("It awaits a supplier, and its bill is held until it has one.")
        if delivery and not account.spans.filter(schedule__in=delivery, end_date=None).exists():
            warnings.append(f"It is billed no delivery under {' or '.join(delivery)}.")
    if any(warnings):
        yield Notice(
            "This account's gas supply needs a look.", "warning", [*filter(None, warnings)]
        )
    yield Details(
        "Gas supply",
        {
            "Service": terms.option(standing.current).name if standing.current else "None",
            "Supplier": Roster(account.utility).find(name) or name,
            "On these terms from": span and span.start_date,
            "Annual usage": str(standing.usage),
        },
    )


def _options_grid(account: Account, today: date) -> Grid:
    return Grid(
        "Ways to buy gas",
        ("Option", "May be chosen", "Why not"),
        [
            (
                each.name + (", as now" if each.is_current else ""),
                badge("No") if each.reasons else badge("Yes", "good"),
                " ".join(each.reasons),
            )
            for each in options_for(account, today)
        ],
    )


JOBS = (RecordChoice, _UndoChoice, _DetermineUsage, RecordEarlierService, _CorrectSupplier)
