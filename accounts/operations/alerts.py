from datetime import datetime

from django.db import models, transaction

from accounts.models import Account, Alert
from common import outbox
from tariffs.models import Utility


@transaction.atomic
def raise_alert(
    utility: Utility,
    topic: str,
    text: str,
    *,
    key: str,
    now: datetime,
    account: Account | None = None,
    about: models.Model | None = None,
) -> bool:
    """Shown to staff, and mailed to those on call. False if that key was raised before."""
    _, is_new = Alert.objects.get_or_create(
        key=key,
        defaults={
            "utility": utility,
            "account": account,
            "topic": topic,
            "text": text,
            "about": f"{about._meta.label_lower}:{about.pk}" if about else "",
            "raised_at": now,
        },
    )
    if is_new and utility.alert_email:
        subject = f"{utility.name}: {topic}"
        outbox.queue(
            [outbox.Mail(f"alert:{key}", utility.alert_email, utility.email, subject, text)]
        )
    return is_new


def close_alerts(alerts: models.QuerySet[Alert], *, resolution: str, now: datetime) -> int:
    return alerts.filter(closed_at=None).update(closed_at=now, resolution=resolution)
