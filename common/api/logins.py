"""Logging in and out. These take no idempotency key, since a secret must not be stored."""

from http import HTTPStatus
from typing import Any, cast

from allauth.mfa.base.forms import AuthenticateForm
from allauth.mfa.utils import is_mfa_enabled
from django.contrib.auth import authenticate
from django.contrib.auth.models import User
from drf_spectacular.utils import extend_schema
from knox.settings import knox_settings
from rest_framework import serializers
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response

from common.api import throttles, tokens
from common.api.fields import Body, Text
from common.api.views import Endpoint
from common.models import Token
from common.staff.people import is_employee
from common.staff.second_factor import has_second_factor, needs_second_factor

_tagged = extend_schema(tags=["tokens"])


class LoginSerializer(Body):
    username = Text(150)
    password = Text(1000, trim_whitespace=False)
    code = Text(16, default="", help_text="From an authenticator, if the user has set one up.")
    device = Text(100, default="Login", help_text="What staff see in the list of tokens.")
    scopes = serializers.ListField(
        child=Text(), required=False, min_length=1, max_length=100, help_text="All, if left out."
    )


class CallerSerializer(serializers.Serializer):
    user = serializers.CharField()
    scopes = serializers.ListField(child=serializers.CharField())
    expires_at = serializers.DateTimeField(source="expiry")


class NewTokenSerializer(CallerSerializer):
    token = serializers.CharField(help_text="Send it as `Authorization: Bearer TOKEN`.")


@_tagged
class LogIn(Endpoint):
    """Exchange a password for a token."""

    authentication_classes = ()
    permission_classes = ()
    throttle_classes = (throttles.PublicRequests, throttles.Logins)
    takes = LoginSerializer
    answers = {HTTPStatus.OK: NewTokenSerializer}

    def post(self, request: Request) -> Response:
        body = self.takes(data=request.data)
        body.is_valid(raise_exception=True)
        given = body.validated_data
        user = authenticate(request, username=given["username"], password=given["password"])
        # A customer's login has no use for a token.
        if not isinstance(user, User) or not is_employee(user):
            raise AuthenticationFailed("The username or the password is wrong.")
        if needs_second_factor(user) and not has_second_factor(user):
            raise AuthenticationFailed("A second factor is required. Set one up in a browser.")
        if is_mfa_enabled(user) and not AuthenticateForm(given, user=user).is_valid():
            raise AuthenticationFailed("This user has a second factor. Give its current code.")
        token, secret = tokens.issue_token(
            user,
            name=given["device"],
            scopes=given.get("scopes") or tokens.grantable_scopes(),
            lasts=knox_settings.TOKEN_TTL,
            issuer=user,
        )
        return Response({**CallerSerializer(token).data, "token": secret})

    def get_authenticate_header(self, request: Request) -> str:
        return "Bearer"


class _ForAnyToken(Endpoint):
    permission_classes = (IsAuthenticated,)
    answers: dict[int, Any] = {HTTPStatus.NO_CONTENT: None}


@_tagged
class Caller(_ForAnyToken):
    """Whose token this is, its scopes and its expiry."""

    serializer_class = CallerSerializer

    def get(self, request: Request) -> Response:
        return Response(CallerSerializer(request.auth).data)


@_tagged
class LogOut(_ForAnyToken):
    """Revoke this token."""

    def post(self, request: Request) -> Response:
        tokens.revoke_token(cast(Token, request.auth))
        return Response(status=HTTPStatus.NO_CONTENT)


@_tagged
class LogOutEverywhere(_ForAnyToken):
    """Revoke all of this user's tokens."""

    def post(self, request: Request) -> Response:
        tokens.revoke_all_tokens(cast(User, request.user))
        return Response(status=HTTPStatus.NO_CONTENT)
