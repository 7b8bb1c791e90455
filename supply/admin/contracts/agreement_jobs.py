"""Jobs that make and change what a contract says."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accounts.admin.base import AccountJob, AccountNumberField
from accounts.models import Account, Meter
from billing.queries.balances import billed_until
from common.numbers import ZERO, plain, to_decimal
from common.periods import add_months
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, Job
from common.staff.sections import Section, list_url
from orders.admin.base import TimedJob
from supply.admin.contracts import sections
from supply.admin.contracts.base import ContractJob, report, rights_fields, rights_from
from supply.models import Contract, ContractDay, ContractTransition
from supply.operations.contracts import agreements, transitions
from supply.queries.contracts import agreement_of, filed_rates, standing_rights, terms_of, unit_of
from supply.rules.contracts.agreements import Phasing, Rights, year_of

_UNTIL = "The day after its last."
_LINE = "line:"


class Sign(AccountJob[Account], TimedJob[Account]):
    title = "Sign a service contract"
    permission = "supply.add_contract"
    group = "Service"
    explanation = (
        "For this location alone. While the contract runs, its demand, storage and riders take "
        "the place of the account's own. Issued bills that it changes are corrected."
    )

    start_date = fields.day("From")
    end_date = fields.day("Until", required=False, help_text=f"{_UNTIL} Blank if it has no end.")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        schedules = {terms.schedule for terms in target.utility.book.contracts}
        return target.end_date is None and target.spans.filter(schedule__in=schedules).exists()

    def prepare(self) -> None:
        book, start, rights = self.account.utility.book, billed_until(self.account), Rights(ZERO)
        with suppress(Refusal):  # It may join the schedule later.
            rights = standing_rights(self.account, start)
        self.fields.update(rights_fields(book.contracts[-1], book, rights))
        self.initial = {"start_date": start}

    def perform(self, start_date: date, end_date: date | None, **values: Any) -> Done:
        new = agreements.NewContract(self.account, start_date, end_date, rights_from(values))
        contract, rebilled = agreements.sign_contract(new, **self.stamp)
        return report(contract, "The contract is signed.", rebilled)


class ChooseAccount(Job[None]):
    title = "New contract"
    permission = Sign.permission
    explanation = "Each location has an account, and a contract, of its own."

    account = AccountNumberField(label="Account number")

    def perform(self, account: Account) -> Done:
        if not Sign.applies_to(account):
            raise Refusal(f"Account {account.number} is not in service on a contract schedule.")
        url = f"{list_url(Account)}{account.pk}/do/{Sign.slug()}/"
        return Done(f"Enter the terms for {account.premises.address}.", url)


class _Amend(ContractJob):
    title = "Amend demand, storage or riders"
    group = "Terms"
    explanation = "It holds until any later amendment. A date inside a period splits it by days."

    start_date = fields.day("From")

    def prepare(self) -> None:
        start = max(self.target.start_date, billed_until(self.target.account))
        rights = agreement_of(self.target).rights_on(max(start, self.today))
        self.fields.update(rights_fields(self.terms, self.utility.book, rights))
        self.fields["reason"] = fields.reason()
        self.initial = {"start_date": start}

    def sections(self) -> Iterator[Section]:
        yield sections.amendments(self.target, agreement_of(self.target))

    def perform(self, start_date: date, reason: str, **values: Any) -> Done:
        rebilled = agreements.amend_contract(
            self.target, rights_from(values), start_date=start_date, reason=reason, **self.stamp
        )
        return self.done(f"The contract is amended from {start_date}.", rebilled)


class _AgreePrices(ContractJob):
    title = "Agree prices"
    group = "Terms"
    explanation = (
        "In dollars: a price for each contract year in turn, with spaces between. Only multi-year "
        "prices may be above the filed rate. A line left blank stays as it is."
    )

    first_year = forms.IntegerField(label="First contract year", min_value=1)

    def prepare(self) -> None:
        self.initial = {"first_year": year_of(self.target.start_date, self.today)}
        for code, filed in filed_rates(self.target, self.today).items():
            self.fields[_LINE + code] = fields.text(
                filed.description,
                required=False,
                help_text=f"Filed at ${plain(filed.rate)} per {filed.unit}.",
            )
        self.fields["reason"] = fields.reason()

    def perform(self, first_year: int, reason: str, **lines: str) -> Done:
        steps = {
            name.removeprefix(_LINE): [
                to_decimal(word.removeprefix("$"), f"{self.fields[name].label}: each price")
                for word in text.split()
            ]
            for name, text in lines.items()
        }
        rebilled = agreements.agree_prices(
            self.target, steps, first_year=first_year, reason=reason, **self.stamp
        )
        return self.done("The prices are agreed.", rebilled)


class _BeginTransition(ContractJob):
    title = "Agree a transition period"
    group = "Terms"
    explanation = (
        "While equipment is phased in or out, its meter's gas is billed at the transition rate, "
        "and part of the contract demand is not charged for. The period ends by itself."
    )

    kind = forms.ChoiceField(choices=ContractTransition.Kind)
    meter = forms.ModelChoiceField(Meter.objects.none(), label="The equipment's meter")
    start_date = fields.day("From", help_text="A read on this day divides the gas exactly.")
    end_date = fields.day("Until", required=False, help_text=f"{_UNTIL} Blank for the longest.")
    demand = fields.quantity("Demand that is not charged for")
    reason = fields.reason("The equipment")

    @classmethod
    def is_of_use(cls, contract: Contract) -> bool:
        return terms_of(contract).transition is not None

    def prepare(self) -> None:
        served = Meter.objects.filter(installations__account=self.target.account)
        self.offer("meter", served.distinct().order_by("number"))
        self.fields[
            "demand"
        ].help_text = f"In {unit_of(self.target, ContractDay.Kind.VOLUME)} a day."

    def perform(
        self,
        kind: str,
        meter: Meter,
        start_date: date,
        end_date: date | None,
        demand: Decimal,
        reason: str,
    ) -> Done:
        assert self.terms.transition
        end_date = end_date or add_months(start_date, self.terms.transition.most_months)
        phasing = Phasing(start_date, end_date, meter.pk, demand)
        rebilled = transitions.begin_transition(
            self.target, kind, phasing, reason=reason, **self.stamp
        )
        return self.done(f"The period runs until {end_date}.", rebilled)


class _MoveTransitionEnd(ContractJob):
    title = "Move the end of a transition period"
    group = "Terms"

    transition = forms.ModelChoiceField(ContractTransition.objects.none(), empty_label=None)
    end_date = fields.day("Until", help_text=_UNTIL)
    reason = fields.reason()

    @classmethod
    def is_of_use(cls, contract: Contract) -> bool:
        return contract.transitions.filter(withdrawn=False).exists()

    def prepare(self) -> None:
        self.offer(
            "transition", self.target.transitions.filter(withdrawn=False).order_by("-start_date")
        )

    def perform(self, transition: ContractTransition, end_date: date, reason: str) -> Done:
        rebilled = transitions.move_transition_end(
            transition, end_date, reason=reason, **self.stamp
        )
        return self.done(f"The period runs until {end_date}.", rebilled)


class _SetEnd(ContractJob):
    title = "End or renew"
    group = "Terms"
    explanation = (
        "After its end, the account is billed on its own inputs again. To cancel a contract that "
        "was entered by mistake, end it on its first day."
    )

    end_date = fields.day("Until", required=False, help_text=f"{_UNTIL} Blank if it has no end.")
    reason = fields.reason()

    def prepare(self) -> None:
        self.initial = {"end_date": self.target.end_date}

    def perform(self, end_date: date | None, reason: str) -> Done:
        rebilled = agreements.set_contract_end(self.target, end_date, reason=reason, **self.stamp)
        return self.done("The contract's end is changed.", rebilled)


JOBS = (_Amend, _AgreePrices, _BeginTransition, _MoveTransitionEnd, _SetEnd)
