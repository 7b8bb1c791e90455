from typing import Any

from django.contrib.auth.management.commands import createsuperuser
from django.contrib.auth.models import User
from django.db.models import Max

from common.changes import Subject, log_change
from common.commands import shell_user


class Command(createsuperuser.Command):
    """Django's own, with an entry in the log of changes."""

    def handle(self, *args: Any, **options: Any) -> None:
        last = User.objects.aggregate(last=Max("pk", default=0))["last"]
        super().handle(*args, **options)
        for user in User.objects.filter(pk__gt=last, is_superuser=True):
            log_change("Add a superuser", actor=shell_user(), subject=Subject.of(user))
