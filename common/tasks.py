from celery import shared_task
from django.utils import timezone

from common import outbox


@shared_task
def send_outbox() -> None:
    outbox.send_waiting(now=timezone.now())
