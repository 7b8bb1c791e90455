"""What a crew is told when the answer is no.

The true reasons may be a customer's illness, income, dispute or debt, so they stay in the office.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

from common.refusals import Refusal
from orders.models import FieldReport, Order
from orders.queries.clearance import reasons_against_shutting_off, reasons_against_starting
from orders.queries.guard import verdict_on
from orders.rules.orders import Conflict, Status

_WRONGFUL = (
    "That shut-off had no valid go-ahead. It is on record, and the gas must go back on. "
    "Call the dispatcher before you leave."
)


class NoGo(Refusal):
    """Says only that, and from when it is allowed if the hour is the only obstacle."""

    def __init__(self, order: Order, moment: datetime) -> None:
        self.allowed_from = first = _allowed_from(order, moment)
        before = f" before {order.utility.calendar.show(first)}" if first else ""
        super().__init__(f"You may not go ahead{before}.")


@contextmanager
def withholding_reasons(order: Order, moment: datetime) -> Iterator[None]:
    """Around an operation that refuses only over the order, never over what was sent."""
    try:
        yield
    except Conflict:
        raise
    except Refusal:
        raise NoGo(order, moment) from None


def about_move(order: Order, status: Status, done_at: datetime, refusal: Refusal) -> Refusal:
    """A conflict, or a fault in what was sent, keeps its own words."""
    may_be_private = status is Status.ON_SITE and not isinstance(refusal, Conflict)
    if may_be_private and reasons_against_starting(order, done_at):
        return NoGo(order, done_at)
    return refusal


def about_report(report: FieldReport) -> Sequence[str]:
    order, moment = report.order, min(report.work.done_at, report.received_at)
    if order.shutoffs.filter(wrongful=True).exists():
        return [_WRONGFUL]
    if not report.is_conflict and (
        reasons_against_starting(order, moment) or reasons_against_shutting_off(order, moment)
    ):
        return ["The work was not cleared to go ahead at that time."]
    return list(report.reasons)


def _allowed_from(order: Order, moment: datetime) -> datetime | None:
    first = max(moment, order.not_before or moment)
    if order.needs_go_ahead:
        lawful = verdict_on(order, first).first_moment
        if lawful is None or not verdict_on(order, moment).is_ripe:
            return None
        first = lawful
    return None if first == moment or reasons_against_starting(order, first) else first
