"""Hearing that a password has changed, whichever door it came through."""

from typing import Any

from django.contrib.auth.models import User
from django.db.models.signals import post_save
from django.dispatch import receiver

from common.api.tokens import revoke_all_tokens


@receiver(post_save, sender=User)
def revoke_tokens_with_the_password(instance: User, created: bool, **_: Any) -> None:
    # Django's own mark of a new password. The hash will not do: signing in may renew it.
    if not created and getattr(instance, "_password", None) is not None:
        revoke_all_tokens(instance)
