"""Logins and roles."""

from collections.abc import Iterator
from typing import Any

from allauth.account.admin import EmailAddress
from allauth.mfa.admin import Authenticator
from django import forms
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, User
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest

from common.staff import fields
from common.staff.editing import EditableAdmin
from common.staff.jobs import Done, Job
from common.staff.lists import NarrowedAtFirst
from common.staff.people import IS_CUSTOMER, is_employee
from common.staff.records import RecordAdmin
from common.staff.second_factor import has_second_factor
from common.staff.sections import Details, Section, page_url, show
from gasworks import logins
from gasworks.roles import READY_MADE

# A raw form on a user, an address or an authenticator could take over a login.
admin.site.unregister([Authenticator, EmailAddress, Group, User])


def _roles() -> forms.ModelMultipleChoiceField:
    groups = Group.objects.order_by("name")
    return forms.ModelMultipleChoiceField(groups, widget=forms.CheckboxSelectMultiple)


def _password() -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": "new-password"})
    return fields.text("Password", widget=widget, strip=False, help_text="For them to change.")


class AddLogin(Job[None]):
    title = "Add a member of staff"
    permission = "auth.add_user"
    explanation = "The username stands in the record of all that they do, so it cannot be changed."

    username = fields.text("Username", 150, validators=[User.username_validator])
    first_name = fields.text("First name", 150, required=False)
    last_name = fields.text("Last name", 150, required=False)
    password = _password()
    roles = _roles()

    def perform(self, username: str, **details: Any) -> Done:
        user = logins.add_login(username, **details)
        return Done(f"Added {user}, as {_role_names(user)}.", page_url(user))


class _Change(Job[User]):
    permission = "auth.change_user"

    reason = fields.reason()


class _ChangeOfStaff(_Change):
    @classmethod
    def applies_to(cls, target: User) -> bool:
        return is_employee(target)


class _ChangeRoles(_ChangeOfStaff):
    title = "Change roles"
    field_order = ["roles"]

    roles = _roles()

    def prepare(self) -> None:
        self.initial["roles"] = self.target.groups.all()

    def perform(self, roles: list[Group], reason: str) -> str:
        before = _role_names(self.target) or "none"
        logins.change_roles(self.target, roles, by=self.signed_in)
        return f"The roles of {self.target} were {before}, and are now {_role_names(self.target)}."


class _SetPassword(_ChangeOfStaff):
    title = "Set a password"
    explanation = "It signs them out everywhere, and revokes their API tokens."
    field_order = ["password"]

    password = _password()

    def perform(self, password: str, reason: str) -> str:
        logins.set_password(self.target, password, by=self.signed_in)
        return f"{self.target} has a new password."


class _RemoveSecondFactor(_Change):
    title = "Remove the second factor"
    explanation = "For someone who has lost it. Be sure of who is asking."

    @classmethod
    def applies_to(cls, target: User) -> bool:
        return has_second_factor(target)

    def perform(self, reason: str) -> str:
        logins.remove_second_factor(self.target, by=self.signed_in)
        return f"{self.target} no longer has a second factor."


class _Deactivate(_Change):
    title = "Deactivate"
    explanation = "They can no longer sign in. The record of what they did stays."

    @classmethod
    def applies_to(cls, target: User) -> bool:
        return target.is_active

    def perform(self, reason: str) -> str:
        logins.set_active(self.target, is_active=False, by=self.signed_in)
        return f"{self.target} can no longer sign in."


class _Reactivate(_Change):
    title = "Reactivate"

    @classmethod
    def applies_to(cls, target: User) -> bool:
        return not target.is_active

    def perform(self, reason: str) -> str:
        logins.set_active(self.target, is_active=True, by=self.signed_in)
        return f"{self.target} can sign in again."


class _Whose(NarrowedAtFirst):
    title = "whose"
    parameter_name = "whose"
    at_first = "Staff and crews"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("customers", "Customers")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[User]) -> QuerySet[User]:
        choose = queryset.filter if self.value() else queryset.exclude
        return choose(IS_CUSTOMER)


@admin.register(User)
class UserAdmin(RecordAdmin):
    list_display = ("username", "name", "roles", "second_factor", "is_active", "last_login")
    list_filter = (_Whose, "groups", "is_active")
    ordering = ("username",)
    search_fields = ("username", "first_name", "last_name", "email")
    list_jobs = (AddLogin,)
    jobs = (_ChangeRoles, _SetPassword, _RemoveSecondFactor, _Deactivate, _Reactivate)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        factors = Authenticator.objects.filter(user=OuterRef("pk"), type=Authenticator.Type.TOTP)
        return User.objects.annotate(has_factor=Exists(factors)).prefetch_related("groups")

    def name(self, user: User) -> str:
        return user.get_full_name() or user.email

    def roles(self, user: User) -> str:
        return "Superuser" if user.is_superuser else _role_names(user)

    def second_factor(self, user: Any) -> str:
        return show(user.has_factor)

    def sections(self, request: HttpRequest, record: User) -> Iterator[Section]:
        yield Details(
            "Login",
            {
                "Name": self.name(record),
                "Roles": self.roles(record),
                "Second factor": self.second_factor(record),
                "Can sign in": record.is_active,
                "Added": record.date_joined,
                "Last signed in": record.last_login,
            },
        )


@admin.register(Group)
class GroupAdmin(EditableAdmin, auth_admin.GroupAdmin):  # type: ignore[misc]
    """A utility may make roles of its own. The ready-made ones are `init`'s to keep."""

    def get_fields(self, request: HttpRequest, obj: Group | None = None) -> list[Any]:
        is_read_only = obj is not None and not self.has_change_permission(request, obj)
        return ["name", "may" if is_read_only else "permissions"]

    def may(self, role: Group) -> str:
        names = role.permissions.values_list("name", flat=True)
        return "\n".join(name.removeprefix("Can ") for name in names)

    def has_change_permission(self, request: HttpRequest, obj: Group | None = None) -> bool:
        is_fixed = obj is not None and obj.name in READY_MADE
        return not is_fixed and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Group | None = None) -> bool:
        return False


def _role_names(user: User) -> str:
    return ", ".join(sorted(role.name for role in user.groups.all()))
