from typing import Any

from django.contrib import admin
from unfold.forms import AuthenticationForm

from common.staff.sign_in import SignIn, ThrottledForm


class _StaffForm(ThrottledForm, AuthenticationForm):  # type: ignore[misc]
    pass


class StaffSignIn(SignIn):
    form_class = _StaffForm
    template_name = "admin/login.html"
    next_page = "admin:index"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        page = {
            "title": "Log in",
            "app_path": self.request.get_full_path(),
            "username": self.request.user.get_username(),
        }
        return super().get_context_data(**admin.site.each_context(self.request) | page | context)
