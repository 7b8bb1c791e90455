"""Keeping the ledger in step with refunds and disputes that are made at Stripe."""

from datetime import date, datetime

from billing.documents.cards import change
from billing.models import CardAttempt, Payment, Posting
from billing.operations.cards import alerts
from billing.operations.ledger import Ledger
from billing.operations.standing import undo_what_it_paid
from billing.queries.cards import payments_of, stands, was_reversed_by_hand
from billing.rules.cards import Intent
from billing.rules.chart import GL, Entry, Kind
from common import outbox
from common.money import format_money


def follow_refunds_and_disputes(
    attempt: CardAttempt, intent: Intent, *, actor: str, now: datetime
) -> None:
    """Works from totals, so news may come twice or in any order. The caller locks and saves."""
    kept_before, refunded_before = attempt.kept, attempt.refunded
    attempt.refunded, attempt.disputed = intent.refunded, intent.disputed
    if attempt.kept == kept_before and not intent.disputes:
        return
    if was_reversed_by_hand(attempt):
        outcome = "Staff had reversed the payment, so nothing was posted. Check the account."
    else:
        outcome = f"{format_money(attempt.kept)} of it now stands credited."
        if attempt.kept != kept_before:
            _repost(attempt, actor=actor, today=attempt.account.utility.calendar.day_of(now))
    if attempt.refunded != refunded_before:
        alerts.refunded(attempt, outcome, now)
    for dispute in intent.disputes:
        alerts.disputed(attempt, dispute, outcome, now)


def _repost(attempt: CardAttempt, *, actor: str, today: date) -> None:
    """Both sides are saved together, so that nothing acts on a debt that was never owed."""
    payments = payments_of(attempt)
    first, undone = payments[0], next(filter(stands, payments), None)
    reference = f"{first.reference}-{len(payments) + 1}"
    sums = {"refunded": attempt.refunded, "disputed": attempt.disputed}
    taken = " and ".join(f"{format_money(part)} is {how}" for how, part in sums.items() if part)
    whole = format_money(attempt.amount)
    reason = f"Of {whole} paid by card, {taken or 'nothing is refunded or disputed'}."
    ledger = Ledger([attempt.account_id], today=today, actor=actor, reason=reason)
    rest = replacement = None
    if attempt.kept:
        cash = [Entry(GL.CASH, -attempt.kept)]
        rest = ledger.post(
            attempt.account_id, Kind.PAYMENT, f"Payment {reference}", cash, day=first.date
        )
    if undone:
        (reversible,) = ledger.prepare_reversals(Posting.objects.filter(pk=undone.posting_id))
        ledger.reverse(reversible, f"Payment {undone.reference} reversed")
    ledger.save()
    if rest:
        replacement = attempt.account.payments.create(
            posting_id=rest.id,
            date=first.date,
            amount=attempt.kept,
            reference=reference,
            method=Payment.Method.CARD,
        )
    if undone:
        undo_what_it_paid(undone, actor=actor)
    attempt.adjustments.create(date=today, reason=reason, undone=undone, replacement=replacement)
    ledger.announce()
    if attempt.email:
        outbox.queue([change(attempt, first)])
