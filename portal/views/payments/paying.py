"""Paying once from a bank account."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from billing.documents import wording
from billing.documents.debits import terms_once
from billing.models import BankAccount
from billing.operations.debits.bank_accounts import BankDetails
from billing.operations.debits.paying import pay_by_debit
from billing.queries.debits.standing import scheduled_once, takes_debits
from billing.queries.dues import Due, due_from, payment_marker
from billing.rules.debits.amounts import last_day_to_schedule
from common.money import format_money
from portal.forms import AmountField, DayField, amount_asked
from portal.views.base import Done, Words
from portal.views.payments.banks import BankForm, DebitPage

_OTHER = "other"


class _PayForm(BankForm):
    """A choice's value is the sum that it showed, so no other is taken if what is due moves."""

    amount = forms.CharField(label=_("How much"), widget=forms.RadioSelect)
    other_amount = AmountField(label=_("Amount to pay"))
    day = DayField(label=_("Payment date"), required=False)
    marker = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, sums: dict[Decimal, Words], **options: Any) -> None:
        super().__init__(*args, **options)
        self.sums = sums
        choices = [(str(amount), f"{format_money(amount)} · {why}") for amount, why in sums.items()]
        self.fields["amount"].widget.choices = [*choices, (_OTHER, _("Another amount"))]
        self.initial["amount"] = choices[0][0] if choices else _OTHER

    def clean_amount(self) -> Any:
        chosen = self.cleaned_data["amount"]
        return chosen if chosen == _OTHER else AmountField().clean(chosen)

    def clean(self) -> None:
        super().clean()
        other = self.cleaned_data.pop("other_amount", None)
        if self.cleaned_data.get("amount") == _OTHER:
            self.cleaned_data["amount"] = other
        else:
            self.errors.pop("other_amount", None)


class Pay(DebitPage):
    template_name = "portal/pay/pay.html"
    form_class = _PayForm
    title = _("Make a payment")

    @cached_property
    def marker(self) -> str:
        return payment_marker(self.account)

    @cached_property
    def due(self) -> Due:
        return due_from(self.account, self.today)

    @cached_property
    def sums(self) -> dict[Decimal, Words]:
        """Those on offer. The first is chosen."""
        scheduled = scheduled_once(self.account)
        usual: dict[Decimal, Words] = {
            self.due.amount - scheduled: _("not yet scheduled") if scheduled else _("amount due")
        }
        usual.setdefault(self.due.past_due, _("past due"))
        if self.due.plan:
            usual.setdefault(self.due.balance.total - scheduled, _("whole balance"))
        sums = {amount: why for amount, why in usual.items() if amount > 0}
        if self.due.amount <= scheduled and not self.due.past_due:
            sums = {}
        if asked := amount_asked(self.request):
            return {asked: _("the amount you chose")} | sums
        return sums

    def get_initial(self) -> dict[str, Any]:
        return {"marker": self.marker}

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"sums": self.sums}

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        last = last_day_to_schedule(self.due.date, self.today)
        day = form.fields["day"]
        day.widget.attrs |= {"min": self.today.isoformat(), "max": last.isoformat()}
        day.help_text = _("Any day up to %(last)s.") % {"last": wording.day(last)}
        return form

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(
            due=self.due,
            amount=next(iter(self.sums), None),
            takes_debits=takes_debits(self.utility),
            terms=terms_once(self.utility),
            **context,
        )

    def form_invalid(self, form: Any) -> HttpResponse:
        if form.is_bound and form.non_field_errors():
            # Once warned of another payment, a customer may mean to make this one as well.
            form.data = form.data.copy()
            form.data["marker"] = self.marker
        return super().form_invalid(form)

    def perform(
        self, bank: BankAccount | BankDetails, amount: Decimal, day: date | None, marker: str
    ) -> Done:
        debit = pay_by_debit(self.saved(bank), amount, self.consent, day=day, marker=marker)
        return Done("", self.url("receipt", debit.pk))
