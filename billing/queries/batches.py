from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Sum

from billing.models import PaymentBatch
from common.money import format_money


class Progress(NamedTuple):
    batch: PaymentBatch
    total: Decimal
    items: int

    def differences(self) -> list[str]:
        """Nothing once the batch balances."""
        differences = []
        if short := self.batch.control_total - self.total:
            differences.append(
                f"{format_money(abs(short))} {'short' if short > 0 else 'over'}: "
                f"{format_money(self.total)} keyed, of {format_money(self.batch.control_total)}."
            )
        if self.items != self.batch.control_count:
            differences.append(f"Items keyed: {self.items} of {self.batch.control_count}.")
        return differences


def keyed_so_far(batch: PaymentBatch) -> Progress:
    sums = batch.entries.aggregate(total=Sum("amount", default=0), items=Count("pk"))
    return Progress(batch, **sums)
