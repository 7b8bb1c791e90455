from celery import shared_task
from django.db import InterfaceError, OperationalError
from django.utils import timezone

from common import outbox

# Just short of the scheduler's five minutes, so that a heap of mail takes one process, not all.
_SENDING_SECONDS = 280

persistent_task = shared_task(
    autoretry_for=(OperationalError, InterfaceError), retry_backoff=True, max_retries=15
)
"""Outlasts a restart of the database. The waits double, up to ten minutes each."""


@shared_task
def send_outbox() -> None:
    outbox.send_waiting(now=timezone.now(), most_seconds=_SENDING_SECONDS)
