"""Pricing a request. An estimate may be made again until it is signed."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import transaction

from common.money import NO_MONEY, format_money, to_money
from common.refusals import Refusal, refuse_if_any
from orders.models import WorkAgreement
from orders.operations.service_lines.records import lock_agreement, note
from orders.queries.service_lines import line_terms, terms_of, valve_terms
from orders.rules.service_lines import (
    SPECIAL,
    UNSIGNED,
    Stage,
    Survey,
    WorkKind,
    exemptions_from_valve,
    reasons_against_months,
    reasons_against_valve,
    valve_deposit,
)


@transaction.atomic
def estimate_line(
    agreement: WorkAgreement,
    cost: Decimal,
    *,
    months: int = 0,
    crosses_pavement: bool = False,
    decision: str = "",
    actor: str,
    today: date,
) -> WorkAgreement:
    """The cost becomes the price. With no `months` it is paid in one sum, before the work."""
    agreement = _begin(agreement, [WorkKind.LINE], cost, today)
    refuse_if_any(reasons_against_months(months, line_terms(agreement)))
    agreement.months, agreement.deposit = months, NO_MONEY if months else cost
    findings = ["The line crosses a paved street or highway."] * crosses_pavement
    return _finish(agreement, findings, decision, actor, today)


@transaction.atomic
def estimate_valve(
    agreement: WorkAgreement,
    cost: Decimal,
    survey: Survey,
    *,
    decision: str = "",
    actor: str,
    today: date,
) -> WorkAgreement:
    agreement = _begin(agreement, [WorkKind.VALVE], cost, today)
    terms = valve_terms(agreement)
    refuse_if_any(reasons_against_valve(survey, terms))
    # Now, so that the crew is not the one to find the book unable to price it.
    agreement.utility.tariff.rate_fee(terms.fee, today, cost=cost)
    agreement.deposit = valve_deposit(cost, terms)
    facts = f" The line carries {survey.scfh:,} SCFH, at {survey.lowest_psig} PSIG or more."
    return _finish(agreement, exemptions_from_valve(survey, terms), decision, actor, today, facts)


@transaction.atomic
def estimate_special_service(
    agreement: WorkAgreement,
    cost: Decimal,
    *,
    standard_cost: Decimal | None = None,
    required_by_authority: bool = False,
    franchise: str = "",
    decision: str = "",
    actor: str,
    today: date,
) -> WorkAgreement:
    """`franchise` names the terms, if any, under which a municipality does not pay."""
    agreement = _begin(agreement, SPECIAL, cost, today)
    if (standard_cost is None) == (agreement.kind == WorkKind.NON_STANDARD):
        raise Refusal("Give the cost by common practice for non-standard construction, only.")
    agreement.standard_cost = to_money(standard_cost or 0, "The cost by common practice")
    if agreement.standard_cost < 0:
        raise Refusal("The cost by common practice cannot be negative.")
    if franchise.strip() and not required_by_authority:
        raise Refusal("A franchise agreement excuses only a municipality that requires the work.")
    agreement.is_required_by_authority = required_by_authority
    agreement.franchise = franchise.strip()
    findings = [] if required_by_authority else ["No public authority requires the work."]
    return _finish(agreement, findings, decision, actor, today)


def _begin(
    agreement: WorkAgreement, kinds: Collection[WorkKind], cost: Decimal, today: date
) -> WorkAgreement:
    agreement = lock_agreement(agreement, UNSIGNED)
    if agreement.kind not in kinds:
        raise Refusal(f"{agreement} is another kind of work.")
    agreement.estimate, agreement.estimated_date = to_money(cost, "The cost"), today
    if agreement.estimate <= 0:
        raise Refusal(f"The cost must be more than zero, not {cost}.")
    terms_of(agreement)
    return agreement


def _finish(
    agreement: WorkAgreement,
    findings: list[str],
    decision: str,
    actor: str,
    today: date,
    facts: str = "",
) -> WorkAgreement:
    assert agreement.estimate
    if findings and not decision.strip():
        raise Refusal(
            *findings,
            "The company need not do this work. Record a decision to do it, or turn it down.",
        )
    agreement.findings, agreement.decision = findings, decision.strip()
    agreement.stage = Stage.ESTIMATED.value
    summary = f"Estimated at {format_money(agreement.estimate)}.{facts}"
    if agreement.decision:
        summary = " ".join([summary, *findings, f"Decided: {agreement.decision}"])
    note(agreement, summary, actor=actor, today=today)
    return agreement
