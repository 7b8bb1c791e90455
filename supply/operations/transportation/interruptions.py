"""Stopping the redelivery of a customer's gas for a time."""

from datetime import date

from django.db import transaction

from accounts.operations.records import record
from billing.operations.notices import send_notice
from common.refusals import Refusal, refuse_if_any, require_reason
from supply.documents.transportation.letters import interruption_letter, resumption_letter
from supply.models import TransportAgreement, TransportInterruption
from supply.operations.transportation.records import lock_agreement
from supply.operations.transportation.terms import reasons_outside
from supply.rules.transportation.agreements import Service


@transaction.atomic
def interrupt_service(
    agreement: TransportAgreement,
    start: date,
    *,
    told: str = "",
    force_majeure: bool = False,
    reason: str,
    actor: str,
    today: date,
) -> TransportInterruption:
    """`told` is the attempt at verbal notice. Its failure does not stop the interruption."""
    require_reason(reason)
    agreement = lock_agreement(agreement)
    reasons = list(reasons_outside(agreement, start))
    if agreement.service == Service.FIRM and not force_majeure:
        reasons.append("Firm service is interrupted only by force majeure.")
    if other := agreement.interruptions.exclude(end_date__lte=start).first():
        reasons.append(f"Service is interrupted already, from {other.start_date}.")
    refuse_if_any(reasons)
    reason = f"Force majeure: {reason}" if force_majeure else reason
    interruption = agreement.interruptions.create(start_date=start, reason=reason, told=told)
    account = agreement.account
    record(account, f"Transportation interrupted from {start}.", actor=actor, reason=reason)
    send_notice(account, "transportation", *interruption_letter(interruption), today=today)
    return interruption


@transaction.atomic
def resume_service(agreement: TransportAgreement, day: date, *, actor: str, today: date) -> None:
    """Resuming on the first day calls the interruption off."""
    agreement = lock_agreement(agreement)
    if (interruption := agreement.interruptions.filter(end_date=None).first()) is None:
        raise Refusal("Service is not interrupted.")
    if day < interruption.start_date:
        raise Refusal(f"The interruption only starts on {interruption.start_date}.")
    interruption.end_date = day
    interruption.save(update_fields=["end_date"])
    record(agreement.account, f"Transportation resumes on {day}.", actor=actor)
    send_notice(agreement.account, "transportation", *resumption_letter(day), today=today)
