"""Finding out what no page and no webhook told us."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from billing.models import CardSweep
from billing.operations.cards import alerts
from billing.operations.cards.events import follow_event
from billing.operations.cards.settling import settle_attempt
from billing.processor import Merchant, ProcessorRefusal
from billing.queries.cards import merchant_of, open_attempts
from common.refusals import Refusal
from tariffs.models import Utility

_STUCK_AFTER = timedelta(hours=2)
_OVERLAP = timedelta(minutes=5)
"""Stripe's clock is not ours, and an event may be listed a little late."""


@dataclass
class Swept:
    settled: int = 0
    troubles: list[str] = field(default_factory=list)

    @contextmanager
    def carrying_on(self) -> Iterator[None]:
        """Past one payment's trouble. In an outage each request would wait for its timeout."""
        try:
            yield
        except Refusal as refusal:
            if isinstance(refusal, ProcessorRefusal) and refusal.is_outage:
                raise
            self.troubles.append(str(refusal))


def sweep_cards(utility: Utility, *, actor: str, now: datetime) -> Swept:
    """Never refuses. What cannot be settled now is in `troubles`, and is tried the next time."""
    swept = Swept()
    if (mark := CardSweep.objects.filter(utility=utility).first()) is None:
        return swept
    waiting = open_attempts().filter(account__utility=utility).order_by("pk")
    try:
        for attempt in waiting:
            with swept.carrying_on():
                settle_attempt(attempt, actor=actor, now=now)
                swept.settled += not attempt.is_open
        if merchant := merchant_of(utility):
            _read_events(merchant, mark, swept, actor=actor, now=now)
    except ProcessorRefusal as refusal:
        swept.troubles.append(str(refusal))
        if refusal.is_about_keys:
            alerts.keys_refused(utility, now)
    for attempt in waiting.filter(started_at__lte=now - _STUCK_AFTER):
        alerts.stuck(attempt, now)
    return swept


def _read_events(
    merchant: Merchant, mark: CardSweep, swept: Swept, *, actor: str, now: datetime
) -> None:
    troubles_before = len(swept.troubles)
    for event in dict.fromkeys(merchant.events_since(mark.read_at - _OVERLAP)):
        with swept.carrying_on():
            swept.settled += follow_event(merchant, event, actor=actor, now=now)
    if len(swept.troubles) == troubles_before:
        mark.read_at = now
        mark.save(update_fields=["read_at"])
