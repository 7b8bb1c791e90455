"""Completing an order, from the office or from the field."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet

from accounts.operations.records import record
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.models import Crew, FieldReport, Order
from orders.operations.charges import record_costs
from orders.operations.consequences import CONSEQUENCES, Visit
from orders.operations.consequences.aftermath import follow_up
from orders.operations.dispatch import close_emergency
from orders.operations.go_aheads import lacked_authority, record_wrongful_shutoff
from orders.operations.records import lock_order, note, remark
from orders.queries.clearance import reasons_against_shutting_off, reasons_against_starting
from orders.rules.orders import OPEN, Conflict, Status, check_move
from orders.rules.work import Work, stray_fields
from orders.signals import order_completed

_CLOCK_SLIP = timedelta(minutes=5)


@transaction.atomic
def complete_order(
    order: Order, work: Work, *, actor: str, now: datetime, by_crew: bool = False
) -> Order:
    """Does everything that follows from the work, or nothing."""
    order = lock_order(order)
    check_move(order.status, Status.COMPLETED)
    check_time(order, work.done_at, now)
    if stray := stray_fields(order.kind, work):
        raise Refusal(f"{order} has no use for {', '.join(stray)}.")
    # A phone's clock may run a little ahead, and the business date must not.
    work = work.model_copy(update={"done_at": min(work.done_at, now)})
    refuse_if_any(reasons_against_starting(order, work.done_at))
    refuse_if_any(reasons_against_shutting_off(order, work.done_at))
    visit = Visit(order, work, actor, now)
    if unknown := work.reads.keys() - visit.meters.keys():
        raise Refusal(f"Meter {min(unknown)} is not at these premises.")
    record_costs(order, work.costs, actor=actor, now=now)
    CONSEQUENCES[order.kind](visit)
    order.done_at, order.stored_work, order.offered = work.done_at, _dump_work(work), False
    summary = f"Completed. {work.notes}".strip()
    note(order, summary, actor=actor, at=work.done_at, status=Status.COMPLETED, by_crew=by_crew)
    close_emergency(order, f"Completed by {actor}.", now)
    if by_crew:
        _settle(order.reports.filter(crew=order.crew), "The crew sent it again.", now)
    if order.account:
        record(order.account, f"Completed {str(order).lower()}.", actor=actor, reason=work.notes)
    today = order.utility.calendar.day_of(now)
    order_completed.send(Order, order=order, today=today, actor=actor)
    follow_up(order, actor=actor, now=now)
    return order


def keep_report(
    order: Order, crew: Crew, work: Work, refusal: Refusal, *, actor: str, now: datetime
) -> FieldReport:
    summary = f"{crew} reported work that could not be applied: {' '.join(refusal.reasons)}"
    remark(order, summary, actor=actor, at=now)
    return FieldReport.objects.create(
        order=order,
        crew=crew,
        actor=actor,
        received_at=now,
        stored_work=_dump_work(work),
        reasons=list(refusal.reasons),
        is_conflict=isinstance(refusal, Conflict),
    )


@transaction.atomic
def apply_report(report: FieldReport, work: Work, *, actor: str, now: datetime) -> Order:
    """Completes the order from a crew's report, as corrected, even if it has been cancelled.

    A cancelled shut-off is never brought back: the gas is recorded as off, and is restored free.
    """
    order = lock_order(report.order)
    _settle_one(report, f"Applied by {actor}.", now)
    if order.status == Status.CANCELLED and lacked_authority(order, work.done_at):
        return record_wrongful_shutoff(order, work, actor=actor, now=now).order
    if order.status == Status.CANCELLED:
        _reopen(order, report, actor, now)
    elif order.is_open and order.crew != report.crew:
        order.crew = report.crew
        note(order, f"Given back to {report.crew}, which did the work.", actor=actor, at=now)
    return complete_order(order, work, actor=actor, now=now)


@transaction.atomic
def dismiss_report(report: FieldReport, *, reason: str, actor: str, now: datetime) -> None:
    """The report stays on the order's page."""
    require_reason(reason)
    order = lock_order(report.order)
    _settle_one(report, f"Set aside by {actor}: {reason}", now)
    remark(order, f"{report} was set aside: {reason}", actor=actor, at=now)


def check_time(order: Order, done_at: datetime, now: datetime) -> None:
    show = order.utility.calendar.show
    if done_at > now + _CLOCK_SLIP:
        raise Refusal("The time of the work is in the future. Check the device's clock.")
    if done_at < order.requested_at - _CLOCK_SLIP:
        raise Refusal(f"The time of the work is before its request, {show(order.requested_at)}.")


def _dump_work(work: Work) -> dict[str, object]:
    return work.model_dump(mode="json", exclude_defaults=True)


def _reopen(order: Order, report: FieldReport, actor: str, now: datetime) -> None:
    twins = Order.objects.filter(status__in=OPEN, kind=order.kind, ground=order.ground)
    if order.account and (twin := twins.filter(account=order.account).first()):
        raise Refusal(f"{twin} has taken this one's place. Complete or cancel that first.")
    order.status, order.crew = Status.ASSIGNED.value, report.crew
    note(order, f"Reopened for {str(report).lower()}.", actor=actor, at=now)


def _settle_one(report: FieldReport, resolution: str, now: datetime) -> None:
    if not _settle(FieldReport.objects.filter(pk=report.pk), resolution, now):
        raise Refusal(f"{report} has been settled already.")


def _settle(reports: QuerySet[FieldReport], resolution: str, now: datetime) -> int:
    return reports.filter(settled_at=None).update(settled_at=now, resolution=resolution)
