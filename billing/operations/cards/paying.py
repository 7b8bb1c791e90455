"""Charging a card.

The attempt is stored, then the intent is made, then its id is stored, and only then is it
confirmed. So wherever a crash falls, no card was charged for an intent that we cannot look up.
"""

from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from http import HTTPStatus
from typing import NamedTuple
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.records import lock_account
from billing.models import CardAttempt, CardSweep
from billing.operations.cards import alerts
from billing.operations.cards.recording import close_without_intent, record_intent
from billing.operations.cards.settling import settle_attempt
from billing.processor import Merchant, ProcessorRefusal
from billing.queries.cards import declines_in_a_day, merchant_of, open_attempts
from billing.queries.dues import reasons_against_paying
from billing.rules.cards import LEAST_PAYMENT, MOST_DECLINES_A_DAY, MOST_PAYMENT, State
from common.money import format_money, to_money
from common.refusals import Refusal, refuse_if_any


class CardPayment(NamedTuple):
    amount: Decimal
    payment_method: str
    """Stripe's name for the card, which its script gave to the browser."""
    token: UUID
    marker: str
    """The account's `payment_marker` when the customer was shown the form."""
    email: str = ""
    language: str = settings.LANGUAGE_CODE


def pay_by_card(
    account: Account, payment: CardPayment, *, actor: str, now: datetime
) -> CardAttempt:
    """The attempt says how it went. A repeat of the token returns it, and charges nothing."""
    if (merchant := merchant_of(account.utility)) is None:
        raise Refusal(_("We do not take cards online."))
    attempt, is_new = _begin(account, payment, actor=actor, now=now)
    if is_new:
        _charge(merchant, attempt, payment.payment_method, now=now)
        attempt.refresh_from_db()
    return attempt


def reasons_against_cards(account: Account, now: datetime) -> list[str]:
    reasons = []
    if declines_in_a_day(account, now) >= MOST_DECLINES_A_DAY:
        reasons.append(
            _("Too many cards were declined. Please pay another way, or try again in 24 hours.")
        )
    if alerts.has_one_held(account):
        reasons.append(_("We are checking your last card payment. Please call us before you pay."))
    return reasons


@transaction.atomic(durable=True)
def _begin(
    account: Account, payment: CardPayment, *, actor: str, now: datetime
) -> tuple[CardAttempt, bool]:
    account = lock_account(account)
    if repeated := account.card_attempts.filter(token=payment.token).first():
        return repeated, False
    amount, today = to_money(payment.amount, "The amount"), account.utility.calendar.day_of(now)
    refuse_if_any(
        [
            *reasons_against_cards(account, now),
            *reasons_against_paying(account, amount, marker=payment.marker, today=today),
            *_faults(account, amount),
        ]
    )
    CardSweep.objects.get_or_create(utility=account.utility, defaults={"read_at": now})
    attempt = account.card_attempts.create(
        token=payment.token,
        amount=payment.amount,
        currency=account.utility.currency,
        email=payment.email or account.customer.email,
        language=payment.language,
        actor=actor,
        started_at=now,
    )
    return attempt, True


def _faults(account: Account, amount: Decimal) -> list[str]:
    faults = []
    if not LEAST_PAYMENT <= amount <= MOST_PAYMENT:
        limits = {"least": format_money(LEAST_PAYMENT), "most": format_money(MOST_PAYMENT)}
        faults.append(_("A card payment must be from %(least)s to %(most)s.") % limits)
    if other := open_attempts().filter(account=account).first():
        words = _("A card payment of %(amount)s is under way, so we did not start another.")
        faults.append(words % {"amount": format_money(other.amount)})
    return faults


def _charge(
    merchant: Merchant, attempt: CardAttempt, payment_method: str, *, now: datetime
) -> None:
    actor = attempt.actor
    try:
        intent = merchant.create_intent(attempt, payment_method)
    except ProcessorRefusal as refusal:
        if refusal.status == HTTPStatus.PAYMENT_REQUIRED:
            close_without_intent(attempt, State.DECLINED, now=now, failure=refusal.code)
        else:
            close_without_intent(attempt, State.FAILED, now=now, failure=str(refusal))
        if refusal.is_about_keys:
            alerts.keys_refused(attempt.account.utility, now)
        return
    record_intent(attempt, intent, actor=actor, now=now)
    attempt.refresh_from_db()
    # Whatever Stripe says, or fails to say, the intent itself is asked next; or else swept later.
    if attempt.intent == intent.id and attempt.state == State.STARTED:
        with suppress(ProcessorRefusal):
            merchant.confirm(attempt)
    with suppress(Refusal):
        present = settle_attempt(attempt, actor=actor, now=now)
        if present and present.status == "requires_confirmation":
            settle_attempt(attempt, actor=actor, now=now, give_up=True)
