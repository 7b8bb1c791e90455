"""Hearing that a service has started, inside the sender's transaction."""

from typing import Any

from django.dispatch import receiver

from accounts.models import Account
from orders.signals import service_turned_on
from portal.operations.web_requests import link_new_account


@receiver(service_turned_on)
def link_to_the_applicant(account: Account, actor: str, **_: Any) -> None:
    link_new_account(account, actor=actor)
