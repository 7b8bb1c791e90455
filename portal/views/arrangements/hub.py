"""Every kind of help, and where the account stands with each."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.operations.contacts import third_parties_of
from billing.queries.arrangements import arrangement_of, standard_plans
from billing.queries.offers import open_budget
from orders.queries.guard import is_home
from orders.queries.standing import State, account_standing
from portal.queries import has_unread_certificate
from portal.views.base import AccountPage
from tariffs.book import version_on


class Help(AccountPage):
    template_name = "portal/arrangements/help.html"
    title = _("Help with your bills")
    section = "help"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        account, book, today = self.account, self.utility.book, self.today
        standing = account_standing(account, self.now)
        income_plan = version_on(book.income_plan, today)
        is_for_them = income_plan and account.customer_class in income_plan.classes
        return super().get_context_data(
            standing=standing,
            is_at_risk=standing.state not in (State.CURRENT, State.NOT_IN_SERVICE),
            plan=arrangement_of(account, today),
            has_plans=bool(standard_plans(account, today)),
            budget=open_budget(account),
            has_certificates=is_home(account) and version_on(book.medical_certificates, today),
            is_reading=has_unread_certificate(account),
            third_party=third_parties_of(account).first(),
            income_plan=income_plan if is_for_them else None,
            has_pledges=account.is_residential and version_on(book.pledges, today),
            **context,
        )
