"""Issuing and revoking tokens."""

from collections.abc import Collection
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.utils.module_loading import import_string

from common.models import Token
from common.refusals import Refusal, refuse_if_any


def grantable_scopes() -> dict[str, str]:
    """Each scope, with what it lets a token do."""
    scopes: dict[str, str] = import_string(settings.API_SCOPES)()
    return scopes


def issue_token(
    user: User, *, name: str, scopes: Collection[str], lasts: timedelta, issuer: User
) -> tuple[Token, str]:
    """The token, and its secret, which cannot be had again."""
    known = grantable_scopes()
    refuse_if_any([f"There is no scope {scope!r}." for scope in scopes if scope not in known])
    # The API shows none of the private details that `see_` permissions guard.
    powers = {name for name in user.get_all_permissions() if ".see_" not in name}
    if user != issuer and not issuer.has_perms(powers):
        raise Refusal(f"{user} may do things that you may not, so you cannot issue their token.")
    token, secret = Token.objects.create(
        user, lasts, name=name, scopes=sorted(set(scopes)), issued_by=issuer.get_username()
    )
    return token, secret


def revoke_token(token: Token) -> None:
    Token.objects.filter(pk=token.pk).delete()


def revoke_all_tokens(user: User) -> None:
    Token.objects.filter(user=user).delete()
