"""An agreement's rates, balancing and interruptions."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from billing.queries.balances import billed_until
from common.money import format_rate
from common.periods import month_of
from common.staff import fields
from supply.admin.transportation.base import AgreementJob
from supply.models import TransportAgreement
from supply.operations.transportation.interruptions import interrupt_service, resume_service
from supply.operations.transportation.terms import agree_ufg, choose_balancing, flex_rate
from supply.queries.transportation.agreements import balances_monthly, is_wound_up
from supply.rules.transportation.agreements import Flex, Service, filed_rates


class _FlexRate(AgreementJob):
    title = "Flex a rate"
    permission = "supply.add_flexedrate"
    group = "Terms"
    explanation = "Costs are in the rate's own unit. Enter the filed rate to go back to it."

    code = forms.ChoiceField(label="Charge")
    rate = fields.rate("New rate")
    variable_cost = fields.rate(
        "Variable cost", required=False, help_text="To lower a rate, which must stay above this."
    )
    unavoidable_cost = fields.rate(
        "Share of unavoidable supply costs", required=False, help_text="To raise a base rate."
    )
    start = fields.day("From")
    reason = fields.reason(help_text="Such as a competing fuel, and any approval that it needs.")

    def prepare(self) -> None:
        book = self.target.utility.book
        self.initial["start"] = max(billed_until(self.target.account), self.target.start_date)
        choices = {
            code: f"{filed.description}: {format_rate(filed.rate)}"
            for terms in book.transportation
            for code, filed in filed_rates(book, terms.schedule, self.today).items()
            if filed.is_negotiable
        }
        self.offer("code", list(choices.items()))

    def perform(self, start: date, reason: str, **flex: Any) -> str:
        flex_rate(self.target, Flex(**flex), start, reason=reason, **self.dated)
        return f"The rate applies from {start}."


class _AgreeUfg(AgreementJob):
    title = "Agree unaccounted-for gas"
    group = "Terms"

    percent = fields.quantity(
        "Percentage", required=False, help_text="Blank for the published system-wide figure."
    )
    start = fields.day("From")
    reason = fields.reason()

    def prepare(self) -> None:
        self.initial["start"] = self.target.settled_until

    def perform(self, percent: Decimal | None, start: date, reason: str) -> str:
        agree_ufg(self.target, percent, start, reason=reason, **self.dated)
        return f"It applies from {start}."


class _ChooseBalancing(AgreementJob):
    title = "Change the balancing"
    group = "Terms"
    explanation = "For a member of a customer group, it changes for every member."

    way = forms.ChoiceField(label="Balancing", choices=[("daily", "Daily"), ("monthly", "Monthly")])
    start = fields.day("From the first of")
    release = fields.tick("The company releases the customer from required monthly balancing")
    reason = fields.reason()

    def prepare(self) -> None:
        start = max(month_of(self.today).end, self.target.start_date)
        way = "daily" if balances_monthly(self.target, start) else "monthly"
        self.initial.update(start=start, way=way)

    def perform(self, way: str, start: date, **why: Any) -> str:
        choose_balancing(self.target, start, monthly=way == "monthly", **why, **self.dated)
        return f"Balancing is {way} from {start}."


class _Interrupt(AgreementJob):
    title = "Interrupt service"
    group = "Terms"

    start = fields.day("From")
    reason = fields.reason(help_text="The customer reads this.")
    told = fields.text("Who was told by word of mouth, or how it was tried", required=False)
    force_majeure = fields.tick("It is force majeure, without which firm service goes on")

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return not is_wound_up(target) and not _Resume.applies_to(target)

    def prepare(self) -> None:
        self.start_today("start")
        if self.target.service != Service.FIRM:
            del self.fields["force_majeure"]

    def perform(self, start: date, **why: Any) -> str:
        interrupt_service(self.target, start, **why, **self.dated)
        return f"Service is interrupted from {start}."


class _Resume(AgreementJob):
    title = "Resume service"

    day = fields.day("From")

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return target.interruptions.filter(end_date=None).exists()

    def prepare(self) -> None:
        self.start_today("day")

    def perform(self, day: date) -> str:
        resume_service(self.target, day, **self.dated)
        return f"Service resumes on {day}."


JOBS = (_FlexRate, _AgreeUfg, _ChooseBalancing, _Interrupt, _Resume)
