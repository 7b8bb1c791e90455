"""Requiring a second factor of everyone who works for the utility."""

from collections.abc import Callable
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from common.staff.people import is_employee

_WORKPLACES = {"admin", "crew"}


def has_second_factor(user: Any) -> bool:
    return bool(is_mfa_enabled(user, [Authenticator.Type.TOTP]))


def needs_second_factor(user: Any) -> bool:
    return bool(settings.REQUIRE_SECOND_FACTOR) and is_employee(user)


class RequireSecondFactor:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self._get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        is_at_work = request.path_info.split("/")[1] in _WORKPLACES
        if is_at_work and needs_second_factor(request.user) and not has_second_factor(request.user):
            messages.warning(request, "Set up a second factor to go on. Everyone here needs one.")
            return redirect("mfa_activate_totp")
        return self._get_response(request)
