"""Commissioning and decommissioning periods. Each has its last day from the start."""

from collections.abc import Iterator
from datetime import date, datetime

from django.db import transaction

from accounts.queries import in_force_on
from billing.operations.rebills import Rebilled
from common.numbers import grouped
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.models import Contract, ContractTransition
from supply.operations.contracts.settling import lock_contract, refuse_outside, settle
from supply.queries.contracts import agreement_of, contracts_of, terms_of
from supply.rules.contracts.agreements import Phasing


@transaction.atomic
def begin_transition(
    contract: Contract, kind: str, phasing: Phasing, *, reason: str, actor: str, now: datetime
) -> Rebilled:
    require_reason(reason)
    contract = lock_contract(contract)
    refuse_outside(contract, phasing.start_date)
    transition = ContractTransition(contract=contract, kind=kind, **phasing._asdict())
    refuse_if_any([*_reasons_against_days(transition), *_reasons_against_meter(transition)])
    transition.save()
    summary = (
        f"Agreed {transition} on meter {transition.meter}, for {grouped(phasing.demand)} of the "
        "contract demand."
    )
    return settle(contract, summary, actor=actor, now=now, reason=reason)


@transaction.atomic
def move_transition_end(
    transition: ContractTransition, end_date: date, *, reason: str, actor: str, now: datetime
) -> Rebilled:
    contract = lock_contract(transition.contract)
    if not contract.transitions.filter(pk=transition.pk, withdrawn=False).update(withdrawn=True):
        raise Refusal(f"Somebody has changed {transition} already.")
    phasing = Phasing(transition.start_date, end_date, transition.meter_id, transition.demand)
    return begin_transition(contract, transition.kind, phasing, reason=reason, actor=actor, now=now)


def _reasons_against_days(new: ContractTransition) -> Iterator[str]:
    terms, start, end = terms_of(new.contract), new.start_date, new.end_date
    if terms.transition is None:
        raise Refusal(f"{terms.source} has no transition period.")
    if end <= start:
        yield f"The period must end after its start, {start}."
    others = ContractTransition.objects.filter(
        contract__in=contracts_of(new.contract.account), withdrawn=False
    ).order_by("start_date")
    for other in others.filter(start_date__lt=end, end_date__gt=start):
        if other.contract.period.overlap(start, end):
            yield f"That overlaps {other}. A contract has one at a time."
    # The same equipment cannot have its year twice, in pieces or under a renewed contract.
    pieces = [new, *others.filter(meter=new.meter_id, kind=new.kind)]
    first, months = min(each.start_date for each in pieces), terms.transition.most_months
    if max(each.end_date for each in pieces) > (latest := add_months(first, months)):
        yield (
            f"The {new.kind} of meter {new.meter} may last {months} months from {first}, so it "
            f"must end by {latest}."
        )


def _reasons_against_meter(new: ContractTransition) -> Iterator[str]:
    account = new.contract.account
    meters = list(account.installations.filter(in_force_on(new.start_date)))
    firm = agreement_of(new.contract).rights_on(new.start_date).firm_demand
    if new.demand <= 0:
        yield "The part of the contract demand must be more than zero."
    if new.meter_id not in {each.meter_id for each in meters}:
        yield f"Meter {new.meter} does not serve account {account.number} on {new.start_date}."
    elif len(meters) == 1 and new.demand < firm:
        yield (
            f"The equipment must be metered separately, but {new.meter} is the only meter. Add "
            "one for it, or take off the whole contract demand."
        )
