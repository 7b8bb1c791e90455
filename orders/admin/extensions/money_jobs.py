"""Deposits paid, refunds sent, and what goes into rates or through the rider."""

from datetime import date
from decimal import Decimal

from django import forms
from django.db.models import QuerySet

from billing.models import Payment
from billing.operations.payments import NewPayment, take_payment
from billing.operations.settlements import refund_credit
from common.money import format_money
from common.outcomes import Stored
from common.staff import fields
from common.staff.jobs import Done, unchanged
from common.staff.sections import Section
from orders.admin.extensions import sections
from orders.admin.extensions.base import ExtensionJob, ParticipantJob
from orders.models import MainExtension, Participant
from orders.operations.extensions import development, monthly
from orders.operations.extensions.records import check_date
from orders.queries.extension_register import with_figures
from orders.rules.extensions import IN_FORCE, Stage

_RATES = "Rates and rider"


class _AboutADeposit(ParticipantJob):
    def sections(self) -> list[Section]:
        return [sections.deposits(self.target)]


class _TakeDeposit(_AboutADeposit):
    title = "Take a deposit"
    permission = "billing.add_payment"

    amount = fields.amount("Amount")
    reference = fields.text("Check or receipt number", 64)
    method = forms.ChoiceField(choices=Payment.Method.choices)
    day = fields.day("Paid on")

    @classmethod
    def candidates(cls, extension: MainExtension) -> QuerySet[Participant]:
        return with_figures(extension.participants.all()).filter(unpaid__gt=0)

    def prepare(self) -> None:
        super().prepare()
        self.start_today("day")

    def perform(
        self, who: Participant, amount: Decimal, reference: str, method: str, day: date
    ) -> Done | str:
        assert who.account
        check_date(day, "The payment's date", today=self.today)
        payment = NewPayment(who.account, day, amount, reference, method)
        if take_payment(payment, actor=self.actor) is Stored.ALREADY_THERE:
            return unchanged("That payment was on record already.")
        return f"Took {format_money(amount)} from {who.name}."


class _PayRefund(_AboutADeposit):
    title = "Pay a refund"
    permission = "billing.refund_credit"
    explanation = "All that is due to that depositor."

    reference = fields.text("Check number", 64)

    @classmethod
    def candidates(cls, extension: MainExtension) -> QuerySet[Participant]:
        return with_figures(extension.participants.all()).filter(refunds_due__gt=0)

    def perform(self, who: Participant, reference: str) -> str:
        assert who.account
        paid = refund_credit(who.account, reference=reference, **self.dated)
        return f"Paid {format_money(paid.amount)} to {who.name}."


class _EnterRates(ExtensionJob):
    title = "Record that its cost is in rates"
    group, stages = _RATES, (Stage.COMPLETED,)
    explanation = "Monthly payments end on that day. Any billed for later months are reversed."

    day = fields.day("In rates from")
    reason = fields.reason("The rate case or order")

    @classmethod
    def applies_to(cls, target: MainExtension) -> bool:
        is_paid_monthly = target.applicants.filter(pays_monthly=True).exists()
        return super().applies_to(target) and is_paid_monthly and not target.in_rates_date

    def perform(self, day: date, reason: str) -> str:
        monthly.enter_rates(self.target, day, reason=reason, **self.dated)
        return f"Monthly payments end on {day}."


class _FundByRider(ExtensionJob):
    title = "Fund by the development rider"
    group, stages = _RATES, (Stage.ESTIMATED, Stage.DRAWN_UP)
    explanation = "For an economic development project that the commission has approved."

    case_number = fields.text("Commission's case", 64)
    approved = fields.day("Approved on")
    funding = fields.amount("Part of the deposit that the rider funds")

    def sections(self) -> list[Section]:
        return [sections.summary(self.target)]

    def perform(self, funding: Decimal, case_number: str, approved: date) -> str:
        development.fund_by_rider(
            self.target, funding, case_number=case_number, approved=approved, **self.dated
        )
        return "The funding is recorded. Draw up the agreement next."


class _AboutAProject(ExtensionJob):
    group, stages = _RATES, IN_FORCE

    @classmethod
    def applies_to(cls, target: MainExtension) -> bool:
        return super().applies_to(target) and hasattr(target, "project")

    def sections(self) -> list[Section]:
        return list(sections.project(self.target))


class RecordRecovery(_AboutAProject):
    title = "Record what the rider recovered"

    amount = fields.amount("Recovered since the last entry")

    def perform(self, amount: Decimal) -> str:
        development.record_recovery(self.target, amount, **self.dated)
        return "Recorded."


class _CreditRevenue(_AboutAProject):
    title = "Credit revenue to the rider"
    explanation = "New customers' delivery charges, less the costs of serving them."

    costs = fields.amount(
        "Incremental costs since the last credit",
        help_text="Depreciation, taxes, operation and maintenance, and a pre-tax return.",
    )

    def perform(self, costs: Decimal) -> str:
        entry = development.credit_revenue(self.target, costs, **self.dated)
        return f"{format_money(entry.credit)} goes into the rider's next adjustment."


JOBS = (_TakeDeposit, _PayRefund, _EnterRates, _FundByRider, RecordRecovery, _CreditRevenue)
