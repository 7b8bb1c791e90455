"""Starting and ending payment plans."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms

from accounts.admin.base import AccountJob
from accounts.models import Account
from billing.models import IncomePlan, Payment, PaymentPlan
from billing.operations import plans
from billing.operations.reconnect_order import offer_to, use_reconnect_order
from billing.queries.arrangements import billed_debt, open_plan, standard_plans
from billing.rules.plans import MOST_INSTALMENTS
from common.money import format_money
from common.refusals import Refusal
from common.staff import fields
from common.staff.sections import Details, Notice, Section, money
from tariffs.book import version_on

GROUP = "Ways to pay"


def budget_amount_field(help_text: str) -> forms.DecimalField:
    return fields.amount("Monthly budget amount", required=False, help_text=help_text)


class _PlanJob(AccountJob[Account]):
    group = GROUP
    permission = "billing.add_paymentplan"

    code = forms.ChoiceField(label="Plan", required=False)
    instalments = forms.IntegerField(
        required=False, min_value=1, max_value=MOST_INSTALMENTS, help_text="For a custom plan."
    )
    budget_amount = budget_amount_field("For a plan with budget billing. Forecast if blank.")

    def prepare(self) -> None:
        offered = standard_plans(self.account, self.today)
        self.offer("code", [*((code, e.title) for code, e in offered.items()), ("", "Custom plan")])
        self.initial = {"code": next(iter(offered), "")}


class StartPlan(_PlanJob):
    title = "Make a plan"
    explanation = "The first instalment is on the next bill. The customer is sent the terms."

    @classmethod
    def obstacles(cls, target: Account) -> list[str]:
        has_stopped = target.end_date and target.end_date <= target.utility.today()
        reasons = [f"Service stopped on {target.end_date}."] if has_stopped else []
        if plan := open_plan(target):
            reasons.append(f"The account is on {plan.name}. End that first.")
        if not billed_debt(target):
            reasons.append("There is no billed debt to put on a plan.")
        return reasons

    def sections(self) -> Iterator[Section]:
        yield Notice(f"The plan would cover {format_money(billed_debt(self.account))}.")

    def perform(self, **choice: Any) -> str:
        plan = plans.start_plan(
            self.account, plans.PlanChoice(**choice), actor=self.actor, today=self.today
        )
        return f"{plan.name}: {format_money(plan.arrears)} is on the plan."


class UseReconnectOrder(_PlanJob):
    title = "Use the reconnect order"
    explanation = "Takes the order's payment today, and puts the rest of the debt on a plan."
    field_order = ["amount", "method", "reference"]

    amount = fields.amount("Amount received")
    method = forms.ChoiceField(choices=Payment.Method.choices)
    reference = fields.text("Reference", 64, help_text="The check's or the receipt's number.")

    @classmethod
    def applies_to(cls, target: Account) -> bool:
        order = version_on(target.utility.book.reconnect_orders, target.utility.today())
        return order is not None and target.customer_class in order.classes

    def sections(self) -> Iterator[Section]:
        try:
            offer = offer_to(self.account, self.today)
        except Refusal as refusal:
            yield Notice(str(refusal), "warning")
            return
        yield Details(
            offer.order.title,
            {
                "To pay today": money(offer.payment),
                "Of that, toward the reconnection charge": money(offer.toward_fee or None),
                "Left for later bills": money(offer.rest),
            },
        )

    def perform(self, amount: Decimal, method: str, reference: str, **choice: Any) -> str:
        use = use_reconnect_order(
            self.account,
            plans.PlanChoice(**choice),
            amount=amount,
            reference=reference,
            method=method,
            actor=self.actor,
            today=self.today,
        )
        rest = f" {format_money(use.plan.arrears)} is on the plan." if use.plan else ""
        return f"Took {format_money(amount)}.{rest}"


class EndPlan(AccountJob[PaymentPlan | IncomePlan]):
    title = "End the plan"
    is_confidential = True
    permission = "billing.change_paymentplan"
    explanation = "The whole debt is payable again, and the customer is told so."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: PaymentPlan | IncomePlan) -> bool:
        return target.end_date is None

    def perform(self, reason: str) -> str:
        plans.end_plan(self.target, reason=reason, actor=self.actor, today=self.today)
        return "The plan has ended."
