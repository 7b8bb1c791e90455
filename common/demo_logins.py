"""A demo's logins work only in that demo: in the home that holds its card, never in production."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from allauth.account.auth_backends import AuthenticationBackend
from django.conf import settings
from django.contrib.auth.backends import ModelBackend

DEMO_JOINED_AT = datetime(1970, 1, 1, 12, tzinfo=UTC)
"""Marks a demo's login. No screen changes it, it goes with any copy, and it costs no query."""


def demo_card() -> Path:
    """It lists the sign-ins. It is not in the database, so a restore elsewhere lacks it."""
    return settings.GASWORKS_HOME / "demo.txt"


def is_outside_its_demo(user: Any) -> bool:
    return user.date_joined == DEMO_JOINED_AT and (settings.PRODUCTION or not demo_card().exists())


class UsernameBackend(ModelBackend):
    """Django asks at signing in, and again at each request of a session."""

    def user_can_authenticate(self, user: Any) -> bool:
        return super().user_can_authenticate(user) and not is_outside_its_demo(user)


class EmailBackend(AuthenticationBackend, UsernameBackend):  # type: ignore[misc]
    pass
