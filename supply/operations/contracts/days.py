"""What is recorded day by day: volumes, withdrawals, their authorization, and upstream costs."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_accounts
from billing.operations.rebills import Rebilled
from common.money import format_money, to_money
from common.numbers import QUANTITY_PLACES, grouped, round_to
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_future, refuse_if_any, require_reason
from common.units import Unit, convert, parse_unit
from supply.models import (
    Contract,
    ContractAmendment,
    ContractDay,
    ContractPrice,
    ContractTransition,
    StorageAuthorization,
    UpstreamCharge,
)
from supply.operations.contracts.settling import lock_contract, refuse_outside, settle
from supply.queries.contracts import agreement_of, contracts_of, unit_of

Entry = (
    ContractAmendment
    | ContractDay
    | ContractPrice
    | ContractTransition
    | StorageAuthorization
    | UpstreamCharge
)
_MOST_IN_A_DAY = 10**9


class NewDay(NamedTuple):
    account: Account
    kind: ContractDay.Kind
    date: date
    quantity: Decimal
    """For the whole location."""
    unit: Unit
    reason: str = ""
    """With one, it replaces the day's figure."""


@transaction.atomic
def record_days(
    entries: list[NewDay], *, actor: str, now: datetime
) -> tuple[list[Outcome], Rebilled]:
    """Safe to repeat: a figure that was corrected or withdrawn stays so."""
    accounts = lock_accounts(list({each.account for each in entries}))
    diary = _Diary(accounts, {each.date for each in entries}, actor, now)
    outcomes, rebilled = attempt_each(diary.add, entries), Rebilled()
    ContractDay.objects.filter(pk__in=diary.replaced).update(withdrawn=True)
    for contract, days in diary.added.items():
        ContractDay.objects.bulk_create(days)
        reason = " ".join(dict.fromkeys(day.reason for day in days if day.reason))
        rebilled = rebilled.plus(
            settle(contract, _summary(days), actor=actor, now=now, reason=reason)
        )
    return outcomes, rebilled


@transaction.atomic
def authorize_overrun(
    contract: Contract,
    quantity: Decimal,
    *,
    start_date: date,
    last_day: date,
    reason: str,
    actor: str,
    now: datetime,
) -> Rebilled:
    """Lets the customer withdraw that much more from storage on each of the days."""
    require_reason(reason)
    contract = lock_contract(contract)
    refuse_outside(contract, start_date, last_day)
    reasons = []
    if quantity <= 0:
        reasons.append("The quantity must be more than zero.")
    if last_day < start_date:
        reasons.append(f"The last day cannot be before the first, {start_date}.")
    if not agreement_of(contract).rights_on(start_date).storage_entitlement:
        reasons.append(f"The contract has no storage entitlement on {start_date}.")
    others = contract.authorizations.filter(start_date__lte=last_day, last_day__gte=start_date)
    reasons += [f"First withdraw {other}." for other in others.filter(withdrawn=False)]
    refuse_if_any(reasons)
    contract.authorizations.create(start_date=start_date, last_day=last_day, quantity=quantity)
    summary = (
        f"Authorized {grouped(quantity)} {unit_of(contract, ContractDay.Kind.WITHDRAWAL)} a day of "
        f"storage overrun, {start_date} through {last_day}."
    )
    return settle(contract, summary, actor=actor, now=now, reason=reason)


@transaction.atomic
def pass_through(
    contract: Contract,
    amounts: Mapping[str, Decimal],
    *,
    day: date,
    reference: str,
    actor: str,
    now: datetime,
) -> Rebilled:
    """Costs of upstream transportation, by the book's input, for the period that holds the day."""
    contract = lock_contract(contract)
    refuse_outside(contract, day)
    agreement, reference = agreement_of(contract), reference.strip()
    offer = agreement.terms.pass_through
    if offer is None or not agreement.rights_on(day).has_upstream:
        raise Refusal(f"The contract has no upstream transportation on {day}.")
    amounts = {name: to_money(amount, name) for name, amount in amounts.items() if amount}
    reasons = [f"{name} is not passed through." for name in amounts if name not in offer.inputs]
    if not amounts or min(amounts.values()) < 0:
        reasons.append("Give an amount above zero. To lower one, withdraw it and enter it again.")
    if not reference:
        reasons.append("Give a reference, so that no cost is passed through twice.")
    known = contract.charges.filter(withdrawn=False, name__in=amounts, reference__iexact=reference)
    refuse_if_any(reasons + [f"There is already {each}." for each in known])
    for name, amount in amounts.items():
        contract.charges.create(date=day, name=name, amount=amount, reference=reference)
    total = format_money(sum(amounts.values(), Decimal(0)))
    summary = f"{offer.title}: passed through {total} for {day}, reference {reference}."
    return settle(contract, summary, actor=actor, now=now)


@transaction.atomic
def withdraw_entry(entry: Entry, *, reason: str, actor: str, now: datetime) -> Rebilled:
    require_reason(reason)
    contract = lock_contract(entry.contract)
    if isinstance(entry, ContractAmendment) and entry.start_date == contract.start_date:
        raise Refusal("A contract needs its first terms. Amend them from the same day instead.")
    if not type(entry).objects.filter(pk=entry.pk, withdrawn=False).update(withdrawn=True):
        raise Refusal(f"Somebody has withdrawn {entry} already.")
    return settle(contract, f"Withdrew {entry}.", actor=actor, now=now, reason=reason)


class _Diary:
    """Some accounts' days, on record and to be recorded."""

    def __init__(
        self, accounts: list[Account], dates: set[date], actor: str, now: datetime
    ) -> None:
        self.added: dict[Contract, list[ContractDay]] = defaultdict(list)
        self.replaced: list[int] = []
        self._actor, self._now = actor, now
        self._contracts = {account: list(contracts_of(account)) for account in accounts}
        self._known: dict[tuple[int, str, date], list[ContractDay]] = defaultdict(list)
        stored = ContractDay.objects.filter(contract__account__in=accounts, date__in=dates)
        for day in stored.order_by("pk"):
            self._known[day.contract_id, day.kind, day.date].append(day)

    def add(self, new: NewDay) -> Stored:
        contract = self._contract_for(new)
        quantity, reason = _in_its_unit(new, contract), new.reason.strip()
        known = self._known[contract.pk, new.kind, new.date]
        if any(
            each.quantity == quantity and (not each.withdrawn or reason in ("", each.reason))
            for each in known
        ):
            return Stored.ALREADY_THERE
        if live := next((each for each in known if not each.withdrawn), None):
            if not reason:
                raise Refusal(
                    f"Account {new.account.number} already has {grouped(live.quantity)} "
                    f"{unit_of(contract, new.kind)} for {new.date}. To correct it, give a reason."
                )
            live.withdrawn = True
            self.replaced += [live.pk] if live.pk else []
        day = ContractDay(
            contract=contract,
            kind=new.kind,
            date=new.date,
            quantity=quantity,
            entered_by=self._actor,
            reason=reason,
        )
        known.append(day)
        self.added[contract].append(day)
        return Stored.ADDED

    def _contract_for(self, new: NewDay) -> Contract:
        for contract in self._contracts[new.account]:
            if contract.start_date <= new.date < contract.period.end:
                refuse_outside(contract, new.date)
                refuse_future(contract.account.utility.calendar.day_of(self._now), new.date)
                return contract
        raise Refusal(f"Account {new.account.number} has no service contract on {new.date}.")


def _in_its_unit(new: NewDay, contract: Contract) -> Decimal:
    unit = parse_unit(unit_of(contract, new.kind))
    if new.quantity < 0:
        raise Refusal(f"A {new.kind} cannot be negative.")
    if new.unit.is_volume != unit.is_volume:
        raise Refusal(
            f"A {new.kind} is in {unit.label}, which {new.unit.label} does not convert to."
        )
    quantity = convert(new.quantity, new.unit, unit)
    if quantity > _MOST_IN_A_DAY:
        raise Refusal(f"{grouped(new.quantity)} is too large for one day.")
    return round_to(quantity, QUANTITY_PLACES)


def _summary(days: list[ContractDay]) -> str:
    if len(days) == 1:
        (day,) = days
        return f"Recorded {day}: {grouped(day.quantity)} {unit_of(day.contract, day.kind)}."
    dates = [day.date for day in days]
    return f"Recorded {len(days):,} daily figures, {min(dates)} through {max(dates)}."
