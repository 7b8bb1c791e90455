"""Editing users. History names a person by username, so none is renamed or deleted."""

from typing import Any

from django.contrib.auth.admin import UserAdmin
from django.http import HttpRequest
from unfold.forms import AdminPasswordChangeForm

from common.changes import Subject, log_change
from common.staff.editing import EditableAdmin, WithReason


class _PasswordForm(AdminPasswordChangeForm, WithReason):  # type: ignore[misc]
    pass


class LoginAdmin(EditableAdmin):
    add_fieldsets = UserAdmin.add_fieldsets  # The theme's base class would hide them.
    change_password_form = _PasswordForm
    change_user_password_template = "common/set_password.html"

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return ("username", "last_login", "date_joined") if obj else ()

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        """The only hook that Django's password page calls."""
        if (
            request.resolver_match
            and request.resolver_match.url_name == "auth_user_password_change"
        ):
            actor, reason = request.user.get_username(), request.POST["reason"]
            log_change("Set the password", actor=actor, reason=reason, subject=Subject.of(obj))
        return super().log_change(request, obj, message)
