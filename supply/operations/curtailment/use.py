"""Each day's use, set against the volume that was authorized."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.queries import in_force_on
from billing.documents.wording import gas
from common.numbers import QUANTITY_PLACES, ZERO, round_to, to_decimal
from common.outcomes import Outcome, Stored, attempt_each, only
from common.refusals import Refusal, refuse_if_any, require_reason
from common.units import Unit, convert
from supply.models import CurtailedUse, Curtailment
from supply.operations.curtailment.locks import lock_curtailment, lock_utilities
from supply.operations.curtailment.terminations import review_terminations
from supply.queries.curtailment import standing


class NewUse(NamedTuple):
    account: Account
    date: date
    used: Decimal
    unit: Unit


class _Day(NamedTuple):
    curtailment: Curtailment
    authorized: dict[int, int]
    against_changes: list[str]


@transaction.atomic
def record_use(entries: Sequence[NewUse], *, actor: str, now: datetime) -> list[Outcome]:
    """Only for days that are over, whose volumes no revision can change."""
    lock_utilities({each.account.utility_id for each in entries})
    keys, days = {each.account.pk for each in entries}, {each.date for each in entries}
    stored = CurtailedUse.objects.filter(account__in=keys, date__in=days, withdrawn="")
    known = {(each.account_id, each.date): each.used for each in stored}
    day_of = cache(lambda utility_id, day: _look_up(utility_id, day, keys))
    added = []

    def add(new: NewUse) -> Stored:
        account, day = new.account, day_of(new.account.utility_id, new.date)
        if day is None:
            raise Refusal(*_faults(new, now), f"No curtailment was in force on {new.date}.")
        refuse_if_any(_faults(new, now))
        unit = Unit(day.curtailment.unit)
        used = to_decimal(round_to(convert(new.used, new.unit, unit), QUANTITY_PLACES), "The use")
        if (old := known.get((account.pk, new.date))) == used:
            return Stored.ALREADY_THERE
        if old is not None:
            raise Refusal(
                f"Account {account.number} already has {gas(old, unit)} on {new.date}, not "
                f"{gas(used, unit)}. Correct it under Curtailed use."
            )
        authorized = day.authorized.get(account.pk)
        overrun = ZERO if authorized is None else max(ZERO, used - authorized)
        refuse_if_any(day.against_changes if overrun else [])
        known[account.pk, new.date] = used
        figures = {"used": used, "authorized": authorized, "overrun": overrun, "actor": actor}
        added.append(
            CurtailedUse(curtailment=day.curtailment, account=account, date=new.date, **figures)
        )
        return Stored.ADDED

    outcomes = attempt_each(add, entries)
    CurtailedUse.objects.bulk_create(added)
    return outcomes


@transaction.atomic
def correct_use(
    use: CurtailedUse, used: Decimal | None, *, reason: str, actor: str, now: datetime
) -> None:
    """With no figure, it is only withdrawn. A termination that loses its ground is undone."""
    require_reason(reason)
    curtailment, account = lock_curtailment(use.curtailment), lock_account(use.account)
    refuse_if_any(_against_changes(curtailment, use.date) if use.overrun else [])
    if not curtailment.uses.filter(pk=use.pk, withdrawn="").update(
        withdrawn=f"By {actor}: {reason}"
    ):
        raise Refusal("That figure is withdrawn already.")
    unit = Unit(curtailment.unit)
    if used is not None:
        only(record_use([NewUse(account, use.date, used, unit)], actor=actor, now=now))
    change = "withdrawn" if used is None else f"corrected to {gas(used, unit)}"
    record(account, f"{use}, {gas(use.used, unit)}, was {change}.", actor=actor, reason=reason)
    review_terminations(curtailment, actor=actor, now=now)


def _look_up(utility_id: int, day: date, keys: set[int]) -> _Day | None:
    curtailment = Curtailment.objects.filter(in_force_on(day), utility=utility_id).first()
    if curtailment is None or (stage := standing.stage_on(curtailment, day)) is None:
        return None
    volumes = standing.restrictions(stage).filter(account__in=keys)
    authorized = standing.authorized_by_account(volumes)
    return _Day(curtailment, authorized, _against_changes(curtailment, day))


def _against_changes(curtailment: Curtailment, day: date) -> list[str]:
    """One overrun more or less would change every customer's share."""
    costs = curtailment.costs.filter(withdrawn="", first_day__lte=day, last_day__gte=day)
    return [
        f"{cost}, is shared by the overruns of {day}. Reverse it first, and share it again after."
        for cost in costs
    ]


def _faults(new: NewUse, now: datetime) -> list[str]:
    account, faults = new.account, []
    if new.used < 0:
        faults.append("The use cannot be negative.")
    if new.date >= account.utility.calendar.day_of(now):
        faults.append(f"{new.date} is not over. Record its use on the day after.")
    if not account.start_date <= new.date < (account.end_date or date.max):
        faults.append(f"Account {account.number} was not in service on {new.date}.")
    return faults
