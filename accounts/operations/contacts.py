"""Those besides the customer who get a copy of each disconnection notice."""

from datetime import date
from typing import NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import Account, Contact
from accounts.operations.records import lock_account, record
from common.db.validation import refusing_invalid_fields
from common.refusals import Refusal, refuse_if_any, require_reason


class Person(NamedTuple):
    name: str
    address: str
    email: str = ""


@transaction.atomic
def name_contact(
    account: Account, role: Contact.Role, person: Person, *, writing: str, actor: str, today: date
) -> Contact:
    """`writing` says which signed paper names them, and where it is kept."""
    account = lock_account(account)
    if not writing.strip():
        raise Refusal(f"A {role.label.lower()} must be named in writing. Say where that is kept.")
    if account.end_date:
        raise Refusal(f"Account {account.number} stopped on {account.end_date}.")
    name, address, email = (each.strip() for each in person)
    if account.contacts.filter(role=role, name__iexact=name, end_date=None).exists():
        raise Refusal(f"{name} is this account's {role.label.lower()} already.")
    contact = Contact(
        account=account, role=role, name=name, address=address, email=email, start_date=today
    )
    with refusing_invalid_fields():
        contact.full_clean()
    contact.save()
    record(account, f"Named {name} as {role.label.lower()}.", actor=actor, reason=writing)
    return contact


@transaction.atomic
def name_third_party_online(
    account: Account, person: Person, *, actor: str, today: date, replacing: Contact | None = None
) -> Contact:
    """The customer's own signed-in request is the writing. A second third party needs staff."""
    account = lock_account(account)
    refuse_if_any(reasons_against_third_party(account, replacing))
    if replacing:
        remove_third_party_online(replacing, actor=actor, today=today)
    if third_parties_of(account).filter(name__iexact=person.name.strip()).exists():
        raise Refusal(_("That person gets your notices already."))
    role, writing = Contact.Role.THIRD_PARTY, "The customer's own request, made online."
    return name_contact(account, role, person, writing=writing, actor=actor, today=today)


@transaction.atomic
def remove_third_party_online(contact: Contact, *, actor: str, today: date) -> None:
    """Never a guarantor, who is owed each notice whatever the customer wants."""
    if not third_parties_of(lock_account(contact.account)).filter(pk=contact.pk).exists():
        raise Refusal(_("That person is no longer your third party."))
    release_contact(contact, reason="At the customer's request.", actor=actor, today=today)


def third_parties_of(account: Account) -> QuerySet[Contact]:
    return account.contacts.filter(role=Contact.Role.THIRD_PARTY, end_date=None).order_by("pk")


def reasons_against_third_party(account: Account, replacing: Contact | None) -> list[str]:
    if account.end_date:
        return [_("This account has stopped, so it gets no notices of disconnection.")]
    if replacing is None and third_parties_of(account).exists():
        return [_("You have named someone already. Change them, or call us to add another.")]
    return []


@transaction.atomic
def release_contact(contact: Contact, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    account = lock_account(contact.account)
    contact.refresh_from_db()
    if contact.end_date:
        raise Refusal(f"{contact} was released on {contact.end_date}.")
    contact.end_date = max(today, contact.start_date)
    contact.save(update_fields=["end_date"])
    summary = f"Released {contact} as {contact.get_role_display().lower()}."
    record(account, summary, actor=actor, reason=reason)
