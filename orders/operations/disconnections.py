"""Orders that shut the gas off, or restore it, while the account stays open."""

from datetime import date, datetime

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from accounts.rules.premises import Gas
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.models import Crew, Order, Shutoff
from orders.operations.completion import complete_order, keep_report
from orders.operations.raising import open_order
from orders.operations.stops import first_moment_to_stop
from orders.queries.clearance import reasons_against_restoring
from orders.queries.premises import reasons_against_work, uncleared_hazards
from orders.rules.orders import OPEN, Ground, Kind, Priority
from orders.rules.work import Work

_PRIORITIES = {Ground.SAFETY: Priority.EMERGENCY, Ground.TAMPERING: Priority.URGENT}


@transaction.atomic
def order_disconnection(
    account: Account,
    ground: Ground,
    *,
    reason: str,
    actor: str,
    now: datetime,
    wanted_date: date | None = None,
) -> Order:
    require_reason(reason)
    account = lock_account(account)
    refuse_if_any(reasons_against_work(Kind.DISCONNECT, account))
    _refuse_twin(account, Kind.DISCONNECT, ground)
    order = _disconnection(account, ground, reason)
    if ground is Ground.REQUEST:
        if account.premises.gas != Gas.ON:
            raise Refusal("The gas is off already.")
        order.not_before = first_moment_to_stop(account, wanted_date, now=now)
    return open_order(order, actor=actor, now=now)


@transaction.atomic
def record_emergency_shutoff(
    account: Account, crew: Crew, found: Kind, work: Work, *, actor: str, now: datetime
) -> Order:
    """A crew needs no order to make a place safe, or to stop theft. It reports afterwards."""
    account = lock_account(account)
    ground = Ground.SAFETY if found is Kind.LEAK else Ground.TAMPERING
    done_at = min(work.done_at, now)
    order = _open(account, Kind.DISCONNECT, ground)
    if order is None:
        order = _disconnection(account, ground, work.notes)
        order.crew, order.priority = crew, Priority.URGENT.value
        open_order(order, actor=actor, now=done_at)
    done = Work(done_at=max(done_at, order.requested_at), notes=work.notes, reads=work.reads)
    try:
        return complete_order(order, done, actor=actor, now=now)
    except Refusal as refusal:
        keep_report(order, crew, done, refusal, actor=actor, now=now)
        return order


@transaction.atomic
def order_reconnection(
    account: Account, *, actor: str, now: datetime, instructions: str = ""
) -> Order:
    account = lock_account(account)
    premises = account.premises
    if account.end_date:
        raise Refusal(f"Account {account.number} has stopped. Take an application for service.")
    if premises.gas == Gas.ON:
        raise Refusal("The gas is on.")
    if uncleared_hazards(premises):
        raise Refusal("The gas was shut off for safety. Record that the hazard is cleared first.")
    refuse_if_any(reasons_against_restoring(account))
    _refuse_twin(account, Kind.RECONNECT)
    order = Order(
        utility=account.utility,
        account=account,
        kind=Kind.RECONNECT.value,
        instructions=instructions,
    )
    if premises.gas == Gas.CUT:
        tie_in = Order(utility=account.utility, account=account, kind=Kind.TIE_IN.value)
        order.waits_for = _open(account, Kind.TIE_IN) or open_order(tie_in, actor=actor, now=now)
    return open_order(order, actor=actor, now=now)


@transaction.atomic
def clear_hazard(shutoff: Shutoff, *, how: str, actor: str) -> None:
    require_reason(how)
    account = shutoff.account and lock_account(shutoff.account)
    if (
        not uncleared_hazards(shutoff.premises)
        .filter(pk=shutoff.pk)
        .update(cleared=f"{actor}: {how}")
    ):
        raise Refusal("There is no hazard left to clear.")
    if account:
        record(account, "The hazard was cleared.", actor=actor, reason=how)


def _disconnection(account: Account, ground: Ground, reason: str) -> Order:
    return Order(
        utility=account.utility,
        account=account,
        kind=Kind.DISCONNECT.value,
        ground=ground.value,
        priority=_PRIORITIES.get(ground, Priority.NORMAL).value,
        instructions=reason,
        customer_asked=ground is Ground.REQUEST,
    )


def _open(account: Account, kind: Kind, ground: str = "") -> Order | None:
    return account.orders.filter(kind=kind, ground=ground, status__in=OPEN).first()


def _refuse_twin(account: Account, kind: Kind, ground: str = "") -> None:
    if twin := _open(account, kind, ground):
        raise Refusal(f"{twin} is still open for account {account.number}.")
