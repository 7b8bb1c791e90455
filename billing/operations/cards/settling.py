"""Bringing an attempt up to date. The page, the webhook and the sweep all come through here."""

from contextlib import suppress
from datetime import datetime

from billing.models import CardAttempt
from billing.operations.cards.recording import close_without_intent, record_intent, record_loss
from billing.processor import Merchant, ProcessorRefusal
from billing.queries.cards import merchant_of
from billing.rules.cards import PATIENCE, Intent, State
from common.refusals import Refusal

_MOST_FETCHES = 10


def settle_attempt(
    attempt: CardAttempt, *, actor: str, now: datetime, give_up: bool = False
) -> Intent | None:
    """Records what Stripe now has, and cancels an intent that was declined or abandoned.

    With `give_up`, it cancels any that can be. `attempt` is refreshed.
    """
    give_up = give_up or now - attempt.started_at >= PATIENCE
    if give_up and not attempt.intent:
        close_without_intent(attempt, State.CANCELLED, now=now)
    attempt.refresh_from_db()
    if not attempt.intent:
        return None
    if (merchant := merchant_of(attempt.account.utility)) is None:
        raise Refusal(f"Stripe's keys are not set for {attempt.account.utility}.")
    intent = _catch_up(merchant, attempt, actor=actor, now=now)
    if not (intent and intent.can_be_cancelled):
        return intent
    if not (give_up or intent.was_declined or not attempt.is_open):
        return intent
    # Stripe refuses if the customer has just paid, which the next fetch shows.
    with suppress(ProcessorRefusal):
        merchant.cancel(intent.id)
    return _catch_up(merchant, attempt, actor=actor, now=now)


def _catch_up(
    merchant: Merchant, attempt: CardAttempt, *, actor: str, now: datetime
) -> Intent | None:
    for _ in range(_MOST_FETCHES):
        intent = merchant.fetch(attempt.intent)
        if intent is None:
            is_recorded = record_loss(attempt, now=now)
        else:
            is_recorded = record_intent(attempt, intent, actor=actor, now=now)
        attempt.refresh_from_db()
        if is_recorded:
            return intent
    raise Refusal(f"{attempt} is being settled by someone else.")
