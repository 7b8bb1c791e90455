"""Entering an agreement's volumes, and settling them."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django import forms

from common.money import format_money
from common.numbers import grouped
from common.outcomes import Outcome
from common.periods import Period, month_of
from common.refusals import Refusal, refuse_if_any
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import Notice, Section, page_url
from supply.admin.transportation.base import AgreementJob
from supply.models import TransportAgreement, TransportCharge, Waiver
from supply.operations.transportation import charges
from supply.operations.transportation.figures import NewFigures, record_figures
from supply.operations.transportation.settlements import settle_next_month
from supply.operations.transportation.waivers import withdraw_waiver
from supply.queries.transportation.agreements import gas_balance, is_wound_up
from supply.rules.dates import dates_in, last_day
from supply.rules.transportation.balancing import Figure

_DAY = timedelta(days=1)
_MOST_DAYS = 366


class _EvenAfterTheEnd(AgreementJob):
    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return target.end_date != target.start_date


class Nominate(AgreementJob):
    title = "Nominate"
    permission = "supply.add_dailyfigure"
    explanation = "It must allow for unaccounted-for gas. It replaces any nomination for the days."

    first = fields.day("First day")
    last = fields.day("Last day")
    quantity = fields.quantity("For each day, in")

    def prepare(self) -> None:
        self.name_unit("quantity")
        month = month_of(month_of(self.today).end)
        self.initial.update(first=month.start, last=last_day(month))

    def perform(self, first: date, last: date, quantity: Decimal) -> str:
        period = Period(first, last + _DAY)
        if not 0 < period.days <= _MOST_DAYS:
            raise Refusal("The last day must be on or after the first, and within a year of it.")
        values = {Figure.NOMINATED: quantity}
        entries = [NewFigures(self.target, day, values, "Nominated") for day in dates_in(period)]
        _insist(record_figures(entries, **self.dated))
        return f"Nominated from {first} through {last}."


class _EnterDay(_EvenAfterTheEnd):
    title = "Enter or correct a day"
    permission = "supply.add_dailyfigure"
    explanation = (
        "A blank figure stays as it is. Correcting a settled month reverses what changes, "
        "and settles it and the later months again."
    )

    day = fields.day("Gas day")
    delivered = fields.quantity("Delivered before UFG, in", required=False)
    consumed = fields.quantity("Consumed, in", required=False)
    penalty = fields.quantity("The pipeline's highest penalty, in dollars per", required=False)
    reason = fields.reason(required=False, help_text="Needed to replace a figure.")

    def prepare(self) -> None:
        self.name_unit("delivered", "consumed", "penalty")
        self.initial["day"] = self.today - _DAY

    def perform(self, day: date, reason: str, **given: Decimal | None) -> str:
        values = {Figure(name): value for name, value in given.items() if value is not None}
        _insist(record_figures([NewFigures(self.target, day, values, reason)], **self.dated))
        return f"{day} is recorded."


class _Settle(AgreementJob):
    title = "Settle the next month"
    permission = "supply.add_settlement"
    group = "Money"
    explanation = "The daily round does this by itself once the month's figures are complete."

    def perform(self) -> Done:
        for each in settle_next_month(self.target, **self.dated):
            if each.agreement_id == self.target.pk:
                return Done(f"{each.month:%B %Y} is settled.", page_url(each))
        raise Refusal(f"It can be settled from {month_of(self.target.settled_until).end}.")


class _PassOnCost(_EvenAfterTheEnd):
    title = "Pass on a pipeline's cost"
    permission = "supply.add_transportcharge"
    group = "Money"
    explanation = "For a penalty or overrun charge that the customer's imbalance caused."

    day = fields.day("Gas day")
    amount = fields.amount("Cost, before tax")
    reference = fields.text("The pipeline's reference", 64)
    reason = fields.reason("What it was for", help_text="The customer reads this.")
    whole_group = fields.tick("Share it among the customer's group, by that month's consumption")

    def perform(self, **values: Any) -> str:
        charges.pass_on_cost(self.target, **values, **self.dated)
        return "The cost is passed on."


class _CloseOut(AgreementJob):
    title = "Close out the balance"
    permission = "supply.add_transportcharge"

    price = fields.quantity("Agreed price, in dollars per", help_text="0 if made good in kind.")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return is_wound_up(target) and bool(gas_balance(target))

    def prepare(self) -> None:
        self.name_unit("price")

    def sections(self) -> list[Section]:
        left = gas_balance(self.target)
        gas = f"{grouped(abs(left))} {self.target.unit_label}"
        kind, verb = ("surplus", "credited") if left > 0 else ("shortfall", "charged")
        return [Notice(f"A {kind} of {gas} is left. The customer is {verb} for it at this price.")]

    def perform(self, price: Decimal, reason: str) -> str:
        return f"{charges.close_out(self.target, price, reason=reason, **self.dated).description}."


def _with_its_sum(charge: TransportCharge) -> str:
    return f"{charge}, {format_money(charge.posting.amount)}" if charge.posting else str(charge)


class _ReverseCharge(AgreementJob):
    title = "Waive or reverse a charge"
    permission = "supply.add_waiver"
    group = "Money"

    charge = forms.ModelChoiceField(TransportCharge.objects.none(), empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return target.charges.filter(reversed=False).exists()

    def prepare(self) -> None:
        standing = self.target.charges.filter(reversed=False)
        self.offer("charge", standing.select_related("posting").order_by("-pk"), _with_its_sum)

    def perform(self, charge: TransportCharge, reason: str) -> str:
        charges.reverse_transport_charge(charge, reason=reason, **self.dated)
        return "Reversed."


class _WithdrawWaiver(AgreementJob):
    title = "Withdraw a waiver"
    permission = "supply.add_waiver"
    group = "Money"

    waiver = forms.ModelChoiceField(Waiver.objects.none(), empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: TransportAgreement) -> bool:
        return target.waivers.filter(withdrawn=False).exists()

    def prepare(self) -> None:
        self.offer("waiver", self.target.waivers.filter(withdrawn=False).order_by("-pk"))

    def perform(self, waiver: Waiver, reason: str) -> str:
        withdraw_waiver(waiver, reason=reason, **self.dated)
        return "The waiver is withdrawn, and the month is settled again."


def _insist(outcomes: list[Outcome]) -> None:
    reasons = (reason for each in outcomes if isinstance(each, Refusal) for reason in each.reasons)
    refuse_if_any(list(dict.fromkeys(reasons)))


JOBS = (_EnterDay, Nominate, _Settle, _PassOnCost, _CloseOut, _ReverseCharge, _WithdrawWaiver)
