import runpy
import secrets
import socket
import time
from unittest.mock import Mock

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.db import OperationalError

from gasworks import health
from gasworks.settings import production

HOST = "gas.example.com"


def settings_given(monkeypatch, **environment):
    for name, value in {"GASWORKS_HOSTS": HOST, **environment}.items():
        monkeypatch.setenv(name, value)
    found = runpy.run_path(production.__file__)
    return {name: value for name, value in found.items() if name.isupper() and name[0] != "_"}


def test_production_settings_pass_djangos_checks_with_no_secret_given(installation):
    installation.environment["GASWORKS_HOSTS"] = HOST

    checked = installation.command("check", "--deploy", "--fail-level", "WARNING")

    assert checked.returncode == 0, checked.stderr


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("GASWORKS_DEBUG", "true"),
        ("GASWORKS_HOSTS", "*"),
        ("GASWORKS_HOSTS", f"https://{HOST}"),
        ("SECRET_KEY", "change-me"),
        ("SECRET_KEY", "ab" * 40),
        ("GASWORKS_ENCRYPTION_KEYS", f"short,{secrets.token_hex(32)}"),
    ],
    ids=range(6),
)
def test_an_unsafe_setting_is_refused_by_name(monkeypatch, name, value):
    with pytest.raises(ImproperlyConfigured, match=name):
        settings_given(monkeypatch, **{name: value})


def test_only_the_health_check_is_served_without_https(db, client, settings, monkeypatch):
    for name, value in settings_given(monkeypatch).items():
        setattr(settings, name, value)
    through_proxy = {"host": HOST, "x-forwarded-proto": "https"}

    plain = client.get("/admin/login/", headers={"host": HOST})
    secure = client.get("/admin/login/", headers=through_proxy)

    assert plain["Location"] == f"https://{HOST}/admin/login/"
    assert secure.cookies["csrftoken"]["secure"]
    assert "max-age=31536000" in secure["Strict-Transport-Security"]
    assert client.get("/healthz", headers={"host": "127.0.0.1"}).json() == {"database": "ok"}


def test_serve_keeps_to_loopback_without_production_settings(monkeypatch):
    monkeypatch.setattr(socket, "create_server", Mock(side_effect=AssertionError))

    with pytest.raises(CommandError, match="needs production settings"):
        call_command("serve", "--host", "0.0.0.0")


def test_the_health_check_names_the_server_that_is_down(db, client, settings, redis, monkeypatch):
    def state():
        response = client.get("/healthz")
        return response.status_code, response.json()

    settings.REDIS_URL = redis.url
    assert state() == (200, {"database": "ok", "broker": "ok"})
    redis.kill()
    assert state() == (503, {"database": "ok", "broker": "down"})
    monkeypatch.setattr(health.Utility.objects, "exists", Mock(side_effect=OperationalError))
    assert state() == (503, {"database": "down", "broker": "down"})


def test_the_health_check_does_not_wait_for_a_server_that_hangs(db, client, settings):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.REDIS_URL = f"redis://:hunter2@127.0.0.1:{silent.getsockname()[1]}/0"
        began = time.monotonic()

        assert client.get("/healthz").json() == {"database": "ok", "broker": "down"}
        assert time.monotonic() - began < 5
