"""Agreeing and ending payment plans."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.documents import arrangements as words
from billing.models import IncomePlan, PaymentPlan
from billing.operations.budget import join_budget
from billing.operations.notices import send_notice
from billing.operations.standing import announce, close_plan
from billing.queries.arrangements import billed_debt, open_plan, standard_plans
from billing.queries.offers import open_budget, plan_offers, reasons_against_plan
from billing.rules.plans import MOST_INSTALMENTS, last_day_of
from common.money import format_money
from common.refusals import Refusal, refuse_if_any, require_reason
from tariffs.book.plans import StandardPlan


class PlanChoice(NamedTuple):
    code: str = ""
    """A standard plan's name in the book. Empty for a custom plan."""
    instalments: int | None = None
    """For a custom plan."""
    budget_amount: Decimal | None = None
    """For a plan with budget billing, in place of the forecast."""


@transaction.atomic
def start_plan(account: Account, choice: PlanChoice, *, actor: str, today: date) -> PaymentPlan:
    """Puts on it all regulated charges that have been billed and are unpaid."""
    account = lock_account(account)
    require_in_service(account, today)
    if current := open_plan(account):
        raise Refusal(f"Account {account.number} is on {current}. End that first.")
    if not (arrears := billed_debt(account)):
        raise Refusal(f"Account {account.number} has no billed debt to put on a plan.")
    plan = put_on_plan(account, choice, arrears, actor=actor, today=today)
    announce(account, actor=actor, today=today)
    return plan


@transaction.atomic
def start_plan_online(
    account: Account, code: str, *, shown: Decimal, actor: str, today: date
) -> PaymentPlan:
    """A standard plan, for the debt that the customer was shown."""
    account = lock_account(account)
    refuse_if_any(reasons_against_plan(account, today))
    if shown != billed_debt(account):
        raise Refusal(_("What you owe has changed. Please look at the figures again."))
    if code not in {each.code for each in plan_offers(account, shown, today)}:
        raise Refusal(_("That plan is not open to you. Please choose another."))
    return start_plan(account, PlanChoice(code), actor=actor, today=today)


@transaction.atomic
def end_plan(plan: PaymentPlan | IncomePlan, *, reason: str, actor: str, today: date) -> None:
    """What it held back is past due again."""
    require_reason(reason)
    account = lock_account(plan.account)
    plan.refresh_from_db()
    if plan.end_date:
        raise Refusal(f"{plan} ended on {plan.end_date}.")
    close_plan(plan, reason, actor=actor, today=today)
    send_notice(account, *words.plan_ended(plan), today=today)
    announce(account, actor=actor, today=today)


def put_on_plan(
    account: Account, choice: PlanChoice, arrears: Decimal, *, actor: str, today: date
) -> PaymentPlan:
    """The caller holds the account's lock, and announces the change."""
    terms = _terms(account, choice, today)
    plan = PaymentPlan.objects.create(
        account=account,
        code=choice.code,
        name=terms.title,
        start_date=today,
        arrears=arrears,
        held_back=arrears,
        instalments_left=terms.instalments,
        winter_until=last_day_of(terms.winter, today) if terms.winter else None,
        winter_divisor=terms.winter.divisor if terms.winter else None,
    )
    budget = open_budget(account)
    if terms.budget and budget is None:
        budget = join_budget(account, amount=choice.budget_amount, actor=actor, today=today)
    record(account, f"Put {format_money(arrears)} on a plan: {plan.name}.", actor=actor)
    letter = words.plan_agreed(plan, budget.amount if budget else None)
    send_notice(account, *letter, today=today, amount=arrears)
    return plan


def require_in_service(account: Account, today: date) -> None:
    if (account.end_date and account.end_date <= today) or not account.spans.exists():
        raise Refusal("A plan is for an account that is open and gets bills.")


def _terms(account: Account, choice: PlanChoice, today: date) -> StandardPlan:
    if not choice.code:
        if not (choice.instalments and 1 <= choice.instalments <= MOST_INSTALMENTS):
            raise Refusal(f"A custom plan needs from 1 to {MOST_INSTALMENTS} instalments.")
        return StandardPlan(title="Custom plan", instalments=choice.instalments)
    offered = standard_plans(account, today)
    if choice.code not in offered:
        others = "".join(f"{code}, " for code in offered)
        raise Refusal(
            f"Plan {choice.code!r} is not open to this account on {today}. "
            f"It may have: {others}a custom plan."
        )
    if choice.instalments:
        raise Refusal("Only a custom plan takes a number of instalments.")
    return offered[choice.code]
