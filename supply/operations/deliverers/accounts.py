"""A deliverer's details, and the account that carries its invoices and letters."""

from collections.abc import Sequence
from datetime import date

from django.db import transaction

from accounts.models import Account, Customer
from accounts.operations.parties import open_party_account
from billing.operations.notices import send_notice
from common.paper import Block
from common.refusals import Refusal
from supply.models import Deliverer
from supply.operations.deliverers.records import lock_deliverer, note
from supply.rules.contacts import Contact
from tariffs.models import Utility

_LETTER = "deliverer"


def deliverer_named(utility: Utility, name: str, contact: Contact) -> Deliverer:
    """Locked. One that is on record keeps its details, however the name is capitalised."""
    if not (name := " ".join(name.split())):
        raise Refusal("A deliverer needs a name.")
    deliverer, _ = Deliverer.objects.get_or_create(
        utility=utility, name__iexact=name, defaults={"name": name, **contact._asdict()}
    )
    return lock_deliverer(deliverer)


@transaction.atomic
def change_contact(deliverer: Deliverer, contact: Contact, *, actor: str) -> None:
    deliverer = lock_deliverer(deliverer)
    if deliverer.account and not contact.address.strip():
        raise Refusal(f"{deliverer} needs an address for its invoices.")
    deliverer.address, deliverer.email, deliverer.phone = contact
    deliverer.save()
    Customer.objects.filter(accounts__deliverer=deliverer).update(
        mailing_address=contact.address, email=contact.email, phone=contact.phone
    )
    note(deliverer, f"Changed the details: {', '.join(filter(None, contact))}.", actor=actor)


def account_of(deliverer: Deliverer, *, actor: str, today: date) -> Account:
    """For a locked deliverer. Its own customer record keeps its debts from any gas account."""
    if deliverer.account is None:
        if not deliverer.address:
            raise Refusal(f"{deliverer} has no address. Add one on the deliverer's page first.")
        customer = Customer(name=deliverer.name, email=deliverer.email, phone=deliverer.phone)
        deliverer.account = open_party_account(
            deliverer.utility,
            deliverer.name,
            deliverer.address,
            customer=customer,
            actor=actor,
            today=today,
        )
        deliverer.save(update_fields=["account"])
    return deliverer.account


def write_to(
    deliverer: Deliverer, title: str, blocks: Sequence[Block], *, actor: str, today: date
) -> None:
    """The want of an address never holds up a decision about safety."""
    if deliverer.address:
        account = account_of(deliverer, actor=actor, today=today)
        send_notice(account, _LETTER, title, blocks, today=today)
    else:
        note(deliverer, f"“{title}” was not sent, for want of an address.", actor=actor)
