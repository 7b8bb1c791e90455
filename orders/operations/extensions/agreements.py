"""Drawing up and signing the agreement, and building the main."""

from collections.abc import Collection
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from common.money import NO_MONEY, format_money, to_money
from common.numbers import grouped
from common.refusals import Refusal, refuse_if_any, require_reason
from common.shares import apportion
from orders.models import MainExtension, Order, Participant
from orders.operations.construction import order_construction
from orders.operations.dispatch import cancel_order
from orders.operations.extensions import deposits, monthly
from orders.operations.extensions.records import check_date, lock_extension, lock_participant, note
from orders.operations.extensions.requests import close_late_estimate
from orders.operations.records import lock_order
from orders.queries.extensions import reasons_against_building
from orders.rules.extensions import UNBUILT, Role, Stage, last_day_within


class SpecialTerms(NamedTuple):
    """For a main whose cost the company is at undue risk of not recovering."""

    text: str
    deposit: Decimal | None = None
    refundable: bool = True


@transaction.atomic
def draw_up(
    extension: MainExtension,
    *,
    actor: str,
    today: date,
    paying_monthly: Collection[Participant] = (),
    special: SpecialTerms | None = None,
) -> MainExtension:
    """Shares the cost out. Any earlier draft, and its signatures, no longer count."""
    extension = lock_extension(extension, (Stage.ESTIMATED, Stage.DRAWN_UP))
    extension.terms_date = today
    applicants = list(extension.applicants)
    refuse_if_any(_reasons_against_monthly(extension, paying_monthly, special))
    total = _sum_to_share(extension, special)
    shares = apportion(total, [Decimal(each.customers) for each in applicants])
    for each, share in zip(applicants, shares, strict=True):
        each.share = each.standing = share
        each.pays_monthly = each in paying_monthly
        each.signed_by, each.signed_date = "", None
        each.save()
    extension.special_terms = special.text.strip() if special else ""
    extension.refundable = special is None or special.refundable
    extension.stage = Stage.DRAWN_UP.value
    note(extension, f"Drew up the agreement for {format_money(total)}.", actor=actor, today=today)
    return extension


@transaction.atomic
def record_signature(
    applicant: Participant, *, owner: str, day: date, actor: str, today: date
) -> MainExtension:
    """The last signature dates the agreement, and the deposits are then asked for."""
    applicant = lock_participant(applicant, (Stage.DRAWN_UP,))
    extension = applicant.extension
    if applicant.role != Role.APPLICANT or applicant.signed_date:
        raise Refusal(f"No signature is awaited for {applicant.address}.")
    if not owner.strip():
        raise Refusal("Name the owner of the premises, who must sign.")
    check_date(day, "The signature's date", earliest=extension.requested_date, today=today)
    applicant.signed_by, applicant.signed_date = owner.strip(), day
    applicant.save()
    summary = f"{applicant.signed_by} signed on {day}, as owner of {applicant.address}."
    note(extension, summary, actor=actor, today=today)
    applicants = list(extension.applicants)
    if len(dates := [e.signed_date for e in applicants if e.signed_date]) == len(applicants):
        extension.stage, extension.agreed_date = Stage.AGREED.value, max(dates)
        extension.refund_until = last_day_within(extension.terms.refund_years, max(dates))
        for each in applicants:
            deposits.ask_for_deposit(each, actor=actor, today=today)
        note(extension, f"Agreed on {extension.agreed_date}.", actor=actor, today=today)
    return extension


@transaction.atomic
def agree_meter_location(applicant: Participant, location: str, *, actor: str, today: date) -> None:
    applicant = lock_participant(applicant, UNBUILT)
    if not location.strip():
        raise Refusal("Say where the meter and the point of delivery will be.")
    applicant.meter_location = location.strip()
    applicant.save()
    summary = f"Agreed the meter's location at {applicant.address}: {applicant.meter_location}"
    note(applicant.extension, summary, actor=actor, today=today)


@transaction.atomic
def order_main(
    extension: MainExtension, *, actor: str, now: datetime, winter_decision: str = ""
) -> Order:
    extension = lock_extension(extension, UNBUILT)
    if extension.order and extension.order.is_open:
        raise Refusal(f"{extension.order}, is still open.")
    refuse_if_any(reasons_against_building(extension))
    meters = [f"Meter at {each.address}: {each.meter_location}" for each in extension.applicants]
    extension.order = order = order_construction(
        extension.utility,
        extension.place,
        winter_months=extension.terms.winter_months,
        winter_decision=winter_decision,
        instructions="\n".join([f"Lay {grouped(extension.feet)} feet of main.", *meters]),
        actor=actor,
        now=now,
    )
    today = extension.utility.calendar.day_of(now)
    note(extension, f"Raised {str(order).lower()}.", actor=actor, today=today)
    return order


def complete_main(order: Order, *, actor: str, today: date) -> None:
    """In the transaction that completes an order, which may be for something else."""
    if (extension := MainExtension.objects.filter(order=order).first()) is None:
        return
    assert order.done_at
    extension = lock_extension(extension, (Stage.AGREED,))
    extension.stage = Stage.COMPLETED.value
    extension.completed_date = order.utility.calendar.day_of(order.done_at)
    note(extension, f"Completed on {extension.completed_date}.", actor=actor, today=today)
    for each in extension.applicants:
        monthly.start_payments(each)


@transaction.atomic
def withdraw_extension(extension: MainExtension, *, reason: str, actor: str, now: datetime) -> None:
    """Before it is built. Whatever was deposited goes back."""
    require_reason(reason)
    # The order is locked first, as it is by a crew that completes it.
    for order in Order.objects.filter(main_extension=extension):
        lock_order(order)
    extension = lock_extension(extension, UNBUILT)
    today = extension.utility.calendar.day_of(now)
    if extension.order and extension.order.is_open:
        cancel_order(extension.order, reason=reason, actor=actor, now=now)
    for each in extension.participants.exclude(account=None):
        deposits.refund(each, each.standing, actor=actor, today=today)
    extension.stage = Stage.WITHDRAWN.value
    note(extension, f"Withdrawn: {reason}", actor=actor, today=today)
    close_late_estimate(extension, f"Withdrawn by {actor}.", today)


def _sum_to_share(extension: MainExtension, special: SpecialTerms | None) -> Decimal:
    total = extension.pricing.deposit(extension.customers)
    if special and not special.text.strip():
        raise Refusal("Write out the special terms, and the risk that calls for them.")
    if special and special.deposit is not None:
        total = to_money(special.deposit, "The deposit")
        if not 0 <= total <= extension.cost:
            raise Refusal(f"The deposit must be from zero to {format_money(extension.cost)}.")
    funding = extension.project.funding if hasattr(extension, "project") else NO_MONEY
    if funding > total:
        raise Refusal(f"The rider's funding is more than the deposit of {format_money(total)}.")
    return total - funding


def _reasons_against_monthly(
    extension: MainExtension, electing: Collection[Participant], special: SpecialTerms | None
) -> list[str]:
    if not electing:
        return []
    reasons = [
        f"{each.name} is not an end-use customer, so cannot pay monthly."
        for each in electing
        if not each.is_end_user
    ]
    if not extension.terms.monthly_months:
        reasons.append("The tariff offers no monthly payment.")
    elif extension.annual_rate is None:
        reasons.append("A monthly payment needs a feasibility study.")
    if special and not special.refundable:
        reasons.append("Later taps always earn a credit on a monthly payment.")
    return reasons
