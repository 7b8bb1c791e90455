"""Joining and leaving an expansion rate."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms

from accounts.admin.base import AccountJob
from accounts.admin.opening import OpenAccount
from accounts.models import Account
from accounts.operations.opening import NewAccount
from common.db.choices import choices_of
from common.staff import fields
from common.staff.sections import Section
from supply.admin.elections.choices import GROUP
from supply.admin.expansion.sections import rate_sections, terms_today
from supply.operations.expansion import departures, joining
from supply.queries import expansion as queries
from supply.rules.expansion import Ground
from tariffs.book import CustomerClass
from tariffs.models import Utility


class _ParticularFields(forms.Form):
    first_service = fields.day(
        "Premises first served on", help_text="When they were attached, whoever was the customer."
    )
    location = forms.ChoiceField()
    anticipated_ccf = fields.quantity(
        "Anticipated Ccf a year",
        required=False,
        help_text="If blank, the latest twelve months of actual use are judged.",
    )

    def ask_for_location(self, utilities: list[Utility]) -> None:
        specs = [u.book.inputs[t.location_input] for u in utilities if (t := terms_today(u))]
        options = dict.fromkeys(option for spec in specs for option in spec.options)
        self.fields["location"] = forms.ChoiceField(
            label=specs[0].label if specs else "Location",
            choices=[("", "Choose one"), *((each, each) for each in options)],
        )

    def particulars(self) -> joining.Particulars:
        names = joining.Particulars._fields
        return joining.Particulars(*(self.cleaned_data[name] for name in names))


class OpenOnRate(_ParticularFields, OpenAccount):
    title = "Open an account on the expansion rate"
    explanation = (
        "For a service that is flowing but is not yet in the system. It starts on company supply. "
        "If the gas has to be turned on, take an application instead."
    )
    field_order = (  # type: ignore[assignment]
        *OpenAccount.field_order[:2],
        *joining.Particulars._fields,
        *OpenAccount.field_order[2:],
    )

    anticipated_ccf = fields.quantity("Anticipated Ccf a year")

    @classmethod
    def slug(cls) -> str:
        return "open-on-the-expansion-rate"

    def prepare(self) -> None:
        super().prepare()
        rates = {u: terms for u in self._utilities.by_id.values() if (terms := terms_today(u))}
        schedules = [
            (f"{u.code} {terms.schedule}", f"{u}: {u.book.schedules[terms.schedule][-1].title}")
            for u, terms in rates.items()
        ]
        self.offer("schedule", schedules)
        self.ask_for_location(list(rates))
        allowed = (u.book.schedules[terms.schedule][-1].classes for u, terms in rates.items())
        classes = {each for some in allowed for each in some}
        self.offer("customer_class", [c for c in choices_of(CustomerClass) if c[0] in classes])

    def open(self, new: NewAccount) -> Account:
        today = new.utility.today()
        return joining.open_on_rate(new, self.particulars(), actor=self.actor, today=today)


class _RateJob(AccountJob[Account]):
    group = GROUP

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return not target.end_date and bool(terms_today(target.utility)) and target.spans.exists()

    def sections(self) -> Iterator[Section]:
        return rate_sections(self.account)


class PutOnRate(_ParticularFields, _RateJob):
    title = "Put on the expansion rate"
    permission = "supply.add_firstservice"
    explanation = (
        "This also confirms an account that is on the rate already, and corrects its location. "
        "Bills already issued for those days are corrected."
    )

    start_date = fields.day("From")

    def prepare(self) -> None:
        account, terms = self.account, queries.rate_terms(self.account.utility, self.today)
        self.ask_for_location([account.utility])
        latest = account.spans.filter(schedule=terms.schedule).order_by("start_date").last()
        self.initial = {
            "first_service": queries.first_service_of(account),
            "location": latest and latest.inputs.get(terms.location_input),
            "start_date": queries.joined_on(account, terms, self.today) or self.today,
        }

    def perform(self, start_date: date, **_: Any) -> str:
        joining.put_on_rate(
            self.account,
            self.particulars(),
            start_date=start_date,
            actor=self.actor,
            today=self.today,
        )
        return f"The account qualifies, and is on the rate from {start_date}."


class _CorrectFirstService(_RateJob):
    title = "Correct the date of first service"
    permission = "supply.change_firstservice"
    explanation = "The term of the premises runs from this day."

    day = fields.day("Premises first served on")
    reason = fields.reason()

    def prepare(self) -> None:
        self.initial = {"day": queries.first_service_of(self.account)}

    def perform(self, day: date, reason: str) -> str:
        joining.correct_first_service(
            self.account, day, reason=reason, actor=self.actor, today=self.today
        )
        return f"The premises were first served on {day}."


class _LeaveRate(_RateJob):
    title = "Leave the expansion rate"
    permission = "supply.add_ratedeparture"
    explanation = "The account keeps its inputs and its supply. The customer is sent the date."

    schedule = forms.ChoiceField(
        label="New schedule", help_text="If it is not offered, add it to the tariff book first."
    )
    ground = forms.ChoiceField(choices=choices_of(Ground))
    notice_on = fields.day("Written notice received on", required=False)
    start_date = fields.day("From", required=False, help_text="If blank, the first day allowed.")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        terms = terms_today(target.utility)
        on_it = terms and queries.accounts_on_rate(target.utility, terms).filter(pk=target.pk)
        return bool(on_it)

    def prepare(self) -> None:
        utility = self.account.utility
        terms = queries.rate_terms(utility, self.today)
        others = [
            (code, versions[-1].title)
            for code, versions in utility.book.schedules.items()
            if code != terms.schedule
            and versions[-1].service == queries.rate_service(utility, terms)
        ]
        self.offer("schedule", others)

    def perform(self, schedule: str, ground: str, **dates: Any) -> str:
        move = departures.leave_rate(
            self.account, schedule, Ground(ground), **dates, actor=self.actor, today=self.today
        )
        return f"The account leaves the rate on {move.start_date}."


class _StayOnRate(_RateJob):
    title = "Withdraw the move to another rate"
    permission = "supply.change_ratedeparture"
    explanation = (
        "If the term is ending, choose another schedule today: otherwise the daily round sets the "
        "same move again."
    )

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return queries.pending_departure(target, target.utility.today()) is not None

    def perform(self, reason: str) -> str:
        departures.withdraw_departure(
            self.account, reason=reason, actor=self.actor, today=self.today
        )
        return "The move is withdrawn."


JOBS = (PutOnRate, _LeaveRate, _StayOnRate, _CorrectFirstService)
