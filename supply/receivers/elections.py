"""Hearing of payments and of new services, inside their transactions."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.dispatch import receiver

from accounts.models import Account
from billing.signals import standing_changed
from orders.signals import service_turned_on
from supply.operations.elections.drops import follow_security
from supply.operations.expansion.joining import check_new_service


@receiver(standing_changed)
def _follow_security(account_ids: Collection[int], today: date, actor: str, **_: Any) -> None:
    follow_security(account_ids, actor=actor, today=today)


@receiver(service_turned_on)
def _check_new_service(account: Account, today: date, **_: Any) -> None:
    check_new_service(account, today=today)
