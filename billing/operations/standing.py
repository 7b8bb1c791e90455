"""What follows by itself when money moves: on-time credits, and the end of a plan paid off."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import F

from accounts.models import Account
from accounts.operations.records import record
from billing.models import IncomePlan, IncomePlanMonth, Payment, PaymentPlan, Pledge, Posting
from billing.operations.ledger import Ledger
from billing.queries.arrangements import paid_off_plans, unmatched_payments
from billing.queries.income_plans import wrong_credits
from billing.rules.chart import GL, Entry, Kind
from billing.signals import standing_changed
from common.db.bulk import update_rows
from common.money import format_money


def announce(account: Account, *, actor: str, today: date) -> None:
    standing_changed.send(Account, account_ids={account.pk}, today=today, actor=actor)


def follow_the_money(*, account_ids: Collection[int], today: date, actor: str, **_: Any) -> None:
    """Receives `standing_changed`. It sends that again only if it has changed something."""
    settle_credits(account_ids, today=today, actor=actor)
    end_paid_off_plans(account_ids, today=today, actor=actor)


def settle_credits(account_ids: Collection[int], *, today: date, actor: str) -> None:
    """Posts what has been earned and takes back what has not. The caller holds the locks."""
    if not (wrong := list(wrong_credits(account_ids))):
        return
    ledger = Ledger({each.month.plan.account_id for each in wrong}, today=today, actor=actor)
    stale = Posting.objects.filter(pk__in=[m.credit_id for m, _ in wrong if m.credit_id])
    ledger.reverse_all(stale)
    posted = {
        month.pk: ledger.post(
            month.plan.account_id,
            Kind.ON_TIME_CREDIT,
            f"On-time credit for the bill of {month.date}",
            [Entry(GL.INCOME_PLAN_CREDITS, earned.amount)],
            day=earned.at.date,
        )
        for month, earned in wrong
        if earned
    }
    ledger.save()
    links = [(posted[month.pk].id if earned else None, month.pk) for month, earned in wrong]
    update_rows(IncomePlanMonth, ["credit_id"], links)
    ledger.announce()


def end_paid_off_plans(account_ids: Collection[int], *, today: date, actor: str) -> int:
    """The caller holds the locks."""
    plans = paid_off_plans(account_ids, today)
    for plan in plans:
        plan.paid_off = True
        close_plan(plan, "Paid off.", actor=actor, today=today)
    if plans:
        ended = {plan.account_id for plan in plans}
        standing_changed.send(PaymentPlan, account_ids=ended, today=today, actor=actor)
    return len(plans)


def close_plan(plan: PaymentPlan | IncomePlan, why: str, *, actor: str, today: date) -> None:
    plan.end_date, plan.ending = max(today, plan.start_date), why
    if isinstance(plan, IncomePlan):
        plan.end_position = last_position(plan.account)
    plan.save()
    record(plan.account, f"{plan} ended.", actor=actor, reason=why)


def last_position(account: Account) -> int:
    return account.postings.order_by("pk").values_list("pk", flat=True).last() or 0


def close_pledge(pledge: Pledge, payment: Payment, *, actor: str) -> None:
    pledge.status, pledge.closed_date, pledge.payment = Pledge.Status.PAID, payment.date, payment
    pledge.save()
    record(pledge.account, f"{pledge} was paid: {format_money(payment.amount)}.", actor=actor)


def close_pledges_now_paid(account_ids: Collection[int], *, actor: str) -> None:
    """A payment with a pledge's reference and amount is the agency's, however it came in.

    Call it before the payment is announced, or for a moment its sum would count twice.
    """
    waiting = Pledge.objects.filter(account__among=account_ids).exclude(status=Pledge.Status.PAID)
    paid = waiting.filter(
        account__payments__reference=F("reference"), account__payments__amount=F("amount")
    )
    for pledge in paid:
        alike = unmatched_payments().filter(account=pledge.account_id, reference=pledge.reference)
        if payment := alike.first():
            close_pledge(pledge, payment, actor=actor)


def undo_what_it_paid(payment: Payment, *, actor: str) -> None:
    """A reversed payment's pledge is promised again, and a plan that it finished is back."""
    account = payment.account
    Pledge.objects.filter(payment=payment).update(
        status=Pledge.Status.PROMISED, closed_date=None, payment=None
    )
    plan = account.payment_plans.order_by("pk").last()
    if not (plan and plan.paid_off and plan.end_date and payment.date <= plan.end_date):
        return
    if not account.income_plans.filter(start_date__gte=plan.end_date).exists():
        plan.end_date, plan.ending, plan.paid_off = None, "", False
        plan.save()
        record(account, f"{plan} is in force again: {payment} was reversed.", actor=actor)
