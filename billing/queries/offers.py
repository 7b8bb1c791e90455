"""The ways to pay that a customer may take up alone, with their figures. Staff may do more."""

from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from accounts.models import Account
from accounts.queries import is_in_service
from accounts.rules.premises import Gas
from billing.documents.wording import day
from billing.models import BudgetPlan, PaymentPlan
from billing.queries.arrangements import billed_debt, is_on_income_plan, open_plan, standard_plans
from billing.queries.balances import live_bills
from billing.queries.facts import load_facts
from billing.rules import budget
from billing.rules.plans import last_day_of, next_instalment
from common.money import NO_MONEY, round_money
from common.periods import add_months
from common.refusals import Refusal
from tariffs.book import version_on
from tariffs.book.plans import StandardPlan

_MONTHS_AFTER_A_BROKEN_PLAN = 12


class PlanOffer(NamedTuple):
    code: str
    terms: StandardPlan
    toward_debt: Decimal
    """On the next bill."""
    next_bill: Decimal | None
    """All that it would ask for. An estimate unless there is a budget amount."""
    budget_amount: Decimal | None
    winter_until: date | None


def open_budget(account: Account) -> BudgetPlan | None:
    return account.budget_plans.filter(end_date=None).first()


def budget_offer(account: Account, today: date) -> Decimal | None:
    """The monthly amount, if one can be forecast."""
    cost = _forecast(account, today, budget.BILLS_IN_A_YEAR) or NO_MONEY
    return budget.level_amount(cost, NO_MONEY, budget.BILLS_IN_A_YEAR) or None


def reasons_against_budget(account: Account, today: date) -> list[str]:
    if not is_in_service(account):
        return [_("Budget billing is for accounts that are in service.")]
    if open_budget(account):
        return [_("You are on budget billing already.")]
    if is_on_income_plan(account, today):
        return [_("You pay by your income, so your bills are level already.")]
    if not account.is_residential:
        return [_("Only homes can join budget billing online. Call us to ask about it.")]
    if budget_offer(account, today) is None:
        return [_("We cannot work out a monthly amount for you yet. Call us to agree one.")]
    return []


def reasons_against_leaving_budget(account: Account) -> list[str]:
    if open_budget(account) is None:
        return [_("You are not on budget billing.")]
    if isinstance(plan := open_plan(account), PaymentPlan):
        offered = version_on(account.utility.book.payment_plans, plan.start_date)
        if offered and (terms := offered.standard.get(plan.code)) and terms.budget:
            return [_("Budget billing is part of your payment plan. Call us to change that.")]
    return []


def reasons_against_plan(account: Account, today: date) -> list[str]:
    """A plan in default stays in force, so nobody can swap it for a fresh one."""
    if not is_in_service(account):
        return [_("A payment plan is for an account that is in service. Call us to talk it over.")]
    if current := open_plan(account):
        return [_("You are on a plan already: %s. Call us if you cannot keep it.") % current.name]
    if not standard_plans(account, today):
        return [_("No plan is offered online for this account. Call us to talk it over.")]
    reasons = []
    if not billed_debt(account):
        reasons.append(_("You have no unpaid bills to put on a plan."))
    if account.premises.gas != Gas.ON:
        reasons.append(_("While your gas is off, please call us to make a plan."))
    since = add_months(today, -_MONTHS_AFTER_A_BROKEN_PLAN)
    broken = account.payment_plans.filter(paid_off=False, end_date__gt=since).order_by("end_date")
    if ended := broken.values_list("end_date", flat=True).last():
        text = _(
            "An earlier plan ended before it was paid off, so please call us to make another. "
            "You can join one online again from %s."
        )
        reasons.append(text % day(add_months(ended, _MONTHS_AFTER_A_BROKEN_PLAN)))
    return reasons


def plan_offers(account: Account, debt: Decimal, today: date) -> list[PlanOffer]:
    """One that needs a budget amount is left out if none can be forecast."""
    current, last_bill = open_budget(account), live_bills(account).last()
    next_bill_date = max(today, add_months(last_bill.date, 1)) if last_bill else today
    expected, offers = _forecast(account, today, 1), []
    for code, terms in standard_plans(account, today).items():
        level = current.amount if current else None
        if terms.budget and not current and (level := budget_offer(account, today)) is None:
            continue
        charges = expected if level is None else level
        until = last_day_of(terms.winter, today) if terms.winter else None
        if terms.winter and until and next_bill_date <= until:
            share = round_money(debt / terms.winter.divisor)
            whole = charges and round_money((debt + charges) / terms.winter.divisor)
        else:
            share = next_instalment(debt, terms.instalments)
            whole = charges and share + charges
        offers.append(PlanOffer(code, terms, share, whole or None, level, until))
    return offers


def _forecast(account: Account, today: date, bills: int) -> Decimal | None:
    with suppress(Refusal):
        (facts,) = load_facts([account.pk])
        return budget.forecast(facts, today, bills)
    return None
