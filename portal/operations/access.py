"""Who may see which account online."""

from allauth.mfa.models import Authenticator
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.registration import is_registration_code
from billing.documents.wording import signed_mail
from common import outbox
from common.refusals import Refusal, refuse_if_any, require_reason
from common.staff.people import is_employee
from portal.models import Access
from portal.queries import reasons_against_linking


def link_account(user: User, *, number: str, code: str, actor: str) -> Account:
    """One answer for an unknown number and a wrong code, so that neither can be probed."""
    refuse_if_any(reasons_against_linking(user))
    account = Account.objects.filter(number=number).first()
    # The same work is done either way, so that the time taken tells nothing.
    is_right = is_registration_code(account or Account(pk=0, code_serial=0), code)
    if account is None or not is_right:
        raise Refusal(
            _(
                "That account number and code do not match an account that is in service. "
                "Check them against your latest bill, or call us."
            )
        )
    grant_access(user, account, actor=actor, reason="Gave the code from a bill.")
    return account


@transaction.atomic
def grant_access(user: User, account: Account, *, actor: str, reason: str) -> None:
    require_reason(reason)
    account = lock_account(account)
    access, is_new = Access.objects.get_or_create(user=user, account=account)
    if not is_new:
        return
    record(account, f"Online access was given to {user.email}.", actor=actor, reason=reason)
    if account.customer.email.lower() not in ("", user.email.lower()):
        outbox.queue([_warning(access)])


@transaction.atomic
def remove_access(access: Access, *, actor: str, reason: str, change_code: bool = False) -> None:
    account = lock_account(access.account)
    if Access.objects.filter(pk=access.pk).delete()[0]:
        record(account, f"Online access was taken from {access}.", actor=actor, reason=reason)
    if change_code:
        change_registration_code(account, actor=actor, reason=reason)


@transaction.atomic
def change_registration_code(account: Account, *, actor: str, reason: str) -> None:
    """The code on every bill that has been printed stops working."""
    require_reason(reason)
    Account.objects.filter(pk=account.pk).update(code_serial=F("code_serial") + 1)
    record(account, "The registration code was changed.", actor=actor, reason=reason)


@transaction.atomic
def clear_second_factor(access: Access, *, actor: str, reason: str) -> None:
    """For a customer who has lost it. An employee's is for an administrator to remove."""
    require_reason(reason)
    if is_employee(access.user):
        raise Refusal(f"{access} is an employee's login. Ask an administrator.")
    if not Authenticator.objects.filter(user=access.user).delete()[0]:
        raise Refusal(f"{access} has no second factor.")
    summary = f"The second factor of {access} was cleared."
    record(access.account, summary, actor=actor, reason=reason)


def _warning(access: Access) -> outbox.Mail:
    account = access.account
    words = _(
        "%(login)s can now see and manage your gas account for %(address)s online. "
        "If you do not know who that is, call us and we will remove them."
    ) % {"login": access, "address": account.premises.address}
    return signed_mail(
        account.utility,
        key=f"access:{account.pk}:{access.user_id}:{access.granted_at.timestamp()}",
        to=account.customer.email,
        subject=_("Someone was given online access to your gas account"),
        text=words,
    )
