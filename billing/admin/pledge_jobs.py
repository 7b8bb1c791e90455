"""Jobs that set a sum aside: an agency has pledged it, or the customer disputes it."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accounts.admin.base import AccountJob
from accounts.models import Account
from billing.admin.plan_jobs import GROUP
from billing.models import Dispute, Payment, Pledge
from billing.operations import disputes, pledges
from billing.queries.arrangements import unmatched_payments
from common.money import format_money
from common.outcomes import Stored
from common.staff import fields
from common.staff.jobs import Done, unchanged


class RecordPledge(AccountJob[Account]):
    title = "Record a pledge"
    permission = "billing.add_pledge"
    group = GROUP
    explanation = "The sum is not demanded while the pledge stands."

    programme = forms.ChoiceField(label="Program", choices=Pledge.Programme.choices)
    agency = fields.text("Agency")
    reference = fields.text("The agency's reference", 64)
    amount = fields.amount("Amount")
    last_date = fields.day("Stands until", required=False, help_text="As the book says, if blank.")

    def perform(self, **details: Any) -> Done | str:
        pledge = pledges.NewPledge(self.account, self.today, **details)
        is_new = pledges.record_pledge(pledge, actor=self.actor) is Stored.ADDED
        return (
            "The pledge is recorded." if is_new else unchanged("That pledge was on record already.")
        )


class PayPledge(AccountJob[Pledge]):
    title = "Take the agency's payment"
    permission = "billing.add_payment"

    amount = fields.amount("Amount")
    day = fields.day("Date received")
    reference = fields.text("Reference", 64)

    @classmethod
    def applies_to(cls, target: Pledge) -> bool:
        return target.status != Pledge.Status.PAID

    def prepare(self) -> None:
        pledge = self.target
        self.initial = {"amount": pledge.amount, "day": self.today, "reference": pledge.reference}

    def perform(self, amount: Decimal, day: date, reference: str) -> str:
        pledges.pay_pledge(
            self.target,
            amount=amount,
            reference=reference,
            day=day,
            actor=self.actor,
            today=self.today,
        )
        return f"Took {format_money(amount)}."


class MatchPayment(AccountJob[Pledge]):
    title = "Match a payment already taken"
    permission = "billing.add_payment"
    explanation = "For the agency's money that came in a file or at the counter. No money moves."

    payment = forms.ModelChoiceField(Payment.objects.none())

    applies_to = PayPledge.applies_to

    def prepare(self) -> None:
        self.offer("payment", unmatched_payments().filter(account=self.account).order_by("-date"))

    def perform(self, payment: Payment) -> str:
        pledges.match_payment(self.target, payment, actor=self.actor, today=self.today)
        return "The pledge is paid."


class LapsePledge(AccountJob[Pledge]):
    title = "Mark as lapsed"
    permission = "billing.change_pledge"
    explanation = "The sum is the customer's to pay again, and they are told so."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Pledge) -> bool:
        return target.status == Pledge.Status.PROMISED

    def perform(self, reason: str) -> str:
        pledges.lapse_pledge(self.target, reason=reason, actor=self.actor, today=self.today)
        return "The pledge has lapsed."


class OpenDispute(AccountJob[Account]):
    title = "Open a dispute"
    permission = "billing.add_dispute"
    group = GROUP
    explanation = "The sum stays owed, but is not demanded until the dispute is resolved."

    amount = fields.amount("Sum in dispute")
    subject = fields.reason("What the customer disputes")
    raised = fields.day(
        "The customer raised it on",
        required=False,
        help_text="Today, if blank. Late charges on the sum since then are withdrawn.",
    )

    def perform(self, amount: Decimal, subject: str, raised: date | None) -> str:
        disputes.open_dispute(
            self.account, amount, subject=subject, raised=raised, actor=self.actor, today=self.today
        )
        return f"{format_money(amount)} is in dispute."


class ResolveDispute(AccountJob[Dispute]):
    title = "Resolve"
    permission = "billing.change_dispute"
    explanation = "This moves no money. If the customer is right, rebill or adjust first."

    resolution = fields.reason("The outcome, in words for the customer")

    @classmethod
    def applies_to(cls, target: Dispute) -> bool:
        return target.resolved_date is None

    def perform(self, resolution: str) -> str:
        disputes.resolve_dispute(
            self.target, resolution=resolution, actor=self.actor, today=self.today
        )
        return "Resolved."
