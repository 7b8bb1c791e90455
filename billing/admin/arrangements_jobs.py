"""Jobs that give an account another way to pay, or set a sum aside."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from accounts.admin.base import AccountJob
from accounts.models import Account
from billing.models import Dispute, IncomePlan, Payment, PaymentPlan, Pledge
from billing.operations import disputes, income_plans, plans, pledges
from billing.operations.reconnect_order import offer_to, use_reconnect_order
from billing.queries.arrangements import billed_debt, open_plan, standard_plans, unmatched_payments
from billing.rules.plans import MOST_INSTALMENTS
from common.money import format_money
from common.outcomes import Stored
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done, unchanged
from common.staff.sections import Details, Notice, Section, money
from tariffs.book import version_on

_GROUP = "Ways to pay"


def _budget_amount(help_text: str) -> forms.DecimalField:
    return fields.amount("Monthly budget amount", required=False, help_text=help_text)


class _PlanJob(AccountJob[Account]):
    group = _GROUP
    permission = "billing.add_paymentplan"

    code = forms.ChoiceField(label="Plan", required=False)
    instalments = forms.IntegerField(
        required=False, min_value=1, max_value=MOST_INSTALMENTS, help_text="For a custom plan."
    )
    budget_amount = _budget_amount("For a plan with budget billing. Forecast if blank.")

    def prepare(self) -> None:
        offered = standard_plans(self.account, self.today)
        self.offer("code", [*((code, e.title) for code, e in offered.items()), ("", "Custom plan")])
        self.initial = {"code": next(iter(offered), "")}


class StartPlan(_PlanJob):
    title = "Start a payment plan"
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


class _HouseholdFields(forms.Form):
    size = forms.IntegerField(
        label="People in the household", min_value=1, max_value=income_plans.LARGEST_HOUSEHOLD
    )
    monthly_income = fields.amount("The household's monthly income", min_value=0)


class Enrol(_HouseholdFields, AccountJob[Account]):
    title = "Enrol in the income plan"
    is_confidential = True
    permission = "billing.add_incomeplan"
    group = _GROUP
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

    budget_amount = _budget_amount("Forecast if blank.")

    def perform(self, budget_amount: Decimal | None) -> str:
        member = self.target
        income_plans.graduate(
            member, budget_amount=budget_amount, actor=self.actor, today=self.today
        )
        return f"On {member.name} at {format_money(member.instalment)} a month."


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


class EndMembership(EndPlan):
    permission = "billing.change_incomeplan"


class RecordPledge(AccountJob[Account]):
    title = "Record a pledge"
    permission = "billing.add_pledge"
    group = _GROUP
    explanation = "The sum is not demanded while the pledge stands."

    programme = forms.ChoiceField(label="Program", choices=Pledge.Programme.choices)
    agency = fields.text("Agency")
    reference = fields.text("The agency's reference", 64)
    amount = fields.amount("Amount")
    last_date = fields.day("Stands until", required=False, help_text="As the book says, if blank.")

    def perform(self, **details: Any) -> Done | str:
        pledge = pledges.NewPledge(self.account, self.today, **details)
        is_new = pledges.record_pledge(pledge, actor=self.actor) is Stored.ADDED
        return (
            "The pledge is recorded." if is_new else unchanged("That pledge was on record already.")
        )


class PayPledge(AccountJob[Pledge]):
    title = "Take the agency's payment"
    permission = "billing.add_payment"

    amount = fields.amount("Amount")
    day = fields.day("Date received")
    reference = fields.text("Reference", 64)

    @classmethod
    def applies_to(cls, target: Pledge) -> bool:
        return target.status != Pledge.Status.PAID

    def prepare(self) -> None:
        pledge = self.target
        self.initial = {"amount": pledge.amount, "day": self.today, "reference": pledge.reference}

    def perform(self, amount: Decimal, day: date, reference: str) -> str:
        self.refuse_future(day)
        pledges.pay_pledge(
            self.target, amount=amount, reference=reference, day=day, actor=self.actor
        )
        return f"Took {format_money(amount)}."


class MatchPayment(AccountJob[Pledge]):
    title = "Match a payment already taken"
    permission = "billing.add_payment"
    explanation = "For the agency's money that came in a file or at the counter. No money moves."

    payment = forms.ModelChoiceField(Payment.objects.none())

    applies_to = PayPledge.applies_to

    def prepare(self) -> None:
        self.offer("payment", unmatched_payments().filter(account=self.account).order_by("-date"))

    def perform(self, payment: Payment) -> str:
        pledges.match_payment(self.target, payment, actor=self.actor, today=self.today)
        return "The pledge is paid."


class LapsePledge(AccountJob[Pledge]):
    title = "Mark as lapsed"
    permission = "billing.change_pledge"
    explanation = "The sum is the customer's to pay again, and they are told so."

    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: Pledge) -> bool:
        return target.status == Pledge.Status.PROMISED

    def perform(self, reason: str) -> str:
        pledges.lapse_pledge(self.target, reason=reason, actor=self.actor, today=self.today)
        return "The pledge has lapsed."


class OpenDispute(AccountJob[Account]):
    title = "Open a dispute"
    permission = "billing.add_dispute"
    group = _GROUP
    explanation = "The sum stays owed, but is not demanded until the dispute is resolved."

    amount = fields.amount("Sum in dispute")
    subject = fields.reason("What the customer disputes")
    raised = fields.day(
        "The customer raised it on",
        required=False,
        help_text="Today, if blank. Late charges on the sum since then are withdrawn.",
    )

    def perform(self, amount: Decimal, subject: str, raised: date | None) -> str:
        disputes.open_dispute(
            self.account, amount, subject=subject, raised=raised, actor=self.actor, today=self.today
        )
        return f"{format_money(amount)} is in dispute."


class ResolveDispute(AccountJob[Dispute]):
    title = "Resolve"
    permission = "billing.change_dispute"
    explanation = "This moves no money. If the customer is right, rebill or adjust first."

    resolution = fields.reason("The outcome, in words for the customer")

    @classmethod
    def applies_to(cls, target: Dispute) -> bool:
        return target.resolved_date is None

    def perform(self, resolution: str) -> str:
        disputes.resolve_dispute(
            self.target, resolution=resolution, actor=self.actor, today=self.today
        )
        return "Resolved."


JOBS = (StartPlan, Enrol, UseReconnectOrder, RecordPledge, OpenDispute)
