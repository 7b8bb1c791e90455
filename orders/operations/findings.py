"""Hazards and tampering that a crew comes upon with no order for them."""

from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account
from accounts.queries import last_served_by, latest_account
from common.numbers import plain
from common.refusals import Refusal
from orders.models import Crew, Order
from orders.operations.disconnections import record_emergency_shutoff
from orders.operations.raising import raise_order
from orders.operations.records import remark
from orders.rules.orders import OPEN, Kind, Priority
from orders.rules.work import Work

# Beyond this, the device's clock is wrong.
_OLDEST_FINDING = timedelta(days=30)


def send_finding(
    crew: Crew,
    kind: Kind,
    work: Work,
    *,
    meter: str,
    address: str,
    actor: str,
    now: datetime,
    read: Decimal | None = None,
) -> Order:
    """A mistyped meter or a bad read must not lose the report of a leak. They go in its notes."""
    account, notes = last_served_by(meter, crew.utility), work.notes
    if meter and account is None:
        if kind is Kind.TAMPERING:
            raise Refusal(f"Unknown meter {meter}. Check its number.")
        notes, address = f"{notes} Meter given: {meter}.", address or f"Near meter {meter}"
    if not (account or address):
        raise Refusal("Give the meter's number, or for a hazard say where it is.")
    send = partial(
        report_finding, crew, kind, account=account, address=address, actor=actor, now=now
    )
    if read is not None:
        notes = f"{notes} Read given: {plain(read)}."
        with suppress(Refusal):
            return send(work.model_copy(update={"notes": notes, "reads": {meter: read}}))
    return send(work.model_copy(update={"notes": notes}))


@transaction.atomic
def report_finding(
    crew: Crew,
    kind: Kind,
    work: Work,
    *,
    actor: str,
    now: datetime,
    account: Account | None = None,
    address: str = "",
) -> Order:
    """A hazard or tampering that a crew came upon. If it shut the gas off, that is recorded too.

    Either way an order is left open for the follow-up.
    """
    if kind not in (Kind.LEAK, Kind.TAMPERING):
        raise Refusal("A crew may report a leak or other hazard, or tampering.")
    if not work.notes.strip():
        raise Refusal("Say what was found.")
    if work.done_at < now - _OLDEST_FINDING:
        raise Refusal(f"That is over {_OLDEST_FINDING.days} days ago. Check the device's clock.")
    if account and account.utility_id != crew.utility_id:
        raise Refusal("That account is with another utility.")
    if kind is Kind.TAMPERING and account is None:
        raise Refusal("Give the number of the meter that was tampered with.")
    account = account and lock_account(latest_account(account.premises) or account)
    seen = (f"Meter {number} read {value}." for number, value in work.reads.items())
    words = " ".join([f"Reported by {crew}: {work.notes}", *seen])
    words += " They shut the gas off." * work.shut_off
    if work.shut_off and account:
        record_emergency_shutoff(account, crew, kind, work, actor=actor, now=now)
    if account and (known := account.orders.filter(kind=kind, status__in=OPEN).first()):
        remark(known, words, actor=actor, at=min(work.done_at, now))
        return known
    return raise_order(
        kind,
        account=account,
        utility=crew.utility,
        address=address,
        priority=Priority.URGENT,
        instructions=words,
        actor=actor,
        now=now,
    )
