"""Where an account stands under its plan, and which sums may not be demanded of it."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from accounts.models import Account
from billing.models import (
    IncomePlan,
    PaymentPlan,
    PlanStep,
    Pledge,
    Posting,
    SpecialReconnection,
)
from billing.rules.chart import Kind
from common.money import NO_MONEY


class Arrangement(NamedTuple):
    name: str
    behind: Decimal
    """What is past due under it. Zero means that it is kept."""


def arrangement_of(account: Account, day: date) -> Arrangement | None:
    """One in default stays in force, so that paying `behind` cures it."""
    if member := income_plans_on(day).filter(account=account).first():
        missed = missed_instalments(member, due_before=day, paid_by=day)
        if member.postponed_until and day <= member.postponed_until:
            missed -= member.postponed
        behind = min(missed, overdue_on([account.pk], day)[account.pk])
        return Arrangement(member.name, max(behind, NO_MONEY))
    return plan_standings([account.pk], day).get(account.pk)


def excused_from_late_charges(account_ids: Collection[int], day: date) -> set[int]:
    members = income_plans_on(day).filter(account__in=account_ids)
    kept = {key for key, plan in plan_standings(account_ids, day).items() if not plan.behind}
    return kept | set(members.values_list("account", flat=True))


def is_on_income_plan(account: Account, day: date) -> bool:
    return income_plans_on(day).filter(account=account).exists()


def sums_set_aside(account: Account, day: date) -> list[tuple[str, Decimal]]:
    disputes = account.disputes.filter(
        Q(resolved_date=None) | Q(resolved_date__gt=day), date__lte=day
    )
    pledges = account.pledges.filter(
        Q(closed_date=None) | Q(closed_date__gt=day, status=Pledge.Status.LAPSED),
        date__lte=day,
        last_date__gte=day,
    )
    return [(f"In dispute since {each.date}", each.amount) for each in disputes.order_by("pk")] + [
        (f"Pledged by {each.agency} until {each.last_date}", each.amount)
        for each in pledges.order_by("pk")
    ]


def reconnection_fee_limit(account: Account, *, since: date) -> Decimal | None:
    """The most of the fee that may be asked up front. The order's payment has included it."""
    use = special_reconnections().filter(account=account, date__gte=since).order_by("pk").last()
    return use.fee_limit if use else None


def special_reconnections() -> QuerySet[SpecialReconnection]:
    """One whose payment came back does not count."""
    return SpecialReconnection.objects.filter(payment__posting__reversal=None)


def income_plans_on(day: date) -> QuerySet[IncomePlan]:
    return IncomePlan.objects.filter(_in_force(day))


def payment_plans_on(day: date) -> QuerySet[PaymentPlan]:
    return PaymentPlan.objects.filter(_in_force(day))


def plan_standings(account_ids: Collection[int], day: date) -> dict[int, Arrangement]:
    """Of those that have a payment plan."""
    steps = PlanStep.objects.filter(plan=OuterRef("pk"), due_date__lt=day).order_by("-pk")
    plans = list(
        payment_plans_on(day)
        .filter(account__in=account_ids)
        .annotate(may_wait=Coalesce(Subquery(steps.values("held_back")[:1]), F("arrears")))
        .values_list("account", "name", "may_wait")
    )
    overdue = overdue_on([key for key, _, _ in plans], day)
    return {
        key: Arrangement(name, max(overdue[key] - may_wait, NO_MONEY))
        for key, name, may_wait in plans
    }


def overdue_on(account_ids: Collection[int], day: date) -> dict[int, Decimal]:
    """Regulated debt past due, by the dates of payments and not by when they were entered."""
    fell_due = Q(amount__gt=0, due_date__lt=day)
    # A credit that is part of a bill, such as budget levelling, counts when that bill does.
    credited = Q(amount__lt=0) & (Q(bill=None, date__lte=day) | Q(bill__due_date__lt=day))
    totals = (
        standing_postings()
        .filter(account__in=account_ids)
        .values_list("account")
        .annotate(
            net=Sum("amount", filter=fell_due | credited, default=0),
            unregulated=Sum("open_amount", filter=fell_due & Q(regulated=False), default=0),
        )
    )
    overdue = {key: max(net - unregulated, NO_MONEY) for key, net, unregulated in totals}
    return defaultdict(lambda: NO_MONEY, overdue)


def standing_postings() -> QuerySet[Posting]:
    """Without reversals and what they undid: a returned payment was never made."""
    return Posting.objects.filter(reverses=None, reversal=None)


def missed_instalments(member: IncomePlan, *, due_before: date, paid_by: date) -> Decimal:
    """Negative if the member has paid ahead."""
    months = member.months.filter(due_date__lt=due_before)
    asked: Decimal = months.aggregate(sum=Sum("instalment", default=0))["sum"]
    payments = instalment_payments().filter(
        Q(date__gt=member.start_date) | Q(date=member.start_date, pk__gt=member.start_position),
        account=member.account_id,
        date__lte=paid_by,
    )
    paid: Decimal = payments.aggregate(sum=Sum("amount", default=0))["sum"]
    return asked + paid


def instalment_payments() -> QuerySet[Posting]:
    """HEAP money is left out, since it goes to arrears."""
    return standing_postings().filter(kind=Kind.PAYMENT).exclude(code=Pledge.Programme.HEAP)


def _in_force(day: date) -> Q:
    not_ended = Q(end_date=None) | Q(end_date__gt=day)
    not_closed = Q(account__end_date=None) | Q(account__end_date__gt=day)
    return Q(start_date__lte=day) & not_ended & not_closed
