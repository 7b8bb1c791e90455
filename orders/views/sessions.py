"""A crew's own sign-in, since its members are not staff."""

from typing import Any

from django.contrib.auth import views
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError
from rest_framework.parsers import FormParser, MultiPartParser
from rest_framework.request import Request

from common.api.throttles import Logins
from orders.views.base import working_crew


class _SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "The username or the password is wrong.",
    }

    def clean(self) -> dict[str, Any]:
        # The API takes the same passwords, so the two doors share one allowance of guesses.
        if self.request and "username" in self.cleaned_data:
            attempt = Request(self.request, parsers=[FormParser(), MultiPartParser()])
            if not Logins().allow_request(attempt, None):  # type: ignore[arg-type]
                raise ValidationError("That is too many tries. Wait a minute.")
        return super().clean()

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if working_crew(user) is None:
            raise ValidationError("You need the Crew role and an active crew. Ask the office.")


sign_in = views.LoginView.as_view(
    form_class=_SignInForm, template_name="orders/crew/sign_in.html", next_page="crew:today"
)
sign_out = views.LogoutView.as_view(next_page="crew:sign_in")
