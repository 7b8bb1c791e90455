"""What the pages of card payments need."""

import uuid

from django.utils import timezone


def furnish(office, account):
    """A declined attempt, whose page needs no call to Stripe. Add `processor` to see the form."""
    attempt = account.card_attempts.create(
        token=uuid.uuid4(),
        amount=25,
        currency=account.utility.currency,
        language="en-us",
        actor="pat@example.com (online)",
        started_at=timezone.now(),
        state="declined",
        failure="expired_card",
    )
    return {"card_attempt": attempt.pk}
