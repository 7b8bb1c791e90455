"""Jobs on money in suspense, and on a check that went to the wrong account or bounced."""

from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accounts.admin.base import AccountNumberField
from accounts.models import Account
from billing.admin.ledger import ReturnPayment
from billing.documents.lockbox import keyed_before
from billing.models import Payment, Receipt
from billing.operations import suspense
from billing.operations.payments import reverse_payment
from billing.queries.suspense import live_payments
from common.money import format_money
from common.refusals import Refusal
from common.staff import fields
from common.staff.fields import Fieldset
from common.staff.jobs import Job
from common.staff.sections import Notice, Section

_LINES = range(1, 7)


class _ReceiptJob(Job[Receipt]):
    permission = "billing.settle_receipt"

    @classmethod
    def applies_to(cls, target: Receipt) -> bool:
        return bool(target.waiting)

    @property
    def today(self) -> date:
        return self.target.utility.today()

    def sections(self) -> Iterator[Section]:
        receipt = self.target
        if receipt.waiting:
            whose = f" from {receipt.payer}" if receipt.payer else ""
            text = f"{format_money(receipt.waiting)}{whose} has waited since {receipt.date}."
            yield Notice(f"{text} {receipt.query}", "warning")


class ApplyReceipt(_ReceiptJob):
    title = "Apply to accounts"
    permission = "billing.match_receipt"
    explanation = (
        "It is credited as of the day it was received, which undoes the late charges and "
        "shut-off orders that it would have prevented. What you leave over stays in suspense."
    )
    hides_optional = True

    reason = fields.reason("How you know whose it is")
    is_separate = fields.tick("It is a separate payment, though the account has one like it")
    is_passed_on = fields.tick("The account is with another utility, which will be sent the money")

    def prepare(self) -> None:
        for line in _LINES:
            self.fields[f"account_{line}"] = AccountNumberField(label="Account", required=line == 1)
            self.fields[f"amount_{line}"] = fields.amount("Amount", required=line == 1)
        self.initial = {"account_1": self.request.GET.get("to"), "amount_1": self.target.waiting}

    def fieldsets(self) -> list[Fieldset]:
        first, *more = ([self[f"account_{n}"], self[f"amount_{n}"]] for n in _LINES)
        return [
            Fieldset("", [*first, self["reason"]]),
            Fieldset("More accounts", [field for line in more for field in line], folds=True),
            Fieldset("Unusual cases", [self["is_separate"], self["is_passed_on"]], folds=True),
        ]

    def perform(self, **values: Any) -> str:
        parts: dict[Account, Decimal] = defaultdict(Decimal)
        for line in _LINES:
            account, amount = values.pop(f"account_{line}"), values.pop(f"amount_{line}")
            if account and amount and amount > 0:
                parts[account] += amount
            elif account or amount is not None:
                raise Refusal(
                    "Each account needs an amount above zero, and each amount an account."
                )
        keyed = suspense.apply_receipt(self.target, parts, actor=self.actor, **values)
        applied = ", ".join(f"{format_money(parts[each])} to {each}" for each in parts)
        return f"Applied {applied}.{keyed_before(keyed)}"


class _UndoMatch(_ReceiptJob):
    title = "Undo a wrong match"
    permission = "billing.match_receipt"
    explanation = "The account owes it again, with no fee. The money goes to suspense."

    payment = forms.ChoiceField()
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Receipt) -> bool:
        return live_payments(target).exists()

    def prepare(self) -> None:
        live = live_payments(self.target).select_related("account__customer").order_by("pk")
        self.offer("payment", [(e.pk, f"{format_money(e.amount)} to {e.account}") for e in live])

    def perform(self, payment: str, reason: str) -> str:
        wrong = Payment.objects.get(pk=payment)
        reverse_payment(wrong, reason=reason, actor=self.actor, today=self.today)
        return f"{format_money(wrong.amount)} is in suspense."


class _RefundReceipt(_ReceiptJob):
    title = "Refund it"
    explanation = "All that is in suspense. Wait until the payer's check has cleared."

    payee = fields.text("Pay to")
    check = fields.text("The refund check's number", 64)

    def prepare(self) -> None:
        self.initial = {"payee": self.target.payer}

    def perform(self, **refund: str) -> str:
        amount = suspense.refund_receipt(self.target, actor=self.actor, today=self.today, **refund)
        return f"Refunded {format_money(amount)}."


class _ReturnReceipt(_ReceiptJob):
    title = ReturnPayment.title
    explanation = (
        "The whole check is taken back, from suspense and from every account that it paid. "
        "The tariff's fee is charged once, and only for want of funds."
    )

    def prepare(self) -> None:
        self.fields.update(deepcopy(ReturnPayment.base_fields))

    @classmethod
    def applies_to(cls, target: Receipt) -> bool:
        return not suspense.reasons_against_return(target)

    def perform(self, cause: str, reason: str, waiver: str) -> str:
        fee = suspense.return_receipt(
            self.target,
            insufficient_funds=cause == "funds",
            reason=reason,
            waiver=waiver,
            actor=self.actor,
            today=self.today,
        )
        return f"Taken back, with {f'a fee of {format_money(fee.amount)}' if fee else 'no fee'}."


class _CancelReceipt(_ReceiptJob):
    title = "Cancel as a mistake"
    explanation = "Only for money that the bank never had, or that has been recorded twice."

    reason = fields.reason()

    def perform(self, reason: str) -> str:
        amount = suspense.cancel_receipt(self.target, reason=reason, actor=self.actor)
        return f"Cancelled {format_money(amount)}."


class _RestoreReceipt(_ReceiptJob):
    title = "Put back in suspense"
    explanation = (
        "For a return, a refund or a cancellation that was recorded by mistake. "
        "If a return brought a fee, reverse that on its account."
    )

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Receipt) -> bool:
        return bool(target.returned_date or target.refunded or target.cancelled)

    def perform(self, reason: str) -> str:
        amount = suspense.restore_receipt(
            self.target, reason=reason, actor=self.actor, today=self.today
        )
        return f"{format_money(amount)} is back in suspense."


JOBS = (ApplyReceipt, _UndoMatch, _RefundReceipt, _ReturnReceipt, _CancelReceipt, _RestoreReceipt)
