"""Orders that shut the gas off while the account stays open."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account
from accounts.queries import latest_accounts
from accounts.rules.premises import Gas
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.models import Crew, Order
from orders.operations.completion import complete_order, keep_report
from orders.operations.raising import open_order, open_orders, still_open
from orders.operations.stops import first_moment_to_stop
from orders.queries.guard import Standings, may_disconnect
from orders.queries.orders import open_order_of
from orders.queries.premises import reasons_against_work
from orders.rules.orders import NOTICED, Ground, Kind, Priority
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
    if wanted_date and ground is not Ground.REQUEST:
        raise Refusal("Only a customer's request can wait for a day. Leave the date blank.")
    if ground not in NOTICED:
        require_reason(reason)
    account = lock_account(account)
    refuse_if_any(reasons_against_work(Kind.DISCONNECT, account))
    if twin := open_order_of(account, Kind.DISCONNECT, ground):
        raise still_open(twin, account)
    order = _disconnection(account, ground, reason)
    if ground is Ground.REQUEST:
        if account.premises.gas != Gas.ON:
            raise Refusal("The gas is off already.")
        order.not_before = first_moment_to_stop(account, wanted_date, now=now)
    elif ground in NOTICED:
        order.not_before = _first_lawful_moment(account, ground, now)
    return open_order(order, actor=actor, now=now)


def order_those_ripe(accounts: Sequence[Account], *, actor: str, now: datetime) -> int:
    """For nonpayment. They are locked accounts of one utility, with no such order open."""
    standings = Standings(accounts, accounts[0].utility.calendar.day_of(now))
    occupants, orders = latest_accounts([each.premises_id for each in accounts]), []
    for account in accounts:
        verdict = standings.verdict(account, Ground.NONPAYMENT, now)
        if verdict.is_ripe:
            if occupants.get(account.premises_id) != account:
                refuse_if_any(reasons_against_work(Kind.DISCONNECT, account))
            order = _disconnection(account, Ground.NONPAYMENT, "")
            order.not_before = verdict.first_moment
            orders.append(order)
    if orders:
        open_orders(orders, actor=actor, now=now)
    return len(orders)


@transaction.atomic
def record_emergency_shutoff(
    account: Account, crew: Crew, found: Kind, work: Work, *, actor: str, now: datetime
) -> Order:
    """A crew needs no order to make a place safe, or to stop theft. It reports afterwards."""
    account = lock_account(account)
    ground = Ground.SAFETY if found is Kind.LEAK else Ground.TAMPERING
    done_at = min(work.done_at, now)
    order = open_order_of(account, Kind.DISCONNECT, ground)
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


def _first_lawful_moment(account: Account, ground: Ground, now: datetime) -> datetime:
    verdict = may_disconnect(account, ground, now)
    if verdict.is_ripe and verdict.first_moment:
        return verdict.first_moment
    reasons = list(verdict.reasons)
    if verdict.first_moment:
        reasons.append(
            f"It is first allowed on {account.utility.calendar.show(verdict.first_moment)}."
        )
    raise Refusal(*reasons)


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
