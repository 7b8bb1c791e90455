import logging
import socket
import subprocess
from smtplib import SMTPRecipientsRefused, SMTPSenderRefused
from unittest.mock import Mock

import pytest
from celery import signals
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.test import Client

from common import outbox
from common.refusals import Refusal
from common.tasks import send_outbox
from gasworks.logs import DiscreetFormatter
from tests.servers import free_port, is_listening, wait_until

NAME = "Zelda"
log = logging.getLogger(__name__)


@pytest.fixture
def logged(caplog, monkeypatch):
    """What the product's formatter wrote, which must never hold the customer's name."""
    [formatter] = [
        handler.formatter
        for handler in logging.root.handlers
        if isinstance(handler.formatter, DiscreetFormatter)
    ]
    monkeypatch.setattr(caplog.handler, "formatter", formatter)
    return lambda: caplog.text if NAME not in caplog.text else pytest.fail(caplog.text)


def test_a_database_error_names_the_constraint_and_not_the_row(db, logged):
    User.objects.create(username=NAME)
    try:
        with transaction.atomic():
            User.objects.create(username=NAME)
    except IntegrityError as error:
        log.exception("Not saved: %s", error)

    assert "auth_user" in logged().splitlines()[0]
    assert "User.objects.create(username=NAME)" in logged()


@pytest.mark.parametrize(
    ("error", "told"),
    [
        (Refusal(f"{NAME} owes nothing."), "Refusal"),
        (KeyError(NAME), "KeyError"),
        (SMTPRecipientsRefused({NAME: (550, NAME)}), "SMTPRecipientsRefused"),
        (SMTPSenderRefused(553, NAME, NAME), "SMTPSenderRefused: 553"),
        (FileNotFoundError(2, "", f"{NAME}.pdf"), "No such file or directory"),
        (ImportError("No module named typst"), "No module named typst"),
    ],
)
def test_an_error_and_its_cause_are_told_by_kind(logged, error, told):
    try:
        raise ValueError(NAME) from error
    except ValueError:
        log.exception("Bill %s failed", 7)

    assert all(part in logged() for part in ("Bill 7 failed", told, "ValueError"))


def test_a_request_is_told_by_its_route(db, logged):
    client = Client(enforce_csrf_checks=True)
    client.get(f"/{NAME}/?q={NAME}")
    client.get(f"/api/v1/accounts/{NAME}/")
    client.get("/", headers={"host": NAME})
    client.post(f"/accounts/password/reset/key/1-{NAME}/", headers={"origin": f"http://{NAME}"})

    assert "404 GET (no route)" in logged()
    assert "401 GET /api/v1/accounts/<path:number>/" in logged()
    assert "DisallowedHost: 400 GET" in logged()
    assert "Origin checking failed" in logged()


def test_a_failed_task_is_told_by_its_name(caplog, monkeypatch):
    monkeypatch.setattr(caplog.handler, "formatter", None)
    signals.after_setup_logger.send(None, logger=Mock(handlers=[caplog.handler]))
    monkeypatch.setattr(outbox, "send_waiting", Mock(side_effect=KeyError(NAME)))

    send_outbox.apply(throw=False)

    assert "raised unexpected: KeyError" in caplog.text
    assert NAME not in caplog.text


def test_the_web_server_does_not_repeat_a_request_that_it_cannot_read(installation):
    port = free_port()
    server = installation.start("serve", "--port", port, "--workers", 1, stderr=subprocess.STDOUT)
    wait_until(lambda: is_listening(port), "the web server")
    with socket.create_connection(("127.0.0.1", port)) as caller:
        caller.sendall(f"GET /admin/find/?q=Aunt {NAME} HTTP/1.1\r\n\r\n".encode())
        assert b" 400 " in caller.recv(100)
    server.terminate()
    said, _ = server.communicate()

    assert "Invalid request" in said
    assert NAME not in said
