from typing import Any

from django.contrib.auth.management.commands import createsuperuser
from django.contrib.auth.models import User
from django.db.models import Max

from common.changes import Subject, log_change
from common.commands import shell_user
from gasworks.logins import reasons_against_username


class Command(createsuperuser.Command):
    """Django's own, but it checks the name as the staff screen does, and logs the change."""

    def handle(self, *args: Any, **options: Any) -> None:
        last = User.objects.aggregate(last=Max("pk", default=0))["last"]
        super().handle(*args, **options)
        for user in User.objects.filter(pk__gt=last, is_superuser=True):
            log_change("Add a superuser", actor=shell_user(), subject=Subject.of(user))

    def _validate_username(self, username: str, *args: Any) -> str | None:
        """Django asks this of a name that is typed, given as an option or in the environment."""
        error: str | None = super()._validate_username(username, *args)  # type: ignore[misc]
        return error or " ".join(reasons_against_username(username)) or None
