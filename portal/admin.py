"""Online access, on the account's page."""

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django import forms
from django.http import HttpRequest

from accounts.admin.base import AccountJob
from accounts.models import Account
from accounts.operations.records import record
from common.refusals import Refusal
from common.staff import fields
from common.staff.sections import Grid
from portal.models import Access
from portal.operations.access import change_registration_code, grant_access, remove_access


def logins_grid(request: HttpRequest, account: Account) -> Grid:
    may_see = request.user.has_perm("portal.view_access")
    accesses = account.accesses.select_related("user") if may_see else ()
    rows = [(str(each), each.granted_at, each.user.last_login) for each in accesses]
    return Grid("Online access", ["Login", "Since", "Last signed in"], rows)


class _AccessJob(AccountJob[Account]):
    group = "Online access"
    permission = "portal.delete_access"


class GrantAccess(_AccessJob):
    title = "Give online access"
    permission = "portal.add_access"
    explanation = (
        "For a customer with no code: a new one before the first bill, or one who has moved out. "
        "They register first. Make sure of who is asking."
    )
    email = forms.EmailField(label="Their login's e-mail address")
    reason = fields.reason("How they proved who they are")

    def perform(self, email: str, reason: str) -> str:
        logins = EmailAddress.objects.filter(verified=True, user__is_staff=False)
        if (address := logins.filter(email=email.lower()).first()) is None:
            raise Refusal(f"No customer has registered and confirmed {email}.")
        grant_access(address.user, self.target, actor=self.actor, reason=reason)
        return f"{email} can now see the account."


class _OnALogin(_AccessJob):
    access = forms.ModelChoiceField(Access.objects.none(), label="Login", empty_label=None)
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        return target.accesses.exists()

    def prepare(self) -> None:
        self.offer("access", self.target.accesses.select_related("user"))


class RemoveAccess(_OnALogin):
    title = "Remove online access"
    explanation = "The registration code changes too, so that they cannot link the account again."

    def perform(self, access: Access, reason: str) -> str:
        remove_access(access, actor=self.actor, reason=reason, change_code=True)
        return f"{access} can no longer see the account."


class ClearSecondFactor(_OnALogin):
    title = "Clear a lost second factor"
    explanation = "They then sign in with the password alone. Make sure of who is asking."

    def perform(self, access: Access, reason: str) -> str:
        if access.user.is_staff or access.user.groups.exists():
            raise Refusal(f"{access} is an employee's login. Ask an administrator.")
        if not Authenticator.objects.filter(user=access.user).delete()[0]:
            raise Refusal(f"{access} has no second factor.")
        summary = f"The second factor of {access} was cleared."
        record(self.target, summary, actor=self.actor, reason=reason)
        return summary


class ChangeCode(_AccessJob):
    title = "Change the registration code"
    explanation = "For a bill that went astray. Print any bill again to get the new code."
    reason = fields.reason()

    def perform(self, reason: str) -> str:
        change_registration_code(self.target, actor=self.actor, reason=reason)
        return "The old code no longer works."


JOBS = (GrantAccess, RemoveAccess, ClearSecondFactor, ChangeCode)
