"""Enrolling in the income plan, staying on it, and leaving it."""

from decimal import Decimal

from django import forms

from accounts.admin.base import AccountJob
from accounts.models import Account
from billing.admin.plan_jobs import GROUP, EndPlan, budget_amount_field
from billing.models import IncomePlan
from billing.operations import income_plans
from billing.queries.arrangements import open_plan
from common.money import format_money
from common.staff import fields
from tariffs.book import version_on


class _HouseholdFields(forms.Form):
    size = forms.IntegerField(
        label="People in the household", min_value=1, max_value=income_plans.LARGEST_HOUSEHOLD
    )
    monthly_income = fields.amount("The household's monthly income", min_value=0)


class Enrol(_HouseholdFields, AccountJob[Account]):
    title = "Enrol in the income plan"
    is_confidential = True
    permission = "billing.add_incomeplan"
    group = GROUP
    explanation = "It takes the place of any payment plan, and of budget billing."

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        terms = version_on(target.utility.book.income_plan, target.utility.today())
        is_member = isinstance(open_plan(target), IncomePlan)
        return terms is not None and target.customer_class in terms.classes and not is_member

    def perform(self, size: int, monthly_income: Decimal) -> str:
        household = income_plans.Household(size, monthly_income)
        member = income_plans.enrol(self.account, household, actor=self.actor, today=self.today)
        return f"On {member.name} at {format_money(member.instalment)} a month."


class _MemberJob(AccountJob[IncomePlan]):
    permission = "billing.change_incomeplan"

    @classmethod
    def applies_to(cls, target: IncomePlan) -> bool:
        return not (target.end_date or target.graduate_until)


class VerifyIncome(_HouseholdFields, _MemberJob):
    title = "Verify income"
    permission = "billing.add_incomeplan"
    is_confidential = True
    explanation = "A household that now earns too much may graduate instead."

    def perform(self, size: int, monthly_income: Decimal) -> str:
        household = income_plans.Household(size, monthly_income)
        income_plans.verify_income(self.target, household, actor=self.actor, today=self.today)
        return f"Verified. The instalment is {format_money(self.target.instalment)}."


class Graduate(_MemberJob):
    title = "Graduate"
    is_confidential = True
    explanation = "A graduate pays the mean of the instalment and the budget amount."

    budget_amount = budget_amount_field("Forecast if blank.")

    def perform(self, budget_amount: Decimal | None) -> str:
        member = self.target
        income_plans.graduate(
            member, budget_amount=budget_amount, actor=self.actor, today=self.today
        )
        return f"On {member.name} at {format_money(member.instalment)} a month."


class EndMembership(EndPlan):
    permission = "billing.change_incomeplan"
