"""What a customer may change about how we reach them."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.details import change_details
from accounts.operations.records import lock_account
from billing.documents.wording import signed_mail
from common import outbox
from common.refusals import Refusal
from portal.queries import ContactDetails, contact_details_of, may_change_contact_details


@transaction.atomic
def change_settings(
    user: User,
    account: Account,
    *,
    paperless: bool,
    details: ContactDetails | None,
    actor: str,
) -> None:
    account = lock_account(account)
    before = contact_details_of(account)
    after = details or before
    if after != before and not may_change_contact_details(user, account):
        raise Refusal(_("These details are shared with another account. Call us to change them."))
    if not after.email and paperless:
        raise Refusal(_("Paperless bills need an e-mail address."))
    others = account.customer.accounts.exclude(pk=account.pk)
    if not after.email and others.filter(paperless=True).exists():
        raise Refusal(_("Another of your accounts is paperless, so we need an e-mail address."))
    change_details(account, {**after._asdict(), "paperless": paperless}, actor=actor)
    outbox.queue(_warnings(account, before, after))


@transaction.atomic
def redirect_mail(user: User, account: Account, address: str, *, actor: str) -> None:
    """With no address, mail goes where the gas is."""
    account = lock_account(account)
    details = contact_details_of(account)._replace(mailing_address=address)
    change_settings(user, account, paperless=account.paperless, details=details, actor=actor)


def _warnings(account: Account, before: ContactDetails, after: ContactDetails) -> list[outbox.Mail]:
    """To the address that we had, so that a change made by someone else is noticed."""
    changes = []
    if after.email.lower() != before.email.lower():
        changes.append(_("Your bills and notices will no longer come to this e-mail address."))
    if after.mailing_address != before.mailing_address:
        changes.append(_("Your mailing address was changed."))
    if not (changes and before.email):
        return []
    opening = _("The settings of your gas account for %s were changed online.")
    closing = _("If you did not do this, call us at once.")
    words = " ".join([opening % account.premises.address, *changes, closing])
    last_change = account.events.latest("pk")
    return [
        signed_mail(
            account.utility,
            key=f"settings:{last_change.pk}",
            to=before.email,
            subject=_("Your gas account's contact details were changed"),
            text=words,
        )
    ]
