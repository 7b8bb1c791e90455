"""Waiving an imbalance's charge or purchase. The gas is still owed, so it is carried."""

from datetime import date, timedelta

from django.db import transaction

from accounts.operations.records import record
from billing.operations.limits import Stake, limited
from billing.rules.limits import Limited
from common.money import NO_MONEY, format_money
from common.periods import Period, month_of
from common.refusals import Refusal, require_reason
from supply.models import Settlement, Waiver
from supply.operations.transportation.records import lock_agreement
from supply.operations.transportation.settlements import settle_again
from supply.queries.transportation.agreements import balanced_with
from supply.rules.transportation.balancing import days_in_excess
from supply.rules.transportation.settlements import terms_for_month


def _waived(settlement: Settlement, waiver: Waiver) -> Stake:
    """What it changed on the month's statements, for the whole group."""
    pool = balanced_with(settlement.agreement, settlement.month)
    new = Settlement.objects.filter(
        agreement__in=pool, month=settlement.month, replaced=False, reason=_ground(waiver)
    )
    totals = new.values_list("total", "replaces__total")
    amount = sum((abs(after - before) for after, before in totals), NO_MONEY)
    return Stake(settlement.agreement.account, amount, f"{waiver}, {format_money(amount)}")


@limited(Limited.ADJUSTMENT, _waived)
@transaction.atomic
def waive_imbalance(
    settlement: Settlement, day: date | None = None, *, reason: str, actor: str, today: date
) -> Waiver:
    """For a month, or one day of daily balancing. A member's waiver is its whole group's."""
    require_reason(reason)
    agreement = lock_agreement(settlement.agreement)
    settlement = agreement.settlements.get(pk=settlement.pk)
    if settlement.replaced:
        raise Refusal("This statement has been replaced. Waive the one that stands.")
    if not settlement.has_excess:
        raise Refusal(f"{settlement.month:%B %Y} has no excess imbalance to waive.")
    if day and day not in _days_in_excess(settlement):
        raise Refusal(f"Nothing on this statement was charged or bought for {day} by itself.")
    start, end = Period(day, day + timedelta(days=1)) if day else month_of(settlement.month)
    waiver = agreement.waivers.create(start_date=start, end_date=end, reason=reason, actor=actor)
    record(agreement.account, f"{waiver}.", actor=actor, reason=reason)
    settle_again(agreement, start, reason=_ground(waiver), actor=actor, today=today)
    return waiver


@transaction.atomic
def withdraw_waiver(waiver: Waiver, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    agreement = lock_agreement(waiver.agreement)
    if not agreement.waivers.filter(pk=waiver.pk, withdrawn=False).update(withdrawn=True):
        raise Refusal("That waiver has been withdrawn already.")
    record(agreement.account, f"{waiver}: withdrawn.", actor=actor, reason=reason)
    reason = f"{waiver} withdrawn: {reason}"
    settle_again(agreement, waiver.start_date, reason=reason, actor=actor, today=today)


def _ground(waiver: Waiver) -> str:
    return f"{waiver}: {waiver.reason}"


def _days_in_excess(settlement: Settlement) -> list[date]:
    terms = terms_for_month(settlement.edition.tariff.book, settlement.month)
    return days_in_excess(terms.balancing, settlement.facts.month)
