"""Who owns a premises, and whether its gas is on."""

from datetime import date

from django.db import transaction

from accounts.models import Account, Customer, Premises
from accounts.operations.records import lock_account, record
from accounts.rules.premises import Gas
from accounts.signals import owner_changed
from common.refusals import Refusal


def set_gas(premises: Premises, gas: Gas, day: date) -> None:
    """Only completed field work calls this. Cutting a line does not move the day it went off."""
    if (premises.gas == Gas.ON) != (gas is Gas.ON):
        premises.gas_since = day
    premises.gas = gas.value
    premises.save(update_fields=["gas", "gas_since"])


@transaction.atomic
def set_owner(
    account: Account,
    owner: Customer | None,
    *,
    actor: str,
    today: date,
    reverts_to_owner: bool = False,
    has_tenants: bool = False,
    sold: bool = False,
) -> None:
    """`sold` tells a change of owner from the correction of a record."""
    account = lock_account(account)
    premises = account.premises
    if reverts_to_owner and owner is None:
        raise Refusal("Name the owner to whom service reverts.")
    if sold and owner is not None and owner == premises.owner:
        raise Refusal(f"{owner} owns the premises already.")
    if owner is not None and owner.pk is None:
        owner.save()
    premises.owner, premises.reverts_to_owner = owner, reverts_to_owner
    premises.save(update_fields=["owner", "reverts_to_owner"])
    account.has_tenants = has_tenants
    account.save(update_fields=["has_tenants"])
    summary = (
        f"{'Sold to' if sold else 'Owner:'} {owner or 'an unknown owner'}."
        + " Service reverts to them between tenants." * reverts_to_owner
        + " The customer has residential tenants." * has_tenants
    )
    record(account, summary, actor=actor)
    if sold:
        owner_changed.send(Premises, premises=premises, today=today, actor=actor)
