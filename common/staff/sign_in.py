"""Signing in by username, for staff and crews. Customers use their e-mail address."""

from typing import Any

from allauth.account.utils import perform_login
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.request import Request

from common.api.throttles import Logins


class ThrottledForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        # The API takes the same passwords, so every door shares one allowance of guesses.
        if self.request and "username" in self.cleaned_data:
            attempt = Request(self.request, parsers=[FormParser(), MultiPartParser()])
            if not Logins().allow_request(attempt, None):  # type: ignore[arg-type]
                raise ValidationError("That is too many tries. Wait a minute.")
        return super().clean()


class SignIn(LoginView):
    """Unlike Django's own view, it goes on to the second factor of anyone who has one."""

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        response: HttpResponse = perform_login(
            self.request,
            form.get_user(),
            email_verification="none",
            redirect_url=self.get_success_url(),
        )
        return response
