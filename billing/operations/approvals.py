"""Deciding a request that was over its limit."""

from datetime import datetime

from django.contrib.auth.models import User
from django.db import transaction

from accounts.operations.records import record
from billing.models import Approval
from billing.operations.limits import carry_out
from common.money import format_money
from common.refusals import Refusal, require_reason

DECIDE = "billing.decide_approval"
_LONGEST_NAME = 68  # So that two fit where one actor is kept.


@transaction.atomic
def approve(request: Approval, *, approver: User, reason: str, now: datetime) -> None:
    """Does the work now, in both names, if it is still allowed and still comes to the same sum."""
    request = _lock_waiting(request)
    name = _second_person(request, approver)
    _close(request, Approval.Status.APPROVED, reason, name, now)
    both = f"{request.requested_by[:_LONGEST_NAME]}, approved by {name[:_LONGEST_NAME]}"
    stake = carry_out(request, actor=both, today=request.utility.calendar.day_of(now), now=now)
    if abs(stake.amount) != request.amount:
        raise Refusal(
            f"It would now come to {format_money(abs(stake.amount))}, not "
            f"{format_money(request.amount)}. Decline it, so that it can be asked for again."
        )


@transaction.atomic
def decline(request: Approval, *, approver: User, reason: str, now: datetime) -> None:
    request = _lock_waiting(request)
    _close(request, Approval.Status.DECLINED, reason, _second_person(request, approver), now)


@transaction.atomic
def withdraw_request(request: Approval, *, reason: str, actor: str, now: datetime) -> None:
    request = _lock_waiting(request)
    if actor != request.requested_by:
        raise Refusal(f"Only {request.requested_by}, who asked for it, can withdraw it.")
    _close(request, Approval.Status.WITHDRAWN, reason, actor, now)


def _lock_waiting(request: Approval) -> Approval:
    request = Approval.objects.select_for_update().get(pk=request.pk)
    if request.status != Approval.Status.WAITING:
        raise Refusal(f"{request}, was {request.status} already, by {request.decided_by}.")
    return request


def _second_person(request: Approval, approver: User) -> str:
    if approver.get_username() == request.requested_by:
        raise Refusal("You asked for this, so somebody else must decide it. You can withdraw it.")
    if not approver.has_perm(DECIDE):
        raise Refusal(f"{approver} may not decide requests.")
    return approver.get_username()


def _close(request: Approval, status: str, reason: str, actor: str, now: datetime) -> None:
    require_reason(reason)
    request.status, request.decision = status, reason
    request.decided_by, request.decided_at = actor, now
    request.save(update_fields=Approval.changeable)
    if request.account:
        summary = f"{request.get_status_display()}: {request.summary}."
        record(request.account, summary, actor=actor, reason=reason)
