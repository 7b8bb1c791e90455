"""Writing down what Stripe said. Each of these is a transaction of its own."""

from datetime import datetime

from django.db import transaction

from accounts.operations.records import lock_account
from billing.documents.cards import receipt
from billing.models import CardAttempt, Payment
from billing.operations.cards import alerts
from billing.operations.cards.reversals import follow_refunds_and_disputes
from billing.operations.payments import NewPayment, take_payment
from billing.rules.cards import Intent, State, differences, state_of
from common import outbox
from common.refusals import Refusal


@transaction.atomic(durable=True)
def record_intent(seen: CardAttempt, intent: Intent, *, actor: str, now: datetime) -> bool:
    """False if another answer was recorded since `seen` was read: that one may be the newer."""
    attempt = _locked(seen)
    if attempt.intent and (attempt.intent, attempt.revision) != (intent.id, seen.revision):
        return False
    attempt.intent = intent.id
    attempt.revision += 1
    if attempt.state not in (State.PAID, State.UNDER_REVIEW):
        _advance(attempt, intent, actor=actor, now=now)
    if attempt.state == State.PAID:
        follow_refunds_and_disputes(attempt, intent, actor=actor, now=now)
    _save(attempt, now)
    return True


@transaction.atomic(durable=True)
def record_loss(seen: CardAttempt, *, now: datetime) -> bool:
    """Stripe does not know the intent, as when the keys are now another account's."""
    attempt = _locked(seen)
    if attempt.revision != seen.revision:
        return False
    if attempt.is_open:
        _hold(attempt, "Stripe has no such payment under the present keys.", now)
        _save(attempt, now)
    return True


@transaction.atomic(durable=True)
def close_without_intent(
    seen: CardAttempt, state: State, *, now: datetime, failure: str = ""
) -> None:
    """Safe without asking Stripe, since only an intent on our record is ever confirmed."""
    attempt = _locked(seen)
    if attempt.is_open and not attempt.intent:
        attempt.state, attempt.failure = state, failure
        _save(attempt, now)


def _locked(seen: CardAttempt) -> CardAttempt:
    return lock_account(seen.account).card_attempts.get(pk=seen.pk)


def _save(attempt: CardAttempt, now: datetime) -> None:
    attempt.save(update_fields=CardAttempt.changeable)
    if attempt.state == State.DECLINED:
        alerts.watch_for_card_testing(attempt, now)
    if not attempt.is_open:
        alerts.no_longer_stuck(attempt, now)


def _advance(attempt: CardAttempt, intent: Intent, *, actor: str, now: datetime) -> None:
    ours = {"currency": attempt.currency, "key": str(attempt.key)}
    if wrong := differences(intent, amount=attempt.amount, **ours):
        _hold(attempt, " ".join(wrong), now)
    elif intent.has_succeeded:
        _credit(attempt, intent, actor=actor, now=now)
    elif attempt.is_open:
        if intent.was_declined:
            attempt.failure = intent.failure or "card_declined"
        attempt.state = state_of(intent, was_declined=bool(attempt.failure))


def _credit(attempt: CardAttempt, intent: Intent, *, actor: str, now: datetime) -> None:
    account = attempt.account
    day = account.utility.calendar.day_of(intent.paid_at or now)
    try:
        take_payment(
            NewPayment(account, day, attempt.amount, intent.id, Payment.Method.CARD), actor=actor
        )
    except Refusal as refusal:
        _hold(attempt, str(refusal), now)
        return
    attempt.payment = account.payments.get(reference=intent.id)
    attempt.state, attempt.failure, attempt.card = State.PAID, "", intent.card
    if attempt.email:
        outbox.queue([receipt(attempt, attempt.payment)])


def _hold(attempt: CardAttempt, why: str, now: datetime) -> None:
    attempt.state, attempt.failure = State.UNDER_REVIEW, why
    alerts.held(attempt, now)
