"""The guard's last word, at the meter, and what happens when gas is shut off without it."""

from contextlib import suppress
from datetime import datetime, timedelta

from django.db import transaction

from accounts.operations.alerts import raise_alert
from accounts.operations.premises import set_gas
from accounts.operations.records import record
from accounts.rules.premises import Gas
from common.refusals import Refusal, refuse_if_any
from orders.models import Case, Crew, GoAhead, Order, Shutoff
from orders.operations.consequences import Visit, valves
from orders.operations.dispatch import cancel_order
from orders.operations.reconnections import raise_reconnection
from orders.operations.records import lock_open_order, lock_order, note, remark
from orders.queries import guard
from orders.queries.clearance import reasons_against_shutting_off, reasons_against_starting
from orders.queries.premises import ends_the_supply, occupant_of
from orders.queries.stops import start_in_place_of
from orders.rules.orders import (
    AT_ONCE,
    SHUTS_OFF,
    WITH_A_CREW,
    Conflict,
    Ground,
    Kind,
    Priority,
    Status,
    Told,
)
from orders.rules.work import Work

_OUR_FAULT = "The shut-off was ours."


@transaction.atomic
def give_go_ahead(order: Order, crew: Crew, told: Told, *, actor: str, now: datetime) -> GoAhead:
    """Asked for at the meter, once an adult has been told or a notice posted."""
    order = lock_open_order(order)
    if order.crew != crew or order.status not in WITH_A_CREW:
        raise Conflict("The order is no longer this crew's.")
    if not order.needs_go_ahead or order.account is None:
        raise Refusal(f"{order} needs no go-ahead.")
    verdict = guard.verdict_on(order, now)
    refuse_if_any(verdict.reasons or reasons_against_starting(order, now))
    calendar = order.utility.calendar
    terms = guard.terms_of(order.account, calendar.day_of(now))
    assert terms
    assert verdict.last_moment
    expires_at = min(now + timedelta(minutes=terms.go_ahead_minutes), verdict.last_moment)
    remark(order, f"Go-ahead given until {calendar.show(expires_at)}.", actor=actor, at=now)
    return order.go_aheads.create(
        case=order.account.cases.get(ground=order.ground, status=Case.Status.OPEN),
        actor=actor,
        told=told.value,
        granted_at=now,
        expires_at=expires_at,
    )


def lacked_authority(order: Order, done_at: datetime) -> bool:
    """Whether gas that was shut off on this order, at that moment, should not have been."""
    occupant = occupant_of(order)
    if occupant is None or order.ground in AT_ONCE or order.status == Status.COMPLETED:
        return False
    if order.kind not in SHUTS_OFF:
        return ends_the_supply(order.kind, occupant) and occupant.premises.gas == Gas.ON
    is_withdrawn = order.status == Status.CANCELLED and not start_in_place_of(order)
    return is_withdrawn or bool(
        reasons_against_starting(order, done_at) or reasons_against_shutting_off(order, done_at)
    )


@transaction.atomic
def record_wrongful_shutoff(order: Order, work: Work, *, actor: str, now: datetime) -> Shutoff:
    """The gas is off, whatever should have happened. It goes back on at once, free."""
    order = lock_order(order)
    account, done_at = occupant_of(order), max(min(work.done_at, now), order.requested_at)
    if account is None or not lacked_authority(order, done_at):
        raise Refusal(f"{order} allowed a shut-off at that time. Complete it in the usual way.")
    if known := order.shutoffs.filter(restored_at=None).first():
        return known
    visit = Visit(order, work.model_copy(update={"done_at": done_at}), actor, now)
    was_on = visit.premises.gas == Gas.ON
    # A bad read must not keep the shut-off from the record. The crew's report still holds it.
    with suppress(Refusal), transaction.atomic():
        if work.reads.keys() <= visit.meters.keys():
            visit.record_reads()
    shutoff = valves.shut_off(visit, Ground(order.ground or Ground.REQUEST), wrongful=True)
    if order.kind == Kind.CUT_AND_PLUG:
        set_gas(visit.premises, Gas.CUT, visit.day)
    when = order.utility.calendar.show(done_at)
    summary = f"Gas was shut off at {order.address} on {when} without a valid go-ahead."
    if order.is_open:
        cancel_order(order, reason=summary, actor=actor, now=now)
    record(account, summary, actor=actor, reason=work.notes)
    follow_up = order
    if was_on and not account.end_date:
        account.premises = visit.premises
        follow_up = raise_reconnection(
            account, summary, due_at=now, waiver=_OUR_FAULT, actor=actor, now=now
        )
        summary += f" Send a crew now: {str(follow_up).lower()}."
    topic, key = "Gas was shut off wrongly", f"wrongful:{shutoff.pk}"
    raise_alert(order.utility, topic, summary, key=key, now=now, account=account, about=follow_up)
    return shutoff


def hasten_start(start: Order, turn_off: Order, *, actor: str, now: datetime) -> None:
    """The customer who is leaving did ask for the turn-off, so the gas goes on for the newcomer."""
    start = lock_open_order(start)
    summary = f"The crew of {str(turn_off).lower()} shut the gas off. It must be turned on again."
    start.priority, start.waiver = Priority.URGENT.value, _OUR_FAULT
    note(start, summary, actor=actor, at=now)
    topic, key = "Gas was shut off before a transfer", f"hastened:{start.pk}"
    raise_alert(start.utility, topic, f"{start}: {summary}", key=key, now=now, about=start)
