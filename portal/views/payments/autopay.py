"""Turning autopay on, changing it, and turning it off."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.translation import gettext_lazy as _

from billing.documents.debits import terms_of_autopay
from billing.models import Authorization, BankAccount, Debit
from billing.operations.debits.autopay import reasons_against_autopay, start_autopay, stop_autopay
from billing.operations.debits.bank_accounts import BankDetails
from billing.queries.debits.autopay import left_to_collect
from billing.queries.debits.standing import autopay_of, takes_debits
from portal.forms import AmountField
from portal.views.base import AccountForm, Words
from portal.views.payments.banks import BankForm, DebitPage


class _AutopayForm(BankForm):
    cap = AmountField(
        label=_("The most to take for one bill"),
        help_text=_("If more is due, we take this much and you pay the rest yourself."),
        required=False,
    )


class Autopay(DebitPage):
    template_name = "portal/pay/autopay.html"
    form_class = _AutopayForm
    title = _("Autopay")
    back = "autopay"

    @cached_property
    def current(self) -> Authorization | None:
        return autopay_of(self.account)

    def reasons_against(self) -> Sequence[Words]:
        if not takes_debits(self.utility):
            return [_("We are not taking new autopay instructions at present.")]
        return reasons_against_autopay(self.account)

    def get_initial(self) -> dict[str, Any]:
        return (
            {"bank": self.current.bank_account_id, "cap": self.current.cap} if self.current else {}
        )

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        key = self.account.pk
        is_held = self.account.debits.filter(status=Debit.Status.HELD).exists()
        return super().get_context_data(
            autopay=self.current,
            uncovered=0 if is_held else left_to_collect([key], self.today)[key],
            terms=terms_of_autopay(self.utility),
            **context,
        )

    def perform(self, bank: BankAccount | BankDetails, cap: Decimal | None) -> Words:
        start_autopay(self.saved(bank), self.consent, cap=cap)
        return _("Autopay is on. We will e-mail you each amount before we take it.")


class Stop(AccountForm):
    title = _("Turn off autopay")
    section = "pay"
    introduction = _(
        "We will cancel any automatic payment that has not gone to the bank. You will need to "
        "pay each bill yourself."
    )
    button = _("Turn off autopay")
    back = "autopay"

    def reasons_against(self) -> Sequence[Words]:
        return [] if autopay_of(self.account) else [_("Autopay is off already.")]

    def perform(self) -> Words:
        reason = "The customer turned it off."
        stop_autopay(self.account, reason=reason, actor=self.actor, today=self.today)
        return _("Autopay is off.")
