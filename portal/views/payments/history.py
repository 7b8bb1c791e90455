"""Payments made and to come, their receipts, and saved bank accounts."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from billing.documents import wording
from billing.models import BankAccount, Debit, Payment
from billing.operations.debits.bank_accounts import remove_bank_account
from billing.operations.debits.cancelling import cancel_debit
from billing.queries.debits.standing import usable_bank_accounts
from common.money import format_money
from portal.views.base import AccountForm, AccountPage, Done, Private, Words

_A_PAGE = 24
_METHODS: dict[str, Words] = {
    Payment.Method.CHECK: _("Check"),
    Payment.Method.CASH: _("Cash"),
    Payment.Method.BANK: _("Bank account"),
    Payment.Method.CARD: _("Card"),
}


class Payments(AccountPage):
    template_name = "portal/pay/history.html"
    title = _("Your payments")
    section = "pay"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        payments = self.account.payments.select_related("debit", "returned", "posting__reversal")
        page = self.page_of(payments.order_by("-date", "-pk"), _A_PAGE)
        return super().get_context_data(
            page=page,
            payments=[(each, _METHODS.get(each.method, "")) for each in page],
            banks=usable_bank_accounts(self.account),
            **context,
        )


class _AboutADebit(Private):
    section = "pay"

    @cached_property
    def debit(self) -> Debit:
        return get_object_or_404(self.account.debits, pk=self.kwargs["debit"])


class Receipt(_AboutADebit, AccountPage):
    template_name = "portal/pay/receipt.html"
    title = _("Your payment")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context | {"debit": self.debit})


class Cancel(_AboutADebit, AccountForm):
    title = _("Cancel this payment?")
    template_name = "portal/confirm.html"
    button = _("Cancel the payment")

    @property
    def introduction(self) -> Words:  # type: ignore[override]
        return _(
            "We will not take the %(amount)s dated %(day)s, and what it was for will still be "
            "owed. If that is past due, your gas could be shut off."
        ) % {"amount": format_money(self.debit.amount), "day": wording.day(self.debit.date)}

    def get_success_url(self) -> str:
        return self.url("receipt", self.debit.pk)

    def reasons_against(self) -> Sequence[Words]:
        if self.debit.status == Debit.Status.CANCELLED:
            return [_("This payment is cancelled already.")]
        too_late = _("That payment has been sent to the bank, so it is too late to cancel it.")
        return [] if self.debit.is_unfiled else [too_late]

    def perform(self) -> Done:
        reason = "The customer cancelled it."
        cancel_debit(self.debit, reason=reason, actor=self.actor, today=self.today)
        return Done("")


class RemoveBank(AccountForm):
    title = _("Remove this bank account?")
    template_name = "portal/confirm.html"
    section = "pay"
    button = _("Remove it")
    back = "payments"

    @cached_property
    def bank(self) -> BankAccount:
        return get_object_or_404(self.account.bank_accounts, pk=self.kwargs["bank_account"])

    @property
    def introduction(self) -> Words:  # type: ignore[override]
        return _(
            "%(bank)s. Any autopay from it will stop, and payments scheduled from it will be "
            "cancelled. A payment that you have made already will still go through."
        ) % {"bank": self.bank}

    def reasons_against(self) -> Sequence[Words]:
        return [_("That bank account has been removed.")] if self.bank.removed_date else []

    def perform(self) -> Words:
        remove_bank_account(self.bank, actor=self.actor, today=self.today)
        return _("We have removed that bank account.")
