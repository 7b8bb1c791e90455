"""Where an account stands under its plan, and which sums may not be demanded of it."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from accounts.models import Account
from accounts.rules.premises import Gas
from billing.models import (
    Dispute,
    IncomePlan,
    IncomePlanMonth,
    Payment,
    PaymentPlan,
    PlanStep,
    Pledge,
    Posting,
    SpecialReconnection,
)
from billing.queries.balances import sum_for_each
from billing.rules.chart import Kind
from common.db.expressions import money
from common.money import NO_MONEY
from tariffs.book import version_on
from tariffs.book.plans import StandardPlan

_IS_HEAP = Q(code=Pledge.Programme.HEAP) | Q(payment__pledge__programme=Pledge.Programme.HEAP)
TOWARD_INSTALMENTS = Q(kind=Kind.PAYMENT) & ~_IS_HEAP
"""HEAP money goes to an income plan's arrears instead."""


class Arrangement(NamedTuple):
    name: str
    behind: Decimal
    """What is past due under it. Zero means that it is kept."""


def arrangement_of(account: Account, day: date) -> Arrangement | None:
    """One in default stays in force, so that paying `behind` cures it."""
    return arrangements_of([account.pk], day).get(account.pk)


def arrangements_of(account_ids: Collection[int], day: date) -> dict[int, Arrangement]:
    """Of those that have one. An income plan comes before a payment plan."""
    arrangements = _plan_standings(account_ids, day)
    if members := list(income_plans_on(day).filter(account__among=account_ids).order_by("-pk")):
        missed = _instalments_behind(members, due_before=day, today=day)
        for member in members:
            behind = max(missed[member.pk] - member.may_wait(day), NO_MONEY)
            arrangements[member.account_id] = Arrangement(member.name, behind)
    return arrangements


def excused_from_late_charges(account_ids: Collection[int], day: date) -> set[int]:
    members = income_plans_on(day).filter(account__among=account_ids)
    kept = {key for key, plan in _plan_standings(account_ids, day).items() if not plan.behind}
    return kept | set(members.values_list("account", flat=True))


def is_on_income_plan(account: Account, day: date) -> bool:
    return income_plans_on(day).filter(account=account).exists()


def sums_set_aside(account: Account, day: date) -> list[tuple[str, Decimal]]:
    return sums_set_aside_by_account([account.pk], day)[account.pk]


def sums_set_aside_by_account(
    account_ids: Collection[int], day: date
) -> dict[int, list[tuple[str, Decimal]]]:
    made = Q(account__among=account_ids, date__lte=day)
    unresolved = Q(resolved_date=None) | Q(resolved_date__gt=day)
    promised = Q(closed_date=None) | Q(closed_date__gt=day, status=Pledge.Status.LAPSED)
    sums = defaultdict(list)
    for dispute in Dispute.objects.filter(made, unresolved).order_by("pk"):
        sums[dispute.account_id].append((f"In dispute since {dispute.date}", dispute.amount))
    for pledge in Pledge.objects.filter(made, promised, last_date__gte=day).order_by("pk"):
        name = f"Pledged by {pledge.agency} until {pledge.last_date}"
        sums[pledge.account_id].append((name, pledge.amount))
    return sums


def unmatched_payments() -> QuerySet[Payment]:
    """Those that stand, and have paid no pledge."""
    return Payment.objects.filter(pledge=None, posting__reversal=None)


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


def _plan_standings(account_ids: Collection[int], day: date) -> dict[int, Arrangement]:
    """Of those that have a payment plan, which most do not."""
    if not PaymentPlan.objects.filter(account__among=account_ids).exists():
        return {}
    in_force = payment_plans_on(day).filter(account__among=account_ids)
    plans = list(_with_may_wait(in_force, day).values_list("account", "name", "may_wait"))
    overdue = _overdue_on([key for key, _, _ in plans], day)
    return {
        key: Arrangement(name, max(overdue[key] - may_wait, NO_MONEY))
        for key, name, may_wait in plans
    }


def _overdue_on(account_ids: Collection[int], day: date) -> dict[int, Decimal]:
    """Regulated debt past due, by the dates of payments and not by when they were entered."""
    fell_due = Q(amount__gt=0, due_date__lt=day)
    # A credit that is part of a bill, such as budget levelling, counts when that bill does.
    credited = Q(amount__lt=0) & (Q(bill=None, date__lte=day) | Q(bill__due_date__lt=day))
    totals = (
        standing_postings()
        .filter(account__among=account_ids)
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


def instalments_behind(member: IncomePlan, *, due_before: date, today: date) -> Decimal:
    """Never more than the account has past due."""
    return _instalments_behind([member], due_before=due_before, today=today)[member.pk]


def _instalments_behind(
    members: Collection[IncomePlan], *, due_before: date, today: date
) -> dict[int, Decimal]:
    plans = IncomePlan.objects.filter(pk__in=[member.pk for member in members])
    missed = with_unpaid_instalments(plans, paid_by=today, due_before=due_before)
    overdue = _overdue_on([member.account_id for member in members], today)
    return {
        key: max(min(unpaid, overdue[account]), NO_MONEY)
        for key, account, unpaid in missed.values_list("pk", "account", "unpaid")
    }


def with_unpaid_instalments(
    members: QuerySet[IncomePlan], *, paid_by: date, due_before: date = date.max
) -> QuerySet[Any]:
    """Adds `unpaid`, which is negative for one who has paid ahead."""
    months = IncomePlanMonth.objects.filter(due_date__lt=due_before)
    joined = OuterRef("start_date")
    payments = standing_postings().filter(
        TOWARD_INSTALMENTS,
        Q(date__gt=joined) | Q(date=joined, pk__gt=OuterRef("start_position")),
        date__lte=paid_by,
    )
    paid = sum_for_each(payments, "amount", "account__income_plans")
    return members.annotate(unpaid=money(sum_for_each(months, "instalment", "plan") + paid))


def open_plan(account: Account) -> PaymentPlan | IncomePlan | None:
    return (
        account.income_plans.filter(end_date=None).first()
        or account.payment_plans.filter(end_date=None).first()
    )


def standard_plans(account: Account, day: date) -> dict[str, StandardPlan]:
    terms = version_on(account.utility.book.payment_plans, day)
    if terms is None or account.customer_class not in terms.classes:
        return {}
    return {code: e for code, e in terms.standard.items() if not e.winter or day in e.winter}


def billed_debt(account: Account) -> Decimal:
    """Regulated charges that a bill has asked for, whether or not they are due yet."""
    debts = account.postings.filter(open_amount__gt=0, regulated=True).exclude(due_date=None)
    total: Decimal = debts.aggregate(sum=Sum("open_amount", default=0))["sum"]
    return total


def paid_off_plans(account_ids: Collection[int], day: date) -> list[PaymentPlan]:
    """Those whose account owes nothing, or is up to date after the last instalment."""
    debts = Posting.objects.exclude(open_amount=0)
    plans = list(
        _with_may_wait(PaymentPlan.objects.filter(account__among=account_ids, end_date=None), day)
        .annotate(balance=sum_for_each(debts, "open_amount", "account__payment_plans"))
        .annotate(gas=F("account__premises__gas"), fee_paid=F("reconnection__fee_paid"))
    )
    overdue = _overdue_on([plan.account_id for plan in plans if not plan.may_wait], day)

    def is_paid_off(plan: Any) -> bool:
        # Money for a reconnection charge that is yet to be posted has paid none of the debt.
        earmarked = plan.fee_paid if plan.fee_paid and plan.gas != Gas.ON else NO_MONEY
        return plan.balance + earmarked <= 0 or not (plan.may_wait or overdue[plan.account_id])

    return [plan for plan in plans if is_paid_off(plan)]


def _with_may_wait(plans: QuerySet[PaymentPlan], day: date) -> QuerySet[Any]:
    steps = PlanStep.objects.filter(plan=OuterRef("pk"), due_date__lt=day).order_by("-pk")
    return plans.annotate(may_wait=Coalesce(Subquery(steps.values("held_back")[:1]), F("arrears")))


def _in_force(day: date) -> Q:
    not_ended = Q(end_date=None) | Q(end_date__gt=day)
    not_closed = Q(account__end_date=None) | Q(account__end_date__gt=day)
    return Q(start_date__lte=day) & not_ended & not_closed
