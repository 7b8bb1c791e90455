"""Joining an income plan, staying on it and graduating from it."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.records import lock_account, record
from billing.documents import arrangements as words
from billing.models import IncomeCheck, IncomePlan
from billing.operations.budget import leave_budget, suggested_amount
from billing.operations.notices import send_notice
from billing.operations.plans import require_in_service
from billing.operations.standing import announce, close_plan, last_position
from billing.queries.arrangements import instalments_behind, open_plan
from billing.queries.balances import balance_of
from billing.queries.offers import open_budget
from billing.rules import income_plans as rules
from common.money import NO_MONEY, format_money, round_money, to_money
from common.periods import add_months
from common.refusals import Refusal
from tariffs.book import version_on
from tariffs.book.plans import IncomePlanTerms

LARGEST_HOUSEHOLD = 50


class Household(NamedTuple):
    size: int
    monthly_income: Decimal


@transaction.atomic
def enrol(account: Account, household: Household, *, actor: str, today: date) -> IncomePlan:
    """It takes the place of a payment plan and of budget billing."""
    account = lock_account(account)
    require_in_service(account, today)
    terms = _terms(account, today)
    if isinstance(current := open_plan(account), IncomePlan):
        raise Refusal(f"Account {account.number} is on {current.name} already.")
    check = _check_income(account, terms, household, actor=actor, today=today)
    if current:
        close_plan(current, f"Joined {terms.title}.", actor=actor, today=today)
    if open_budget(account):
        leave_budget(account, actor=actor, today=today)
    member = IncomePlan(
        account=account,
        name=terms.title,
        start_date=today,
        start_position=last_position(account),
        instalment=rules.instalment_for(terms, household.monthly_income),
        anniversary=add_months(today, rules.MONTHS_IN_A_YEAR),
        verify_by=add_months(today, terms.verify_months),
    )
    _set_arrears(member, terms.arrears_divisor)
    _confirm(member, f"Joined {member.name}", check, actor=actor, today=today)
    return member


@transaction.atomic
def verify_income(member: IncomePlan, household: Household, *, actor: str, today: date) -> None:
    """The new instalment starts with the next bill."""
    terms = _lock_member(member, today)
    check = _check_income(member.account, terms, household, actor=actor, today=today)
    member.instalment = rules.instalment_for(terms, household.monthly_income)
    member.verify_by, member.verify_reminded = add_months(today, terms.verify_months), None
    _confirm(member, f"Verified income for {member.name}", check, actor=actor, today=today)


@transaction.atomic
def graduate(
    member: IncomePlan, *, actor: str, today: date, budget_amount: Decimal | None = None
) -> None:
    """For one who earns too much to stay, or chooses to leave."""
    terms = _lock_member(member, today)
    if terms.graduates is None:
        raise Refusal(f"{terms.title} has no plan for graduates.")
    if missed := instalments_behind(member, due_before=today, today=today):
        raise Refusal(f"Missed instalments of {format_money(missed)} must be paid first.")
    if budget_amount is None:
        budget_amount = suggested_amount(member.account, today)
    elif to_money(budget_amount, "The budget amount") <= 0:
        raise Refusal("The budget amount must be more than zero.")
    member.name = terms.graduates.title
    member.instalment = rules.graduate_instalment(member.instalment, budget_amount)
    member.graduate_until = add_months(today, terms.graduates.months)
    _set_arrears(member, terms.graduates.arrears_divisor)
    _confirm(member, f"Moved to {member.name}", None, actor=actor, today=today)


def _terms(account: Account, today: date) -> IncomePlanTerms:
    terms = version_on(account.utility.book.income_plan, today)
    if terms is None:
        raise Refusal(f"The book of {account.utility} has no income plan on {today}.")
    if account.customer_class not in terms.classes:
        raise Refusal(f"{terms.title} is only for {' or '.join(terms.classes)} accounts.")
    return terms


def _lock_member(member: IncomePlan, today: date) -> IncomePlanTerms:
    account = lock_account(member.account)
    member.refresh_from_db()
    member.account = account
    if member.end_date:
        raise Refusal(f"{member} ended on {member.end_date}.")
    if member.graduate_until:
        raise Refusal("This member has graduated. To go back, end the plan and enrol again.")
    require_in_service(account, today)
    return _terms(account, today)


def _check_income(
    account: Account, terms: IncomePlanTerms, household: Household, *, actor: str, today: date
) -> IncomeCheck:
    size, income = household.size, to_money(household.monthly_income, "The income")
    if not 1 <= size <= LARGEST_HOUSEHOLD:
        raise Refusal(f"A household has from 1 to {LARGEST_HOUSEHOLD} people, not {size}.")
    if income < 0:
        raise Refusal("Income cannot be negative.")
    guidelines = account.utility.poverty_guidelines.filter(effective_date__lte=today)
    if (guideline := guidelines.order_by("effective_date").last()) is None:
        raise Refusal(
            f"{account.utility} has no poverty guideline for {today}. "
            "Enter it under Poverty guidelines."
        )
    limit = rules.yearly_limit(terms, guideline.first_person, guideline.each_further_person, size)
    if (yearly := income * rules.MONTHS_IN_A_YEAR) > limit:
        raise Refusal(
            f"{format_money(yearly)} a year is above the {terms.title} limit of "
            f"{format_money(limit)} for a household of {size}."
        )
    return IncomeCheck(
        date=today, household_size=size, monthly_income=income, yearly_limit=limit, actor=actor
    )


def _set_arrears(member: IncomePlan, divisor: int) -> None:
    member.arrears = max(balance_of(member.account).total, NO_MONEY)
    member.arrears_credit = round_money(member.arrears / divisor)


def _confirm(
    member: IncomePlan, done: str, check: IncomeCheck | None, *, actor: str, today: date
) -> None:
    member.save()
    if check:
        check.plan = member
        check.save()
    record(member.account, f"{done}, at {format_money(member.instalment)} a month.", actor=actor)
    send_notice(member.account, *words.membership(member), today=today, amount=member.instalment)
    announce(member.account, actor=actor, today=today)
