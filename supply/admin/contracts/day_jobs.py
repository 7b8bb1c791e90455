"""Jobs that record what happens under a contract."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.text import capfirst

from common.outcomes import Stored, only
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done
from common.units import parse_unit
from supply.admin.contracts.base import ContractJob
from supply.models import Contract, ContractDay
from supply.operations.contracts import days, interruptions
from supply.queries.contracts import has_storage, terms_of, unfinished_interruptions, unit_of
from supply.rules.contracts.interruptions import earliest_start

_TIME_TO_FILL_IN = timedelta(minutes=15)
_MOST_OFFERED = 120


class RecordVolume(ContractJob):
    title = "Record a day's volume"
    permission = "supply.add_contractday"
    group = "Record"
    explanation = "For all of the location's meters together."
    kind = ContractDay.Kind.VOLUME

    day = fields.day("Day")
    quantity = fields.quantity("Quantity")
    reason = fields.reason(required=False, help_text="Needed to correct a figure on record.")

    def prepare(self) -> None:
        self._unit = unit_of(self.target, self.kind)
        self.fields["quantity"].label = f"{self.kind.label}, {self._unit}"
        self.initial = {"day": self.today - timedelta(days=1)}

    def perform(self, day: date, quantity: Decimal, reason: str) -> Done:
        unit = parse_unit(self._unit)
        new = days.NewDay(self.target.account, self.kind, day, quantity, unit, reason)
        outcomes, rebilled = days.record_days([new], **self.stamp)
        if only(outcomes) is Stored.ALREADY_THERE:
            raise Refusal("That figure was entered before. To bring it back, give a new reason.")
        return self.done(f"Recorded the {self.kind} of {day}.", rebilled)


class RecordWithdrawal(RecordVolume):
    title = "Record a withdrawal from storage"
    explanation = ""
    kind = ContractDay.Kind.WITHDRAWAL

    @classmethod
    def is_of_use(cls, contract: Contract) -> bool:
        return has_storage(contract)


class _AuthorizeOverrun(ContractJob):
    title = "Authorize storage overrun"
    group = "Record"
    explanation = "At the company's discretion. Only what is withdrawn is charged for."

    start_date = fields.day("First day")
    last_day = fields.day("Last day")
    quantity = fields.quantity("Quantity")
    reason = fields.reason()

    @classmethod
    def is_of_use(cls, contract: Contract) -> bool:
        return has_storage(contract)

    def prepare(self) -> None:
        unit = unit_of(self.target, ContractDay.Kind.WITHDRAWAL)
        self.fields["quantity"].label = f"Above the entitlement, {unit} a day"
        self.initial = {"start_date": self.today, "last_day": self.today}

    def perform(self, **values: Any) -> Done:
        rebilled = days.authorize_overrun(self.target, **values, **self.stamp)
        return self.done("The overrun is authorized.", rebilled)


class _PassThrough(ContractJob):
    title = "Pass through upstream costs"
    group = "Record"
    explanation = "Before tax. They go on the bill whose period holds the day."

    day = fields.day("A day of the service")
    reference = fields.text("Invoice or other reference", 64)

    @classmethod
    def is_of_use(cls, contract: Contract) -> bool:
        agreed = contract.amendments.filter(withdrawn=False, has_upstream=True)
        return terms_of(contract).pass_through is not None and agreed.exists()

    def prepare(self) -> None:
        assert self.terms.pass_through
        for name in self.terms.pass_through.inputs:
            self.fields[name] = fields.amount(self.utility.book.inputs[name].label, required=False)

    def perform(self, day: date, reference: str, **amounts: Decimal) -> Done:
        rebilled = days.pass_through(
            self.target, amounts, day=day, reference=reference, **self.stamp
        )
        return self.done("The costs are passed through.", rebilled)


class _WithdrawEntry(ContractJob):
    title = "Withdraw a mistaken entry"
    group = "Record"
    explanation = "It stays on record, and the bills that it touched are corrected."

    entry = forms.ChoiceField()
    reason = fields.reason()

    def prepare(self) -> None:
        contract = self.target
        groups: dict[str, QuerySet[Any]] = {
            "Amendments": contract.amendments.exclude(start_date=contract.start_date),
            "Prices": contract.prices.all(),
            "Transition periods": contract.transitions.all(),
            "Authorizations": contract.authorizations.all(),
            "Upstream costs": contract.charges.all(),
            "Days last entered": contract.days.all(),
        }
        self._entries: dict[str, days.Entry] = {}
        choices: list[tuple[str, Any]] = [("", "Choose one")]
        for title, rows in groups.items():
            live = rows.filter(withdrawn=False).order_by("-pk")[:_MOST_OFFERED]
            if found := {f"{each._meta.model_name}:{each.pk}": each for each in live}:
                self._entries |= found
                choices.append((title, [(key, capfirst(str(each))) for key, each in found.items()]))
        self.offer("entry", choices)

    def perform(self, entry: str, reason: str) -> Done:
        rebilled = days.withdraw_entry(self._entries[entry], reason=reason, **self.stamp)
        return self.done(f"Withdrew {self._entries[entry]}.", rebilled)


class _Interrupt(ContractJob):
    title = "Give notice to interrupt"

    def prepare(self) -> None:
        zone, hours = self.utility.calendar.zone, self.terms.notice_hours
        unit = unit_of(self.target, ContractDay.Kind.VOLUME)
        self.fields.update(
            starts_at=fields.Moment(
                zone, label="From", help_text=f"At least {hours} hours from now, {zone.key} time."
            ),
            ends_at=fields.Moment(
                zone, label="Until", required=False, help_text="Blank until further notice."
            ),
            cause=fields.reason("Cause", help_text="The customer reads this."),
            told=fields.text(
                "Who was told, and how", required=False, help_text="Needed if there is no e-mail."
            ),
            limit=fields.quantity(
                f"Cut firm service too, to this many {unit} a day",
                required=False,
                help_text="Only for an event in the contract, such as force majeure.",
            ),
        )
        self.initial = {"starts_at": earliest_start(self.now + _TIME_TO_FILL_IN, hours)}

    def perform(self, **values: Any) -> str:
        interruptions.interrupt(self.target, interruptions.NewInterruption(**values), **self.stamp)
        return "Notice is given."


class _EndInterruption(ContractJob):
    title = "End an interruption"
    explanation = "The customer is told. Ending it before it starts calls it off."

    interruption = forms.TypedChoiceField(coerce=int)

    @classmethod
    def is_of_use(cls, contract: Contract) -> bool:
        return unfinished_interruptions(contract, timezone.now()).exists()

    def prepare(self) -> None:
        calendar = self.utility.calendar
        unfinished = unfinished_interruptions(self.target, self.now).order_by("starts_at")
        self.offer(
            "interruption", [(i.pk, f"From {calendar.show(i.starts_at)}") for i in unfinished]
        )
        self.fields["ends_at"] = fields.Moment(calendar.zone, label="Ends at", initial=self.now)

    def perform(self, interruption: int, ends_at: datetime) -> str:
        chosen = self.target.interruptions.get(pk=interruption)
        interruptions.end_interruption(chosen, ends_at, **self.stamp)
        return "The customer is told."


JOBS = (
    _Interrupt,
    _EndInterruption,
    RecordVolume,
    RecordWithdrawal,
    _AuthorizeOverrun,
    _PassThrough,
    _WithdrawEntry,
)
