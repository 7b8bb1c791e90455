"""Whether an order may go ahead."""

from datetime import date, datetime

from orders.models import Order
from orders.queries.premises import reasons_against_work, uncleared_hazards
from orders.rules.orders import Kind, Status


def reasons_against_dispatch(order: Order, day: date, *, now: datetime) -> list[str]:
    """For a visit at some time on the day."""
    calendar = order.utility.calendar
    reasons = _standing_reasons(order)
    if order.not_before and day < calendar.day_of(order.not_before):
        reasons.append(_too_early(order, order.not_before))
    return reasons


def reasons_against_starting(order: Order, moment: datetime) -> list[str]:
    reasons = _standing_reasons(order)
    if order.not_before and moment < order.not_before:
        reasons.append(_too_early(order, order.not_before))
    if order.waits_for and order.waits_for.status != Status.COMPLETED:
        reasons.append(f"{order.waits_for} must be completed first.")
    return reasons


def warnings_for(order: Order) -> list[str]:
    """What a crew should know before it turns gas on."""
    turns_on = order.kind in (Kind.TURN_ON, Kind.TRANSFER, Kind.RECONNECT)
    if turns_on and order.premises and uncleared_hazards(order.premises):
        return ["The gas was shut off for safety. Make sure that the hazard is cleared."]
    return []


def _standing_reasons(order: Order) -> list[str]:
    if order.account is None or order.is_for_safety:
        return []
    return reasons_against_work(order.kind, order.account)


def _too_early(order: Order, not_before: datetime) -> str:
    return f"It may not be done before {order.utility.calendar.show(not_before)}."
