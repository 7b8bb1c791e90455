"""Who is on which main, and what stands in the way of building or tapping it."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, Sum

from accounts.models import Premises
from billing.models import Bill, BillLine
from common.money import NO_MONEY, format_money
from orders.models import DevelopmentProject, MainExtension, Order, Participant
from orders.rules.extensions import IN_FORCE, Move, Role, Stage, last_day_within
from orders.rules.orders import STARTS_SERVICE, Kind
from tariffs.book import Category


def participants_at(premises: Premises, utility_id: int) -> list[Participant]:
    """One who has had no gas yet is known by address too.

    The applicant for a further extension is on that one, and taps no other.
    """
    live = Participant.objects.filter(extension__utility=utility_id).exclude(
        Q(extension__stage=Stage.WITHDRAWN) | Q(role=Role.STRUCK_OUT)
    )
    by_address = live.filter(connected_date=None, address__iexact=premises.address.strip())
    found = [*live.filter(premises=premises), *by_address]
    # On each main, the one who is tied to these premises comes before any at a like address.
    applicants = {e.extension_id: e for e in reversed(found) if e.role == Role.APPLICANT}
    return list(applicants.values()) or found[:1]


def first_day_of_service(premises: Premises) -> date | None:
    first = premises.accounts.exclude(spans=None).order_by("start_date").first()
    return first.start_date if first else None


def unpaid_deposit(participant: Participant) -> Decimal:
    deposit = participant.movements.filter(kind=Move.DEPOSIT).select_related("posting").first()
    return deposit.posting.open_amount if deposit else NO_MONEY


def refusers_last_day(extension: MainExtension) -> date:
    """For a request that brings a share with it."""
    if extension.completed_date is None:
        return date.max
    return last_day_within(extension.terms.refuser_years, extension.completed_date)


def refusers_share(extension: MainExtension) -> Decimal:
    shared = sum((each.share for each in extension.applicants), NO_MONEY)
    return extension.pricing.late_share(extension.customers, shared)


def reasons_against_building(extension: MainExtension) -> list[str]:
    if extension.stage == Stage.WITHDRAWN:
        return [f"{extension}, was withdrawn."]
    reasons = []
    for each in extension.applicants:
        if not each.signed_date:
            reasons.append(f"The owner of {each.address} has not signed the agreement.")
        if not each.meter_location:
            reasons.append(f"The meter's location at {each.address} has not been agreed.")
        if unpaid := unpaid_deposit(each):
            reasons.append(f"{each.name} has {format_money(unpaid)} of the deposit still to pay.")
    return reasons


def reasons_from_mains(order: Order) -> list[str]:
    """Against the order that builds a main, or that lays a line or turns gas on for a refuser."""
    if order.kind != Kind.CONSTRUCTION and order.kind not in STARTS_SERVICE:
        return []
    if extension := MainExtension.objects.filter(order=order).first():
        return reasons_against_building(extension)
    if order.premises is None:
        return []
    asked_at = order.application.received_at if order.application else order.requested_at
    asked_on = order.utility.calendar.day_of(asked_at)
    return [
        reason
        for each in participants_at(order.premises, order.utility_id)
        if (reason := _share_outstanding(each, asked_on))
    ]


def _share_outstanding(participant: Participant, asked_on: date) -> str:
    extension = participant.extension
    if participant.role != Role.REFUSER or participant.connected_date:
        return ""
    if unpaid := unpaid_deposit(participant):
        return f"{format_money(unpaid)} toward the main must be paid first ({extension})."
    is_open = extension.stage in IN_FORCE and not participant.share_settled
    in_time = extension.terms.refuser_years and asked_on <= refusers_last_day(extension)
    if is_open and in_time and refusers_share(extension):
        return f"A share of the main must be asked for, or waived, first ({extension})."
    return ""


class RiderTotals(NamedTuple):
    recovered: Decimal
    revenue: Decimal
    costs: Decimal
    credit: Decimal


def rider_totals(project: DevelopmentProject) -> RiderTotals:
    entries = list(project.entries.all())
    return RiderTotals(
        *(sum((getattr(e, name) for e in entries), NO_MONEY) for name in RiderTotals._fields)
    )


def new_customers_revenue(project: DevelopmentProject) -> Decimal:
    """Delivery charges, in the project's years, of those whom its funding did not foresee."""
    newcomers = project.extension.participants.filter(in_rider_forecast=False).exclude(
        role__in=[Role.APPLICANT, Role.COUNTED]
    )
    lines = BillLine.objects.filter(
        category=Category.DELIVERY,
        bill__status=Bill.Status.ISSUED,
        bill__account__premises__in=newcomers.exclude(premises=None).values("premises"),
        bill__end_date__range=(project.approved_date, project.credit_until),
    )
    total: Decimal = lines.aggregate(total=Sum("amount", default=0))["total"]
    return total
