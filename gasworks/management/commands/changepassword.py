import getpass
from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.contrib.auth.models import User

from common.changes import Subject, log_change
from common.commands import shell_user


class Command(changepassword.Command):
    """Django's own, with an entry in the log of changes."""

    def handle(self, *args: Any, **options: Any) -> Any:
        message = super().handle(*args, **options)
        user = User.objects.get_by_natural_key(options["username"] or getpass.getuser())
        log_change("Set the password", actor=shell_user(), subject=Subject.of(user))
        return message
