from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext_lazy as _

from billing.models import BudgetPlan
from billing.operations.budget import join_budget_online, leave_budget_online
from billing.queries import offers
from portal.views.arrangements.base import Agreement, HelpForm
from portal.views.base import Done, Words


class Budget(Agreement):
    template_name = "portal/arrangements/budget.html"
    title = _("Budget billing")
    button = _("Join budget billing")

    @cached_property
    def budget(self) -> BudgetPlan | None:
        return offers.open_budget(self.account)

    def sum_to_show(self) -> Decimal | None:
        return offers.budget_offer(self.account, self.today)

    def reasons_against(self) -> list[str]:
        return offers.reasons_against_budget(self.account, self.today)

    def perform(self, shown: Decimal) -> Words:
        join_budget_online(self.account, shown=shown, actor=self.actor, today=self.today)
        return _("You have joined budget billing. It starts with your next bill.")


class Leave(HelpForm):
    template_name = "portal/arrangements/leave_budget.html"
    title = _("Leave budget billing")
    button = _("Leave budget billing")
    back = "budget"

    @cached_property
    def budget(self) -> BudgetPlan | None:
        return offers.open_budget(self.account)

    def reasons_against(self) -> list[str]:
        return offers.reasons_against_leaving_budget(self.account)

    def perform(self) -> Done:
        leave_budget_online(self.account, actor=self.actor, today=self.today)
        return Done(_("You have left budget billing."), self.url("help"))
