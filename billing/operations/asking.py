"""What a bill asks for when its account is on a plan."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.documents import arrangements as words
from billing.models import AmountAsked, IncomePlan, IncomePlanMonth, PaymentPlan, PlanStep
from billing.operations.standing import settle_credits
from billing.queries.arrangements import income_plans_on, payment_plans_on, with_unpaid_instalments
from billing.rules.drafting import Draft
from billing.rules.items import Item
from billing.rules.plans import held_back_in_winter, next_instalment
from common.db.bulk import update_rows
from common.money import NO_MONEY


class Request(NamedTuple):
    amount: Decimal
    message: str


class NewBill(NamedTuple):
    key: int
    account_id: int
    draft: Draft
    charges: list[Item]
    previous_balance: Decimal
    """Less payments since."""
    balance: Decimal
    is_last: bool
    """Of those that its account gets today."""


class Asking:
    """Works on an Issuer's accounts. Save the bills and the ledger first."""

    def __init__(
        self, account_ids: Collection[int], cancelled: Collection[int], *, today: date, actor: str
    ) -> None:
        self._today, self._actor = today, actor
        plans = payment_plans_on(today).filter(account__among=account_ids)
        self._plans = {plan.account_id: plan for plan in plans}
        members = income_plans_on(today).filter(account__among=account_ids)
        annotated = list(with_unpaid_instalments(members, paid_by=today))
        self._members: dict[int, IncomePlan] = {each.account_id: each for each in annotated}
        self._unpaid: dict[int, Decimal] = {each.account_id: each.unpaid for each in annotated}
        months = IncomePlanMonth.objects.filter(bill__in=cancelled).select_related("plan")
        self._corrected = {month.bill_id: month for month in months}
        self._new_months: list[tuple[IncomePlanMonth, Item]] = []
        self._steps: list[PlanStep] = []
        self._asked: list[AmountAsked] = []
        self.accounts = {*self._plans, *self._members}
        self.accounts.update(month.plan.account_id for month in self._corrected.values())
        """Those that `request` has anything to say about."""

    def cancel(self, bill_id: int) -> None:
        """For a bill that nothing replaces."""
        if month := self._corrected.get(bill_id):
            if month.plan.account_id in self._unpaid and not month.plan.end_date:
                self._unpaid[month.plan.account_id] -= month.instalment
            month.instalment = month.charges = NO_MONEY

    def request(self, bill: NewBill) -> Request | None:
        replaced = bill.draft.replaces
        if replaced and (month := self._corrected.get(replaced.key)):
            month.bill_id, month.charges = bill.key, bill.draft.total
        if member := self._members.get(bill.account_id):
            name, request = member.name, self._of_member(member, bill)
        elif plan := self._plans.get(bill.account_id):
            name, request = plan.name, self._under_plan(plan, bill)
        else:
            return None
        self._asked.append(AmountAsked(bill_id=bill.key, name=name, amount=request.amount))
        return request

    def save(self) -> None:
        for month, first_charge in self._new_months:
            month.position = first_charge.id
        IncomePlanMonth.objects.bulk_create(month for month, _ in self._new_months)
        PlanStep.objects.bulk_create(self._steps)
        AmountAsked.objects.bulk_create(self._asked)
        update_rows(
            IncomePlanMonth,
            ["bill_id", "instalment", "charges"],
            [(e.bill_id, e.instalment, e.charges, e.pk) for e in self._corrected.values()],
        )
        update_rows(
            PaymentPlan,
            ["held_back", "instalments_left"],
            [(plan.held_back, plan.instalments_left, plan.pk) for plan in self._plans.values()],
        )
        settle_credits(self.accounts - self._plans.keys(), today=self._today, actor=self._actor)

    def _of_member(self, member: IncomePlan, bill: NewBill) -> Request:
        draft = bill.draft
        if draft.replaces is None:
            month = IncomePlanMonth(
                plan=member,
                bill_id=bill.key,
                date=self._today,
                due_date=draft.due_date,
                instalment=member.instalment,
                charges=draft.total,
                arrears_credit=member.arrears_credit,
            )
            self._new_months.append((month, bill.charges[0]))
            self._unpaid[bill.account_id] += member.instalment
        amount = max(self._unpaid[bill.account_id] - member.may_wait(draft.due_date), NO_MONEY)
        return Request(amount, words.member_message(member, amount, draft.due_date))

    def _under_plan(self, plan: PaymentPlan, bill: NewBill) -> Request:
        due_date = bill.draft.due_date
        if bill.draft.replaces is None:
            self._advance(plan, bill)
            self._steps.append(
                PlanStep(plan=plan, bill_id=bill.key, due_date=due_date, held_back=plan.held_back)
            )
        amount = max(bill.balance - plan.held_back, NO_MONEY)
        return Request(amount, words.plan_message(plan, amount, bill.balance - amount, due_date))

    def _advance(self, plan: PaymentPlan, bill: NewBill) -> None:
        """Bills of one date take one instalment between them."""
        if plan.winter_divisor and plan.winter_until and self._today <= plan.winter_until:
            plan.held_back = held_back_in_winter(
                plan.held_back,
                bill.balance - bill.previous_balance,
                bill.balance,
                plan.winter_divisor if bill.is_last else None,
            )
        elif bill.is_last and plan.instalments_left:
            plan.held_back -= next_instalment(plan.held_back, plan.instalments_left)
            plan.instalments_left -= 1
