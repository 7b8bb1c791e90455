"""A crew's own sign-in, since its members are not staff."""

from typing import Any

from django.contrib.auth import views
from django.core.exceptions import ValidationError

from common.staff.sign_in import SignIn, ThrottledForm
from orders.views.base import working_crew


class _SignInForm(ThrottledForm):
    error_messages = {
        **ThrottledForm.error_messages,
        "invalid_login": "The username or the password is wrong.",
    }

    def confirm_login_allowed(self, user: Any) -> None:
        super().confirm_login_allowed(user)
        if working_crew(user) is None:
            raise ValidationError("You need the Crew role and an active crew. Ask the office.")


sign_in = SignIn.as_view(
    form_class=_SignInForm, template_name="orders/crew/sign_in.html", next_page="crew:today"
)
sign_out = views.LogoutView.as_view(next_page="crew:sign_in")
