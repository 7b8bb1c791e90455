"""How much one person may send out or forgive."""

from datetime import timedelta
from decimal import Decimal
from enum import StrEnum

USUAL_LIMIT = Decimal("500.00")
COUNTED_TOGETHER = timedelta(days=30)
"""Sums this close on one account are added up, so that splitting one gets nobody round a limit."""


class Limited(StrEnum):
    REFUND = "refund"
    WRITE_OFF = "write-off"
    ADJUSTMENT = "adjustment"

    @property
    def label(self) -> str:
        return self.value.capitalize()
