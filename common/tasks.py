import logging
from collections.abc import Callable

from celery import current_app, shared_task
from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError
from redis import RedisError

from common import outbox

_logger = logging.getLogger(__name__)
# Just short of the scheduler's five minutes, so that a heap of mail takes one process, not all.
_SENDING_SECONDS = 280

persistent_task = shared_task(
    autoretry_for=(OperationalError, InterfaceError), retry_backoff=True, max_retries=15
)
"""Outlasts a restart of the database. The waits double, up to ten minutes each."""


def hand_to_workers(send_tasks: Callable[[], object]) -> bool:
    """False if no worker is there, and the caller must do the work itself."""
    if not settings.REDIS_URL:
        return False
    try:
        if current_app.control.ping(timeout=2, limit=1):
            send_tasks()
            return True
        _logger.warning("No worker answered, so the work is done in this process.")
    except (BrokerError, RedisError) as error:
        _logger.warning("The broker cannot be reached (%s), so the work is done here.", error)
    return False


@shared_task
def send_outbox() -> None:
    outbox.send_waiting(now=timezone.now(), most_seconds=_SENDING_SECONDS)
