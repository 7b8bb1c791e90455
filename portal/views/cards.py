"""Paying by card. The card's number goes from the browser to Stripe, and never comes here."""

from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from billing.models import CardAttempt
from billing.operations.cards.paying import CardPayment, pay_by_card, reasons_against_cards
from billing.operations.cards.settling import settle_attempt
from billing.queries.cards import merchant_of, open_attempts
from billing.queries.debits.standing import scheduled_once
from billing.queries.dues import Due, due_from, payment_marker
from billing.rules.cards import State
from common.refusals import Refusal
from portal.forms import AmountField, Form, amount_asked
from portal.throttles import address_of, throttle
from portal.views.base import AccountPage, Private, Words

_TRIES_BY_A_LOGIN, _TRIES_FROM_AN_ADDRESS = 10, 30
_TITLES = {
    State.STARTED: _("We are checking your payment"),
    State.VERIFYING: _("Your bank needs to check that it is you"),
    State.PROCESSING: _("Your payment is processing"),
    State.PAID: _("Thank you for your payment"),
    State.DECLINED: _("Your payment did not go through"),
    State.CANCELLED: _("This payment was cancelled"),
    State.FAILED: _("We could not take your payment"),
    State.UNDER_REVIEW: _("We are checking your payment"),
}
# Any other cause, such as a card reported stolen, is not for whoever is typing to learn.
_DECLINES = {
    "insufficient_funds": _("Your bank says that there is not enough money on the card."),
    "expired_card": _("The card has expired."),
    "incorrect_cvc": _("The security code was not right."),
    "incorrect_zip": _("The postal code did not match the card."),
    "payment_intent_authentication_failure": _("Your bank could not confirm that it was you."),
}
_DECLINED = _("Your card was declined.")
_NO_CARD = _("We did not get your card. Please enter it again.")


class _CardForm(Form):
    amount = AmountField(label=_("Amount"))
    payment_method = forms.RegexField(
        r"\A(pm|card)_\w{1,200}\Z", widget=forms.HiddenInput, required=False
    )
    marker = forms.CharField(widget=forms.HiddenInput)

    def clean(self) -> None:
        if not self.cleaned_data.get("payment_method"):
            raise forms.ValidationError(_NO_CARD)


def _script_for(view: Private) -> dict[str, str] | None:
    if merchant := merchant_of(view.utility):
        return {"url": settings.STRIPE_SCRIPT_URL, "key": merchant.publishable_key}
    return None


class PayByCard(Private, FormView):
    """Not an `AccountForm`: its token is kept with the attempt, so a repeat finds the outcome."""

    template_name = "portal/cards/pay.html"
    form_class = _CardForm
    title = _("Pay by card")
    section = "pay"

    @cached_property
    def due(self) -> Due:
        return due_from(self.account, self.today)

    @cached_property
    def scheduled(self) -> Decimal:
        return scheduled_once(self.account)

    @cached_property
    def obstacles(self) -> list[Words]:
        if not merchant_of(self.utility):
            return [_("We do not take cards online.")]
        return [*reasons_against_cards(self.account, self.now)]

    def get(self, request: HttpRequest, *args: Any, **address: Any) -> HttpResponse:
        if attempt := open_attempts().filter(account=self.account).first():
            return redirect(self.url("card_payment", attempt.pk))
        return super().get(request, *args, **address)

    def get_success_url(self) -> str:
        return self.url("pay")

    def get_initial(self) -> dict[str, Any]:
        if self.request.method == "POST":
            return {}
        # Read before the sum, so that a payment which lands between the two counts as unseen.
        seen = payment_marker(self.account)
        left = self.due.amount - self.scheduled
        usual = left if left > 0 else None
        return {"marker": seen, "amount": amount_asked(self.request) or usual}

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**context, script=_script_for(self))

    def form_valid(self, form: _CardForm) -> HttpResponse:
        payment = CardPayment(**form.cleaned_data, email=self.user.email, language=get_language())
        seen = payment.marker
        try:
            if not self.account.card_attempts.filter(token=payment.token).exists():
                throttle("card", self.user.pk, most=_TRIES_BY_A_LOGIN)
                throttle("card-from", address_of(self.request), most=_TRIES_FROM_AN_ADDRESS)
            # A refusal from here on tells of any new payment, so the next try may go ahead.
            seen = payment_marker(self.account)
            attempt = pay_by_card(self.account, payment, actor=self.actor, now=self.now)
        except Refusal as refusal:
            for reason in refusal.reasons:
                form.add_error(None, reason)
            return self.form_invalid(form, marker=seen)
        return redirect(self.url("card_payment", attempt.pk))

    def form_invalid(self, form: _CardForm, **changes: object) -> HttpResponse:
        form.data = {**self.request.POST.dict(), "payment_method": "", **changes}
        return super().form_invalid(form)


class CardResult(AccountPage):
    """Says only what Stripe has told the server, whatever the browser was told."""

    template_name = "portal/cards/result.html"
    section = "pay"

    @cached_property
    def attempt(self) -> CardAttempt:
        return get_object_or_404(self.account.card_attempts, pk=self.kwargs["card_attempt"])

    def post(self, request: HttpRequest, *args: Any, **address: Any) -> HttpResponse:
        self._settle(give_up=True)
        return redirect(self.url("card_payment", self.attempt.pk))

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        secret, attempt = self._settle(give_up=False), self.attempt
        self.title = _TITLES[State(attempt.state)]
        return super().get_context_data(
            **context,
            attempt=attempt,
            decline=_DECLINES.get(attempt.failure, _DECLINED),
            due=due_from(self.account, self.today) if attempt.payment_id else None,
            client_secret=secret,
            script=_script_for(self) if secret else None,
        )

    def _settle(self, *, give_up: bool) -> str:
        """Returns the secret with which the browser answers the bank, if the bank is asking."""
        if self.attempt.is_open:
            with suppress(Refusal):
                intent = settle_attempt(
                    self.attempt, actor=self.actor, now=self.now, give_up=give_up
                )
                if intent and self.attempt.state == State.VERIFYING:
                    return intent.client_secret
        return ""
