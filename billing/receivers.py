"""What billing itself does when an account's standing changes."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.dispatch import receiver

from billing.operations.deposits import follow_deposit_payments
from billing.operations.late_charges import reconsider_late_charges
from billing.signals import standing_changed


@receiver(standing_changed)
def _follow_the_money(account_ids: Collection[int], today: date, actor: str, **_: Any) -> None:
    reconsider_late_charges(account_ids, today=today, actor=actor)
    follow_deposit_payments(account_ids, today=today)
