"""Whether an order may go ahead."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime

from django.db.models import Q

from accounts.models import Account
from accounts.queries import meters_on_site
from billing.models import Posting
from billing.queries.balances import still_to_pay
from common.db.grouping import grouped_by
from common.money import format_money
from orders.models import ConstructionLimit, Order, Shutoff
from orders.queries.extensions import reasons_from_mains
from orders.queries.guard import go_ahead_covering, verdict_on
from orders.queries.premises import (
    UNCLEARED_HAZARD,
    occupant_of,
    open_shutoffs,
    reasons_against_work,
)
from orders.queries.restoring import refusals_for_good
from orders.queries.service_lines import reasons_to_hold
from orders.rules.orders import OPEN, SHUTS_OFF, STARTS_SERVICE, Ground, Kind, Status

_MAY_TURN_ON = STARTS_SERVICE | {Kind.RECONNECT}


def reasons_against_dispatch(order: Order, day: date, *, now: datetime) -> list[str]:
    """For a visit at some time on the day."""
    calendar = order.utility.calendar
    reasons = _standing_reasons(order) + _reasons_against_building(order, day)
    if order.not_before and day < calendar.day_of(order.not_before):
        return [*reasons, _too_early(order, order.not_before)]
    if order.kind in SHUTS_OFF:
        verdict = verdict_on(order, max(now, calendar.at(day)))
        if not verdict.first_moment or calendar.day_of(verdict.first_moment) > day:
            reasons += verdict_on(order, max(now, calendar.opening(day))).reasons
    return reasons


def reasons_against_starting(order: Order, moment: datetime) -> list[str]:
    reasons = _standing_reasons(order)
    reasons += _reasons_against_building(order, order.utility.calendar.day_of(moment))
    if order.not_before and moment < order.not_before:
        reasons.append(_too_early(order, order.not_before))
    elif order.kind in SHUTS_OFF and not order.needs_go_ahead:
        reasons += verdict_on(order, moment).reasons
    if order.waits_for and order.waits_for.status != Status.COMPLETED:
        reasons.append(f"{order.waits_for} must be completed first.")
    return reasons


def reasons_against_shutting_off(order: Order, moment: datetime) -> list[str]:
    """The guard is asked once more, in case anything changed after the go-ahead."""
    if not order.needs_go_ahead:
        return []
    if go_ahead_covering(order, moment) is None:
        return ["There was no valid go-ahead at that time."]
    return verdict_on(order, moment).reasons


def reasons_against_restoring(account: Account) -> list[str]:
    """A customer who was shut off for tampering pays for the investigation first."""
    if refusals := refusals_for_good(account.customer, account.utility_id):
        return refusals
    if not open_shutoffs(account.premises).filter(account=account, ground=Ground.TAMPERING):
        return []
    charges = Posting.objects.filter(account=account, order_charge__order__kind=Kind.TAMPERING)
    if not (owed := still_to_pay(charges)):
        return []
    return [f"{format_money(owed)} for the tampering investigation must be paid first."]


def warnings_for(order: Order) -> list[str]:
    """What a crew should know before it turns gas on."""
    return warnings_by_order([order])[order.pk]


def warnings_by_order(orders: Sequence[Order]) -> dict[int, list[str]]:
    sites = {each.pk: each.premises_id for each in orders if each.kind in _MAY_TURN_ON}
    there = Q(premises__in=[site for site in sites.values() if site])
    others = grouped_by("premises_id", Order.objects.filter(there, status__in=OPEN))
    hazards = grouped_by("premises_id", Shutoff.objects.filter(there, UNCLEARED_HAZARD))
    warnings: dict[int, list[str]] = defaultdict(list)
    for key, site in sites.items():
        warnings[key] = [f"{e} is still open here." for e in others[site] if e.is_for_safety]
        if hazards[site]:
            warnings[key].append(
                "The gas was shut off for safety. Make sure that the hazard is cleared."
            )
    return warnings


def _standing_reasons(order: Order) -> list[str]:
    if order.is_for_safety or (occupant := occupant_of(order)) is None:
        return []
    reasons = reasons_against_work(order.kind, order.account) if order.account else []
    if order.meter and order.meter not in meters_on_site(occupant):
        reasons.append(f"Meter {order.meter} is no longer at these premises.")
    is_newcomer = order.application and order.application.customer_id != occupant.customer_id
    if order.kind in _MAY_TURN_ON and not is_newcomer:
        reasons += reasons_against_restoring(occupant)
    return reasons


def _reasons_against_building(order: Order, day: date) -> list[str]:
    reasons = reasons_from_mains(order)
    if order.kind != Kind.CONSTRUCTION:
        return reasons
    reasons += reasons_to_hold(order)
    limit = ConstructionLimit.objects.filter(order=order).first()
    if limit and limit.awaits_decision and day.month in limit.winter_months:
        reasons.append(f"Building in {day:%B} needs a recorded decision to work in winter.")
    return reasons


def _too_early(order: Order, not_before: datetime) -> str:
    return f"It may not be done before {order.utility.calendar.show(not_before)}."
