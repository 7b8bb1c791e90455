"""Interrupting a contract's demand, on notice."""

from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import F

from billing.operations.notices import send_notice
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.documents import contracts as letters
from supply.models import Contract, ContractInterruption
from supply.operations.contracts.settling import lock_contract, refuse_outside, settle
from supply.queries.contracts import agreement_of
from supply.rules.contracts.agreements import Agreement
from supply.rules.contracts.interruptions import earliest_start

_INTERRUPTION = "interruption"
_RESUMPTION = "resumption"


class NewInterruption(NamedTuple):
    starts_at: datetime
    ends_at: datetime | None
    """None discontinues the demand until further notice."""
    cause: str
    told: str = ""
    """Who was told by phone or in person."""
    limit: Decimal | None = None
    """A day's gas, for an event in the contract that cuts firm service. It needs no notice."""


@transaction.atomic
def interrupt(
    contract: Contract, new: NewInterruption, *, actor: str, now: datetime
) -> ContractInterruption:
    require_reason(new.cause)
    contract = lock_contract(contract)
    # Python compares two times of one zone by their clocks, which is wrong across a change.
    new = new._replace(
        starts_at=new.starts_at.astimezone(UTC), ends_at=new.ends_at and new.ends_at.astimezone(UTC)
    )
    calendar, agreement = contract.account.utility.calendar, agreement_of(contract)
    refuse_outside(contract, first_day := calendar.day_of(new.starts_at))
    firm = agreement.rights_on(first_day).firm_demand
    refuse_if_any([*_reasons_against(contract, agreement, new, firm, now)])
    interruption = ContractInterruption(contract=contract, issued_at=now, **new._asdict())
    interruption.notice = send_notice(
        contract.account,
        _INTERRUPTION,
        *letters.interruption(interruption, firm),
        today=calendar.day_of(now),
        earliest_date=first_day,
    )
    interruption.save()
    summary = f"Gave notice of an interruption from {calendar.show(new.starts_at)}."
    settle(contract, summary, actor=actor, now=now, reason=new.cause)
    return interruption


@transaction.atomic
def end_interruption(
    interruption: ContractInterruption, ends_at: datetime, *, actor: str, now: datetime
) -> None:
    """Ending it before it starts calls it off. To lengthen one, give a new notice."""
    contract = lock_contract(interruption.contract)
    interruption, calendar = (
        contract.interruptions.get(pk=interruption.pk),
        contract.account.utility.calendar,
    )
    ends_at = max(ends_at, interruption.starts_at)
    if interruption.ends_at and ends_at >= interruption.ends_at:
        raise Refusal(
            f"It ends at {calendar.show(interruption.ends_at)} already. A longer interruption "
            "needs a new notice."
        )
    interruption.ends_at = ends_at
    interruption.save(update_fields=["ends_at"])
    title, blocks = letters.resumption(interruption)
    send_notice(contract.account, _RESUMPTION, title, blocks, today=calendar.day_of(now))
    summary = f"{title}: the one from {calendar.show(interruption.starts_at)}."
    settle(contract, summary, actor=actor, now=now)


def _reasons_against(
    contract: Contract, agreement: Agreement, new: NewInterruption, firm: Decimal, now: datetime
) -> Iterator[str]:
    account, hours = contract.account, agreement.terms.notice_hours
    show = account.utility.calendar.show
    if new.limit is None and new.starts_at < (earliest := earliest_start(now, hours)):
        yield f"The customer must have {hours} hours' notice, so the earliest is {show(earliest)}."
    if new.limit is not None and not 0 <= new.limit < firm:
        yield "A limit on firm service must be from zero to under the firm contract demand."
    if new.ends_at and new.ends_at <= new.starts_at:
        yield "The interruption must end after it starts."
    if not (account.customer.email or new.told.strip()):
        yield "The customer has no e-mail, and a letter is too slow. Say who was told, and how."
    others = contract.interruptions.filter(limit__isnull=new.limit is None)
    others = others.exclude(ends_at=F("starts_at")).exclude(ends_at__lte=new.starts_at)
    for other in others.filter(starts_at__lt=new.ends_at) if new.ends_at else others:
        yield f"That overlaps the interruption from {show(other.starts_at)}."
