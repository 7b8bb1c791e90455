"""Acting on Stripe's events, which may come late, twice or out of order."""

from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from billing.models import CardAttempt
from billing.operations.cards import alerts
from billing.operations.cards.recording import record_intent
from billing.operations.cards.settling import settle_attempt
from billing.processor import Event, Merchant
from billing.queries.cards import utilities_of
from billing.rules.cards import Intent, State
from tariffs.models import Utility

_ABOUT_RETURNS = ("charge.refund", "charge.dispute.", "refund.")


def follow_event(merchant: Merchant, event: Event, *, actor: str, now: datetime) -> bool:
    """Whether anything changed. Nothing is taken from the event but which intent to fetch."""
    if not (event.intent or event.bare_charge) or not (utilities := utilities_of(merchant)):
        return False
    if event.bare_charge:
        return alerts.unknown_money(utilities[0], event.bare_charge, now)
    attempts = CardAttempt.objects.filter(account__utility__in=utilities)
    attempt = attempts.filter(intent=event.intent).first()
    if attempt is None:
        if (intent := merchant.fetch(event.intent)) is None:
            return False
        # Stripe may have answered us a moment ago, or before a crash.
        if key := _as_key(intent):
            attempt = attempts.filter(key=key, intent__in=["", intent.id]).first()
        if attempt is None:
            return intent.has_succeeded and _report(intent, utilities, now)
        record_intent(attempt, intent, actor=actor, now=now)
    elif attempt.state == State.PAID and not event.type.startswith(_ABOUT_RETURNS):
        return False
    before = (attempt.state, attempt.kept)
    settle_attempt(attempt, actor=actor, now=now)
    return (attempt.state, attempt.kept) != before


def _as_key(intent: Intent) -> UUID | None:
    try:
        return UUID(intent.attempt_key)
    except ValueError:
        return None


def _report(intent: Intent, utilities: Sequence[Utility], now: datetime) -> bool:
    likeliest = next((each for each in utilities if each.currency == intent.currency), utilities[0])
    amount = f"{intent.amount} {intent.currency}"
    return alerts.unknown_money(likeliest, intent.id, now, amount=amount)
