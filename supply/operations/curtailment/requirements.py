"""What each business says that it needs in a day."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, lock_keys, record
from billing.documents.wording import gas
from common.numbers import QUANTITY_PLACES, ZERO, round_to
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_if_any, require_reason
from common.units import Unit
from orders.queries.guard import is_home
from supply.models import DailyRequirement
from supply.queries.curtailment.requirements import plan_on


class NewRequirement(NamedTuple):
    account: Account
    start_date: date
    unit: Unit
    total: Decimal
    boiler_fuel: Decimal = ZERO
    plant_protection: Decimal = ZERO
    own_gas: Decimal | None = None


_FIGURES = ("total", "boiler_fuel", "plant_protection", "own_gas")


@transaction.atomic
def state_requirements(entries: Sequence[NewRequirement], *, actor: str) -> list[Outcome]:
    """Volumes that are already authorized stand until the curtailment is revised."""
    keys = {each.account.pk for each in entries}
    lock_keys(keys)
    stored = DailyRequirement.objects.filter(account__in=keys, withdrawn="")
    known = {(each.account_id, each.start_date): each for each in stored}
    added = []

    def state(new: NewRequirement) -> Stored:
        refuse_if_any(_faults(new))
        key = new.account.pk, new.start_date
        if (old := known.get(key)) is None:
            known[key] = DailyRequirement(actor=actor, **new._asdict())
            added.append(known[key])
            return Stored.ADDED
        if any(getattr(old, name) != getattr(new, name) for name in ("unit", *_FIGURES)):
            raise Refusal(
                f"Account {new.account.number} already has other figures from {old.start_date}, "
                f"for {gas(old.total, old.unit)} a day. Withdraw them, or give a later date."
            )
        return Stored.ALREADY_THERE

    outcomes = attempt_each(state, entries)
    DailyRequirement.objects.bulk_create(added)
    return outcomes


@transaction.atomic
def withdraw_requirement(requirement: DailyRequirement, *, reason: str, actor: str) -> None:
    """The one before it applies again, or else the account's history."""
    require_reason(reason)
    account = lock_account(requirement.account)
    standing = account.requirements.filter(pk=requirement.pk, withdrawn="")
    if not standing.update(withdrawn=f"By {actor}: {reason}"):
        raise Refusal("That requirement is withdrawn already.")
    record(account, f"Withdrawn: {requirement}.", actor=actor, reason=reason)


def _faults(new: NewRequirement) -> list[str]:
    account, faults = new.account, []
    plan = plan_on(account.utility, new.start_date)
    if is_home(account):
        faults.append(f"Account {account.number} serves homes, which are counted together.")
    if new.unit.is_volume != plan.unit.is_volume:
        faults.append(f"{new.unit.label} cannot be converted to the plan's {plan.unit.label}.")
    for name in _FIGURES:
        figure, words = getattr(new, name) or ZERO, name.replace("_", " ").capitalize()
        if figure < 0:
            faults.append(f"{words} cannot be negative.")
        elif figure != round_to(figure, QUANTITY_PLACES):
            faults.append(f"{words} has more than {QUANTITY_PLACES} decimal places.")
        elif figure > new.total >= 0:
            faults.append(f"{words} is a part of the total, so it cannot be more than the total.")
    return faults
