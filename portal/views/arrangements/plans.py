from decimal import Decimal
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from billing.models import PaymentPlan
from billing.operations.plans import start_plan_online
from billing.queries.arrangements import arrangement_of, billed_debt, open_plan
from billing.queries.dues import due_from
from billing.queries.offers import PlanOffer, plan_offers, reasons_against_plan
from portal.forms import Form
from portal.views.arrangements.base import Agreement, ShownForm
from portal.views.base import Done


class ChoiceOfPlan(Form):
    """The template draws the choices, and the operation checks the one that was made."""

    code = forms.CharField(max_length=48, error_messages={"required": _("Choose a plan.")})


class _PlanForm(ChoiceOfPlan, ShownForm):
    pass


class Plan(Agreement):
    """The plans side by side, or where the account's own stands."""

    template_name = "portal/arrangements/plan.html"
    title = _("Payment plan")
    button = _("Join this plan")
    form_class = _PlanForm

    def sum_to_show(self) -> Decimal:
        return billed_debt(self.account)

    @cached_property
    def offers(self) -> list[PlanOffer]:
        return plan_offers(self.account, self.sum_to_show(), self.today)

    def reasons_against(self) -> list[str]:
        return reasons_against_plan(self.account, self.today)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        if arrangement := arrangement_of(self.account, self.today):
            plan = open_plan(self.account)
            context |= {
                "arrangement": arrangement,
                "due": due_from(self.account, self.today),
                "plan" if isinstance(plan, PaymentPlan) else "member": plan,
            }
        return super().get_context_data(**context)

    def perform(self, code: str, shown: Decimal) -> Done:
        start_plan_online(self.account, code, shown=shown, actor=self.actor, today=self.today)
        return Done(_("You are on the plan. We will send you its terms."), self.url("plan"))
