"""A customer changes their mind. Staff have wider powers, in each request's own module."""

from datetime import date, datetime

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.operations.records import lock_account, record
from billing.operations.notices import send_notice, tenants_of
from common import paper
from common.refusals import Refusal
from orders.models import Application, Order, Participant, StopRequest, WorkAgreement
from orders.operations.applications import lock_application, withdraw_application
from orders.operations.dispatch import cancel_order
from orders.operations.extensions.agreements import withdraw_extension
from orders.operations.extensions.records import lock_participant
from orders.operations.records import lock_order
from orders.operations.service_lines.agreements import cancel_agreement
from orders.operations.service_lines.records import lock_agreement
from orders.operations.stops import request_stop
from orders.queries import withdrawals as queries
from orders.queries.stops import tenants_notice_ends
from orders.rules.orders import OPEN


@transaction.atomic
def call_off_order(order: Order, *, actor: str, now: datetime) -> None:
    _require(queries.may_withdraw_order(lock_order(order)))
    cancel_order(order, reason=_why(), actor=actor, now=now)


@transaction.atomic
def call_off_application(application: Application, *, actor: str, now: datetime) -> None:
    _require(queries.may_withdraw_application(lock_application(application)))
    withdraw_application(application, reason=_why(), actor=actor, now=now)


@transaction.atomic
def call_off_agreement(agreement: WorkAgreement, *, actor: str, now: datetime) -> None:
    _require(queries.may_withdraw_agreement(lock_agreement(agreement)))
    cancel_agreement(agreement, reason=_why(), actor=actor, now=now)


@transaction.atomic
def call_off_extension(participant: Participant, *, actor: str, now: datetime) -> None:
    _require(queries.may_withdraw_extension(lock_participant(participant)))
    withdraw_extension(participant.extension, reason=_why(), actor=actor, now=now)


@transaction.atomic
def call_off_stop(request: StopRequest, *, actor: str, now: datetime) -> None:
    """Tenants who were told that the gas would go off are told that it will not."""
    _cancel_stop(request, _why(), actor=actor, now=now)
    account = request.account
    if tenants_notice_ends(account, since=request.notified_date):
        words = _("The request to turn off the gas at %(address)s has been withdrawn.")
        send_notice(
            account,
            "owner-shutoff-withdrawn",
            _("Your gas will not be turned off at the owner's request"),
            [paper.Paragraph(words % {"address": account.premises.address})],
            to=[tenants_of(account)],
            today=account.utility.calendar.day_of(now),
        )


@transaction.atomic
def change_stop(
    request: StopRequest, wanted_date: date, *, actor: str, now: datetime
) -> StopRequest:
    """Notice that was given for one day is good for any later day, but not for an earlier one."""
    request.account = account = lock_account(request.account)
    _require(queries.may_withdraw_stop(request))
    if wanted_date == request.wanted_date:
        return request
    old = _cancel_stop(request, f"The customer chose {wanted_date} instead.", actor=actor, now=now)
    order = request_stop(account, wanted_date, instructions=old.instructions, actor=actor, now=now)
    new = order.stop_request
    assert new
    if wanted_date > request.wanted_date:
        new.notified_date = request.notified_date
        new.save(update_fields=["notified_date"])
    return new


def _cancel_stop(request: StopRequest, reason: str, *, actor: str, now: datetime) -> Order:
    request.account = lock_account(request.account)
    _require(queries.may_withdraw_stop(request))
    summary = f"The request to stop on {request.wanted_date} was withdrawn."
    record(request.account, summary, actor=actor, reason=reason)
    order = request.orders.get(status__in=OPEN)
    return cancel_order(order, reason=reason, actor=actor, now=now, customer_stays=True)


def _require(is_allowed: bool) -> None:
    if not is_allowed:
        raise Refusal(queries.too_late())


def _why() -> str:
    return _("Withdrawn at the customer's request.")
