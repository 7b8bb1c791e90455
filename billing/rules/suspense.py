"""How money with no account moves in the ledger."""

from enum import StrEnum

from billing.rules.chart import GL


class Move(StrEnum):
    HELD = "held"
    APPLIED = "applied"
    UNMATCHED = "unmatched"
    REFUNDED = "refunded"
    CANCELLED = "cancelled"
    RETURNED = "returned"
    RESTORED = "restored"
    LOST = "lost"
    """Refunded, and then returned by the bank."""
    RECOVERED = "recovered"


_IN, _OUT = (GL.CASH, GL.SUSPENSE), (GL.SUSPENSE, GL.CASH)
# Every payment debits cash, and its reversal credits it. So applying and unmatching pass through
# cash too, on the same day as the payment or the reversal, and leave that day's cash as it was.
DEBIT_AND_CREDIT = {
    Move.HELD: _IN,
    Move.APPLIED: _OUT,
    Move.UNMATCHED: _IN,
    Move.REFUNDED: _OUT,
    Move.CANCELLED: _OUT,
    Move.RETURNED: _OUT,
    Move.RESTORED: _IN,
    Move.LOST: (GL.BAD_DEBT, GL.CASH),
    Move.RECOVERED: (GL.CASH, GL.BAD_DEBT),
}
