"""The on-time credits that members have earned, beside those that they have been given."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F

from billing.models import IncomePlan, IncomePlanMonth
from billing.queries.arrangements import TOWARD_INSTALMENTS, standing_postings
from billing.rules.chart import Kind
from billing.rules.income_plans import END_OF_TIME, Moment, Month, Movement, credits_earned
from common.money import NO_MONEY

# Deferring an undercharge changes when it is asked for, not what is owed.
_NOT_IN_THE_BALANCE = (Kind.ON_TIME_CREDIT, Kind.DEFERRAL, Kind.INSTALMENT)


class WrongCredit(NamedTuple):
    month: IncomePlanMonth
    earned: Movement | None


class _History(NamedTuple):
    movements: list[Movement]
    payments: list[Movement]


def wrong_credits(account_ids: Collection[int]) -> Iterator[WrongCredit]:
    """Months whose posted credit is not what the account's history earns."""
    months = IncomePlanMonth.objects.filter(plan__account__among=account_ids)
    by_plan: dict[IncomePlan, list[IncomePlanMonth]] = defaultdict(list)
    for month in months.select_related("plan", "credit").order_by("plan", "date", "position"):
        by_plan[month.plan].append(month)
    if not by_plan:
        return
    billed = {each.bill_id: _as_month(each).billed for group in by_plan.values() for each in group}
    histories = _histories({plan.account_id for plan in by_plan}, billed)
    for plan, group in by_plan.items():
        movements, payments = histories[plan.account_id]
        joined = Moment(plan.start_date, plan.start_position)
        left = Moment(plan.end_date, plan.end_position or 0) if plan.end_date else END_OF_TIME
        earned = credits_earned(
            [_as_month(each) for each in group if each.instalment],
            sorted(each for each in payments if joined < each.at <= left),
            movements,
        )
        movements += earned.values()
        for month in group:
            due = earned.get(month.pk)
            if _amount(due) != (month.credit.amount if month.credit else NO_MONEY):
                yield WrongCredit(month, due)


def _histories(account_ids: Collection[int], billed: dict[int, Moment]) -> dict[int, _History]:
    """A corrected bill takes the place in history of the one that it replaces."""
    rows = (
        standing_postings()
        .filter(account__among=account_ids)
        .exclude(kind__in=_NOT_IN_THE_BALANCE)
        .annotate(is_toward=TOWARD_INSTALMENTS, priced_on=F("bill__priced_on"))
        .values_list("account", "pk", "date", "amount", "is_toward", "bill", "priced_on")
    )
    histories: dict[int, _History] = defaultdict(lambda: _History([], []))
    for account, key, day, amount, is_toward, bill, priced_on in rows:
        movement = Movement(billed.get(bill) or Moment(priced_on or day, key), amount)
        histories[account].movements.append(movement)
        if is_toward:
            histories[account].payments.append(movement)
    return histories


def _as_month(month: IncomePlanMonth) -> Month:
    billed = Moment(month.date, month.position)
    return Month(month.pk, billed, month.instalment, month.charges, month.arrears_credit)


def _amount(credit: Movement | None) -> Decimal:
    return credit.amount if credit else NO_MONEY
