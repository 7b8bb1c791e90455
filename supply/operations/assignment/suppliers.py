"""Keeping the list of suppliers."""

from datetime import date

from django.db import transaction

from common.db.locks import lock_bulk_work
from common.refusals import Refusal
from supply.models import Supplier
from supply.operations.assignment.retail_rate import republish
from supply.queries.assignment.participation import Roster
from supply.rules.contacts import Contact
from tariffs.models import Utility


@transaction.atomic
def add_supplier(
    utility: Utility, name: str, contact: Contact, *, actor: str, today: date
) -> Supplier:
    lock_bulk_work(shared=False)
    if not (name := " ".join(name.split())):
        raise Refusal("A supplier needs a name.")
    if known := Roster(utility).find(name):
        raise Refusal(f"{known} is on record already.")
    supplier = utility.suppliers.create(name=name, **contact._asdict())
    note_supplier(supplier, "Added.", actor=actor)
    republish(utility, actor=actor, today=today)
    return supplier


@transaction.atomic
def change_supplier_contact(supplier: Supplier, contact: Contact, *, actor: str) -> None:
    supplier = lock_supplier(supplier)
    was = ", ".join(filter(None, (getattr(supplier, name) for name in Contact._fields)))
    Supplier.objects.filter(pk=supplier.pk).update(**contact._asdict())
    note_supplier(supplier, f"Changed its details, which were: {was or 'blank'}.", actor=actor)


def lock_supplier(supplier: Supplier) -> Supplier:
    return Supplier.objects.select_for_update(no_key=True).get(pk=supplier.pk)


def note_supplier(supplier: Supplier, summary: str, *, actor: str, reason: str = "") -> None:
    supplier.events.create(summary=summary, actor=actor, reason=reason.strip())
