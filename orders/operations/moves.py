"""A customer's move from one premises to another."""

from datetime import date, datetime

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_keys, record
from common.refusals import Refusal, refuse_if_any
from orders.models import Application
from orders.operations.applications import apply_for_service
from orders.operations.stops import request_stop


@transaction.atomic
def move_customer(
    account: Account,
    application: Application,
    *,
    stop_date: date,
    forward_mail: bool = False,
    short_notice: bool = False,
    actor: str,
    now: datetime,
) -> Application:
    """Asks to stop here and start there: both, or neither with the reasons against each."""
    if application.premises_id == account.premises_id:
        raise Refusal("Those are the premises that the customer is leaving.")
    there = Account.objects.filter(premises=application.premises_id).values_list("pk", flat=True)
    lock_keys([account.pk, *there])
    address = application.premises.address if application.premises else application.address
    forwarding = address if forward_mail else ""
    reasons: list[str] = []
    try:
        request_stop(account, stop_date, forwarding_address=forwarding, actor=actor, now=now)
    except Refusal as refusal:
        reasons += refusal.reasons
    try:
        application = apply_for_service(
            application, short_notice=short_notice, actor=actor, now=now
        )
        reasons += application.reasons
    except Refusal as refusal:
        reasons += refusal.reasons
    refuse_if_any(reasons)
    record(account, f"Moving to {address}, from {application.wanted_date}.", actor=actor)
    return application
