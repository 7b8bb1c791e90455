"""What Stripe's account of a card payment means for ours."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from common.money import NO_MONEY

LEAST_PAYMENT = Decimal("0.50")
MOST_PAYMENT = Decimal("999999.99")
MOST_DECLINES_A_DAY = 5
PATIENCE = timedelta(minutes=30)
"""How long a customer has to answer their bank before the attempt is cancelled."""

_NOT_IN_HUNDREDTHS = {
    *("BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "UGX", "VND"),
    *("VUV", "XAF", "XOF", "XPF", "BHD", "JOD", "KWD", "OMR", "TND"),
}
_DISPUTES_THAT_HOLD_NOTHING = ("won", "prevented", "warning_")


class State(StrEnum):
    STARTED = "started"
    VERIFYING = "verifying"
    PROCESSING = "processing"
    PAID = "paid"
    DECLINED = "declined"
    CANCELLED = "cancelled"
    FAILED = "failed"
    UNDER_REVIEW = "under-review"


OPEN = (State.STARTED, State.VERIFYING, State.PROCESSING)


class Dispute(NamedTuple):
    id: str
    amount: Decimal
    status: str
    reason: str

    @property
    def holds_money(self) -> bool:
        return not self.status.startswith(_DISPUTES_THAT_HOLD_NOTHING)


class Intent(NamedTuple):
    """A PaymentIntent, as Stripe had it at one moment."""

    id: str
    status: str
    amount: Decimal
    currency: str
    attempt_key: str = ""
    client_secret: str = ""
    failure: str = ""
    paid_at: datetime | None = None
    card: str = ""
    refunded: Decimal = NO_MONEY
    disputes: Sequence[Dispute] = ()

    @property
    def has_succeeded(self) -> bool:
        return self.status == "succeeded"

    @property
    def can_be_cancelled(self) -> bool:
        return self.status.startswith("requires_")

    @property
    def was_declined(self) -> bool:
        return self.status == "requires_payment_method"

    @property
    def disputed(self) -> Decimal:
        return sum((each.amount for each in self.disputes if each.holds_money), NO_MONEY)


def counts_in_cents(currency: str) -> bool:
    """Stripe would read our cents as whole units, or as thousandths, of any other."""
    return currency not in _NOT_IN_HUNDREDTHS


def state_of(intent: Intent, *, was_declined: bool) -> State:
    """A declined intent can still be charged, so it is open until it has been cancelled."""
    if intent.status == "canceled":
        return State.DECLINED if was_declined else State.CANCELLED
    return {
        "succeeded": State.PAID,
        "processing": State.PROCESSING,
        "requires_action": State.VERIFYING,
    }.get(intent.status, State.STARTED)


def differences(intent: Intent, *, amount: Decimal, currency: str, key: str) -> list[str]:
    found = []
    if (intent.amount, intent.currency) != (amount, currency):
        found.append(f"Stripe has {intent.amount} {intent.currency}, not {amount} {currency}.")
    if intent.attempt_key != key:
        found.append("Stripe has it under another attempt.")
    return found


def kept(amount: Decimal, *, refunded: Decimal, disputed: Decimal) -> Decimal:
    """A customer may dispute the whole of a payment that was partly refunded."""
    return max(amount - refunded - disputed, NO_MONEY)
