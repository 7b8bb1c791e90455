"""Those besides the customer who get a copy of each disconnection notice."""

from datetime import date
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.db import transaction

from accounts.models import Account, Contact
from accounts.operations.records import lock_account, record
from common.refusals import Refusal, require_reason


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
    try:
        contact.full_clean()
    except ValidationError as error:
        raise Refusal(*(f"{k}: {' '.join(v)}" for k, v in error.message_dict.items())) from None
    contact.save()
    record(account, f"Named {name} as {role.label.lower()}.", actor=actor, reason=writing)
    return contact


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
