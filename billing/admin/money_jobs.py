"""Jobs that move an account's money."""

import secrets
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django import forms
from django.db.models import QuerySet

from accounts.admin.base import AccountJob, AccountNumberField
from accounts.models import Account
from billing.models import LateCharge, Payment, Posting
from billing.operations import budget, charges, settlements
from billing.operations.late_charges import waive_late_charge
from billing.operations.payments import NewPayment, enter_payment
from billing.queries.balances import balance_of, has_had_last_bill
from common.money import format_money
from common.outcomes import Stored
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, unchanged
from common.staff.sections import Notice, Section


class _MoneyJob(AccountJob[Account]):
    group = "Money"

    def sections(self) -> Iterator[Section]:
        yield Notice(f"The balance is {format_money(balance_of(self.account).total)}.")


class TakePayment(_MoneyJob):
    title = "Take a payment"
    permission = "billing.add_payment"
    group = ""

    amount = fields.amount("Amount")
    day = fields.day("Date received")
    method = forms.ChoiceField(choices=Payment.Method.choices)
    reference = fields.text(
        "Reference", 64, required=False, help_text="The check's number. Made up if blank."
    )

    def prepare(self) -> None:
        self.initial = {"day": self.today}

    def perform(self, amount: Decimal, day: date, method: str, reference: str) -> Done | str:
        reference = reference or f"R{secrets.token_hex(4).upper()}"
        payment = NewPayment(self.account, day, amount, reference, method)
        if enter_payment(payment, actor=self.actor, today=self.today) is Stored.ALREADY_THERE:
            if self.account.payments.filter(reference=reference, posting__reversal__isnull=False):
                raise Refusal(
                    f"Payment {reference} was reversed. To take it again, give another reference."
                )
            return unchanged(
                f"Payment {reference} was on record already, and has not been taken again."
            )
        return f"Took {format_money(amount)}, reference {reference}."


class _Adjust(_MoneyJob):
    title = "Adjust the balance"
    permission = "billing.adjust_balance"
    explanation = "For a mistake in reads or rates, correct that and rebill instead."

    direction = forms.ChoiceField(choices=[("credit", "Credit"), ("charge", "Charge")])
    amount = fields.amount("Amount", min_value=0)
    description = fields.text("Words for the bill")
    reason = fields.reason()

    def perform(self, direction: str, amount: Decimal, description: str, reason: str) -> str:
        posting = charges.adjust(
            self.account,
            -amount if direction == "credit" else amount,
            description=description,
            reason=reason,
            actor=self.actor,
            today=self.today,
        )
        return f"Posted: {posting}."


class _ChargeFee(_MoneyJob):
    title = "Charge a fee"
    permission = "billing.adjust_balance"

    code = forms.ChoiceField(label="Fee")
    cost = fields.amount("Actual cost", required=False, help_text="Only where no sum is fixed.")
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return bool(target.utility.book.fees)

    def prepare(self) -> None:
        fees = self.account.utility.book.fees
        self.offer("code", [(code, each[-1].description) for code, each in fees.items()])

    def perform(self, code: str, cost: Decimal | None, reason: str) -> str:
        posting = charges.charge_fee(
            self.account, code, cost=cost, reason=reason, actor=self.actor, today=self.today
        )
        return f"Charged {format_money(posting.amount)}."


class Refund(_MoneyJob):
    title = "Refund the credit"
    permission = "billing.refund_credit"

    amount = fields.amount("Amount", required=False, help_text="All of it if blank.")
    reference = fields.text("The refund check's number", 64)

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.postings.filter(open_amount__lt=0).exists()

    def perform(self, amount: Decimal | None, reference: str) -> str:
        posting = settlements.refund_credit(
            self.account, amount=amount, reference=reference, actor=self.actor, today=self.today
        )
        return f"Refunded {format_money(posting.amount)}."


class WriteOff(_MoneyJob):
    title = "Write off the debt"
    permission = "billing.write_off_debt"
    explanation = "If the customer pays later, that is booked as a recovery."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return has_had_last_bill(target)

    def perform(self, reason: str) -> str:
        debt = settlements.write_off(
            self.account, reason=reason, actor=self.actor, today=self.today
        )
        return f"Wrote off {format_money(debt)}."


class _TransferBalance(_MoneyJob):
    title = "Transfer what is past due"
    permission = "billing.adjust_balance"

    other = AccountNumberField(label="To the same customer's account")
    reason = fields.reason()

    def perform(self, other: Account, reason: str) -> str:
        moved = settlements.transfer_balance(
            self.account, other, reason=reason, actor=self.actor, today=self.today
        )
        return f"Moved {format_money(moved)} to account {other.number}."


class _JoinBudget(AccountJob[Account]):
    title = "Join budget billing"
    permission = "billing.change_budgetplan"
    group = "Money"
    explanation = "The amount is reviewed every three months. The twelfth bill settles the year."

    amount = fields.amount("Monthly amount")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return not target.end_date and not _LeaveBudget.applies_to(target)

    def prepare(self) -> None:
        try:
            self.initial = {"amount": budget.suggested_amount(self.account, self.today)}
            advice = "Suggested from a year of normal weather at today's rates."
        except Refusal as refusal:
            advice = str(refusal)
        self.fields["amount"].help_text = advice

    def perform(self, amount: Decimal) -> str:
        budget.join_budget(self.account, amount=amount, actor=self.actor, today=self.today)
        return f"On budget billing at {format_money(amount)} a month."


class _LeaveBudget(AccountJob[Account]):
    title = "Leave budget billing"
    permission = "billing.change_budgetplan"
    group = "Money"
    explanation = "What has been deferred, or paid ahead, is settled on the next bill."

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.budget_plans.filter(end_date=None).exists()

    def perform(self) -> str:
        budget.leave_budget(self.account, actor=self.actor, today=self.today)
        return "Budget billing has ended."


class _WaiveLateCharge(AccountJob[Account]):
    title = "Waive a late charge"
    permission = "billing.waive_latecharge"
    group = "Money"
    explanation = "It will not come back, even if a payment is returned."

    charge = forms.ModelChoiceField(Posting.objects.none(), empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return _standing_charges(target).exists()

    def prepare(self) -> None:
        self.offer("charge", _standing_charges(self.account))

    def perform(self, charge: Posting, reason: str) -> str:
        waive_late_charge(charge, reason=reason, actor=self.actor, today=self.today)
        return f"Waived {format_money(charge.amount)}."


def _standing_charges(account: Account) -> QuerySet[Posting]:
    charges = account.postings.filter(late_charge__status=LateCharge.Status.STANDING)
    return charges.order_by("-date", "-pk")


JOBS = (
    TakePayment,
    _Adjust,
    _ChargeFee,
    Refund,
    WriteOff,
    _TransferBalance,
    _JoinBudget,
    _LeaveBudget,
    _WaiveLateCharge,
)
