from collections.abc import Collection
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.operations.records import lock_account, record, record_each
from billing.models import BudgetPlan
from billing.operations.charges import post_charge
from billing.queries import offers
from billing.queries.arrangements import is_on_income_plan
from billing.queries.facts import load_facts
from billing.rules import budget
from billing.rules.chart import GL, Entry, Kind
from billing.rules.facts import Facts
from common.db.bulk import update_rows
from common.money import NO_MONEY, format_money, to_money
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any


def suggested_amount(account: Account, today: date) -> Decimal:
    (facts,) = load_facts([account.pk])
    return _level(facts, today, NO_MONEY, budget.BILLS_IN_A_YEAR)


@transaction.atomic
def join_budget(
    account: Account, *, actor: str, today: date, amount: Decimal | None = None
) -> BudgetPlan:
    account = lock_account(account)
    if account.end_date or not account.spans.exists():
        raise Refusal("Budget billing is for accounts that are in service.")
    if is_on_income_plan(account, today):
        raise Refusal(
            f"Account {account.number} pays by its income, so its bills are level already."
        )
    if offers.open_budget(account):
        raise Refusal(f"Account {account.number} is on budget billing already.")
    amount = suggested_amount(account, today) if amount is None else to_money(amount, "The amount")
    if amount <= 0:
        raise Refusal("The monthly amount must be more than zero.")
    record(account, f"Joined budget billing at {format_money(amount)} a month.", actor=actor)
    return BudgetPlan.objects.create(
        account=account,
        start_date=today,
        amount=amount,
        variance=NO_MONEY,
        bills_left=budget.BILLS_IN_A_YEAR,
        review_date=add_months(today, budget.MONTHS_BETWEEN_REVIEWS),
    )


@transaction.atomic
def leave_budget(account: Account, *, actor: str, today: date) -> None:
    """The variance is settled on the next bill."""
    account = lock_account(account)
    plan = offers.open_budget(account)
    if plan is None:
        raise Refusal(f"Account {account.number} is not on budget billing.")
    variance, plan.variance, plan.end_date = plan.variance, NO_MONEY, today
    plan.save(update_fields=["variance", "end_date"])
    if variance:
        entries = [Entry(GL.BUDGET_DEFERRED, variance)]
        description = "Budget billing: settled on leaving"
        post_charge(account, Kind.BUDGET, description, entries, today=today, actor=actor)
    record(account, "Left budget billing.", actor=actor)


@transaction.atomic
def join_budget_online(account: Account, *, shown: Decimal, actor: str, today: date) -> BudgetPlan:
    """At the forecast, which must be the amount that the customer was shown."""
    account = lock_account(account)
    refuse_if_any(offers.reasons_against_budget(account, today))
    if shown != offers.budget_offer(account, today):
        raise Refusal(_("The monthly amount has changed. Please look at it again."))
    return join_budget(account, amount=shown, actor=actor, today=today)


@transaction.atomic
def leave_budget_online(account: Account, *, actor: str, today: date) -> None:
    account = lock_account(account)
    refuse_if_any(offers.reasons_against_leaving_budget(account))
    leave_budget(account, actor=actor, today=today)


def review_amounts(account_ids: Collection[int], *, actor: str, today: date) -> int:
    """Of the plans that are due a review. The caller holds the locks."""
    due = BudgetPlan.objects.filter(
        account__among=account_ids, end_date=None, review_date__lte=today
    )
    plans = {plan.account_id: plan for plan in due}
    reviews = [(each.key, _review(plans[each.key], each, today)) for each in load_facts(plans)]
    next_review = add_months(today, budget.MONTHS_BETWEEN_REVIEWS)
    rows = [(plan.amount, next_review, plan.pk) for plan in plans.values()]
    update_rows(BudgetPlan, ("amount", "review_date"), rows)
    record_each(reviews, actor=actor)
    return len(plans)


def _review(plan: BudgetPlan, facts: Facts, today: date) -> str:
    """Sets the plan's amount, and says what became of it."""
    before = plan.amount
    try:
        level = _level(facts, today, plan.variance, plan.bills_left)
    except Refusal as refusal:
        verdict = f"kept at {format_money(before)}. {' '.join(refusal.reasons)}"
    else:
        new_year = plan.bills_left == budget.BILLS_IN_A_YEAR
        plan.amount = budget.reviewed_amount(before, level, new_year=new_year)
        verdict = f"was {format_money(before)}, is {format_money(plan.amount)}."
    return f"Reviewed the budget amount: {verdict}"


def _level(facts: Facts, today: date, variance: Decimal, bills: int) -> Decimal:
    return budget.level_amount(budget.forecast(facts, today, bills), variance, bills)
