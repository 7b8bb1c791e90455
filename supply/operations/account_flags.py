"""Alerts about an account's rate or supply, and the correction of its bills after a late change."""

from datetime import date

from django.db import models

from accounts.models import Account
from accounts.operations.alerts import close_alerts, raise_alert
from billing.operations.rebills import rebill_since
from billing.queries.balances import billed_until


def flag(
    account: Account,
    topic: str,
    text: str,
    *,
    occasion: object,
    today: date,
    about: models.Model | None = None,
) -> bool:
    """False if this occasion was flagged before."""
    utility = account.utility
    return raise_alert(
        utility,
        topic,
        f"Account {account.number}: {text}",
        key=f"{topic}:{account.pk}:{occasion}",
        now=utility.calendar.opening(today),
        account=account,
        about=about,
    )


def unflag(account: Account, *topics: str, resolution: str, today: date) -> None:
    now = account.utility.calendar.opening(today)
    close_alerts(account.alerts.filter(topic__in=topics), resolution=resolution, now=now)


def correct_bills(account: Account, since: date, *, reason: str, actor: str, today: date) -> None:
    """From today's book, since the one that priced them may have lacked the schedule."""
    if since < billed_until(account):
        rebill_since(account, since, reason=reason, actor=actor, today=today, reprice=True)
