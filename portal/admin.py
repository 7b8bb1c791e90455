"""Online access, on the account's page."""

from django import forms
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from accounts.models import Account
from common.staff import fields
from common.staff.sections import Grid
from portal.models import Access
from portal.operations.access import (
    change_registration_code,
    clear_second_factor,
    grant_access,
    remove_access,
)
from portal.queries import customer_login


def logins_grid(request: HttpRequest, account: Account) -> Grid:
    may_see = request.user.has_perm("portal.view_access")
    accesses = account.accesses.select_related("user") if may_see else ()
    rows = [(str(each), each.granted_at, each.user.last_login) for each in accesses]
    return Grid("Online access", ["Login", "Since", "Last signed in"], rows)


class _AccessJob(AccountJob[Account]):
    group = "Online access"
    permission = "portal.delete_access"


class _GrantAccess(_AccessJob):
    title = "Give online access"
    permission = "portal.add_access"
    explanation = (
        "For a customer with no code: a new one before the first bill, or one who has moved out. "
        "They register first. Make sure of who is asking."
    )
    email = forms.EmailField(label="Their login's e-mail address")
    reason = fields.reason("How they proved who they are")

    def perform(self, email: str, reason: str) -> str:
        grant_access(customer_login(email), self.target, actor=self.actor, reason=reason)
        return f"{email} can now see the account."


class _OnALogin(_AccessJob):
    access = forms.ModelChoiceField(Access.objects.none(), label="Login", empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.accesses.exists()

    def prepare(self) -> None:
        self.offer("access", self.target.accesses.select_related("user"))


class _RemoveAccess(_OnALogin):
    title = "Remove online access"
    explanation = "The registration code changes too, so that they cannot link the account again."

    def perform(self, access: Access, reason: str) -> str:
        remove_access(access, actor=self.actor, reason=reason, change_code=True)
        return f"{access} can no longer see the account."


class _ClearSecondFactor(_OnALogin):
    title = "Clear a lost second factor"
    explanation = "They then sign in with the password alone. Make sure of who is asking."

    def perform(self, access: Access, reason: str) -> str:
        clear_second_factor(access, actor=self.actor, reason=reason)
        return f"The second factor of {access} was cleared."


class _ChangeCode(_AccessJob):
    title = "Change the registration code"
    explanation = "For a bill that went astray. Print any bill again to get the new code."
    reason = fields.reason()

    def perform(self, reason: str) -> str:
        change_registration_code(self.target, actor=self.actor, reason=reason)
        return "The old code no longer works."


JOBS = (_GrantAccess, _RemoveAccess, _ClearSecondFactor, _ChangeCode)
