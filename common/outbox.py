"""Mail leaves through a table, so that none is lost and none is sent for work that rolled back."""

import hashlib
import logging
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from django.conf import settings
from django.core import mail
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.utils import timezone

from common.db.bulk import insert_rows
from common.models import Message

_logger = logging.getLogger(__name__)
_MOST_ATTEMPTS = 10
_FIRST_RETRY = timedelta(minutes=5)


class Mail(NamedTuple):
    key: str
    recipient: str
    sender: str
    subject: str
    body: str
    attachment: str = ""
    can_wait: bool = False
    """A run's bills take hours to send, and must not hold up a notice."""


class Document(NamedTuple):
    filename: str
    pdf: bytes


class Delivery(NamedTuple):
    sent: int
    unsent: int


_renderers: dict[str, Callable[[int], Document]] = {}


def register_document(kind: str, render: Callable[[int], Document]) -> None:
    """Lets an attachment named `kind:17` be drawn when its mail is sent."""
    _renderers[kind] = render


def queue(mails: Sequence[Mail]) -> None:
    """Passes over any whose key is in the outbox already."""
    fresh = {each.key: each for each in mails}
    for key in Message.objects.filter(key__in=fresh).values_list("key", flat=True):
        del fresh[key]
    now = timezone.now()
    insert_rows(
        Message,
        (*Mail._fields, "status", "created_at", "attempts", "next_attempt_at", "error"),
        [(*each, Message.Status.WAITING, now, 0, now, "") for each in fresh.values()],
    )


def withdraw(keys: Sequence[str]) -> None:
    unsent = Message.objects.filter(key__in=keys).exclude(status=Message.Status.SENT)
    unsent.update(status=Message.Status.WITHDRAWN)


def send_again(message: Message, *, now: datetime) -> None:
    wanted = Message.objects.filter(pk=message.pk).exclude(status=Message.Status.WITHDRAWN)
    wanted.update(status=Message.Status.WAITING, attempts=0, next_attempt_at=now)


def send_waiting(*, now: datetime, most_seconds: float = math.inf) -> Delivery:
    due = Message.objects.filter(status=Message.Status.WAITING, next_attempt_at__lte=now)
    if not due.exists():
        return Delivery(0, 0)
    sent = unsent = 0
    deadline = time.monotonic() + most_seconds
    with _connection() as server:
        while time.monotonic() < deadline and (message := _claim(now)):
            try:
                server.open()
            except OSError as error:
                # The server is down, which is no fault of the mail that is still waiting.
                _record_failure(message, error)
                return Delivery(sent, unsent + 1 + due.count())
            if _send(message, server):
                sent += 1
            else:
                unsent += 1
    return Delivery(sent, unsent)


@contextmanager
def _connection() -> Iterator[BaseEmailBackend]:
    server = mail.get_connection()
    try:
        yield server
    finally:
        _hang_up(server)


def _hang_up(server: BaseEmailBackend) -> None:
    with suppress(OSError):
        server.close()


@transaction.atomic
def _claim(now: datetime) -> Message | None:
    """Moves the next attempt on first, so that a second sender leaves this message alone."""
    message = (
        Message.objects.filter(status=Message.Status.WAITING, next_attempt_at__lte=now)
        .select_for_update(skip_locked=True)
        .order_by("can_wait", "next_attempt_at")
        .first()
    )
    if message:
        message.next_attempt_at = max(now, timezone.now()) + _FIRST_RETRY * 2**message.attempts
        message.attempts += 1
        message.save(update_fields=["attempts", "next_attempt_at"])
    return message


def _send(message: Message, server: BaseEmailBackend) -> bool:
    try:
        _compose(message, server).send()
    except Exception as error:  # One message must never stop the rest.
        _record_failure(message, error)
        _hang_up(server)
        return False
    Message.objects.filter(pk=message.pk).update(
        status=Message.Status.SENT, sent_at=timezone.now(), error=""
    )
    return True


def _compose(message: Message, server: BaseEmailBackend) -> mail.EmailMessage:
    if not message.recipient:
        # Django would send nothing, and raise nothing.
        raise ValueError("The message has no recipient.")
    sender = message.sender or settings.DEFAULT_FROM_EMAIL
    # If a crash makes a message go twice, mailboxes fold the copies by this identifier.
    identifier = hashlib.sha256(f"{message.key} {message.created_at}".encode()).hexdigest()[:32]
    email = mail.EmailMessage(
        subject=" ".join(message.subject.split()),
        body=message.body,
        from_email=sender,
        to=[message.recipient],
        headers={"Message-ID": f"<{identifier}@{sender.rpartition('@')[2].strip('> ')}>"},
        connection=server,
    )
    if message.attachment:
        kind, _, key = message.attachment.partition(":")
        email.attach(*_renderers[kind](int(key)), "application/pdf")
    return email


def _record_failure(message: Message, error: Exception) -> None:
    _logger.warning("Message %s was not sent: %s", message.pk, type(error).__name__)
    gave_up = message.attempts >= _MOST_ATTEMPTS
    Message.objects.filter(pk=message.pk, status=Message.Status.WAITING).update(
        status=Message.Status.FAILED if gave_up else Message.Status.WAITING,
        error=f"{type(error).__name__}: {error}"[:300],
    )
