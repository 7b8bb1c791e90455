"""The logins of staff and crews. A name is never changed or reused, since history cites it."""

from collections.abc import Collection

from allauth.mfa.models import Authenticator
from django.contrib.auth.models import Group, User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from common.api.tokens import revoke_all_tokens
from common.refusals import Refusal, refuse_if_any
from gasworks.roles import CREW
from portal.adapters import CUSTOMER_PREFIX

_SYSTEM_ACTORS = {"demo", "scheduler", "stripe"}


def reasons_against_username(username: str) -> list[str]:
    name = User.normalize_username(username).lower()
    if name in _SYSTEM_ACTORS or name.startswith(CUSTOMER_PREFIX) or "@" in name:
        return [f"{username} could pass for a customer or for the system. Choose another."]
    if User.objects.filter(username__iexact=name).exists():
        return [f"The username {username} is taken."]
    return []


@transaction.atomic
def add_login(
    username: str, *, password: str, roles: Collection[Group], first_name: str, last_name: str
) -> User:
    user = User(
        username=User.normalize_username(username), first_name=first_name, last_name=last_name
    )
    refuse_if_any(reasons_against_username(username))
    _save_password(user, password)
    _save_roles(user, roles)
    return user


@transaction.atomic
def change_roles(user: User, roles: Collection[Group], *, by: User) -> None:
    _require_authority(user, by)
    _save_roles(user, roles)
    if user == by and not User.objects.get(pk=by.pk).has_perm("auth.change_user"):
        raise Refusal("You would lock yourself out. Another administrator must do that.")


@transaction.atomic
def set_password(user: User, password: str, *, by: User) -> None:
    """It ends the user's sessions and tokens."""
    _require_authority(user, by)
    _save_password(user, password)


def remove_second_factor(user: User, *, by: User) -> None:
    _require_authority(user, by)
    Authenticator.objects.filter(user=user).delete()


@transaction.atomic
def set_active(user: User, *, is_active: bool, by: User) -> None:
    _require_authority(user, by)
    if user == by:
        raise Refusal("You would lock yourself out. Another administrator must do that.")
    user.is_active = is_active
    user.save(update_fields=["is_active"])
    revoke_all_tokens(user)


def _require_authority(user: User, by: User) -> None:
    if user.is_superuser and not by.is_superuser:
        raise Refusal(f"{user} is a superuser, whom only another superuser may change.")


def _save_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal(*error.messages) from None
    user.set_password(password)
    user.save()


def _save_roles(user: User, roles: Collection[Group]) -> None:
    """Crews have pages of their own, and no need of the staff screens."""
    user.groups.set(roles)
    user.is_staff = user.is_superuser or any(role.name != CREW for role in roles)
    user.save(update_fields=["is_staff"])
