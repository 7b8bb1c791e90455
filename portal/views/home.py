"""The first page: what is owed, by when, and anything that threatens the service."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from billing.queries.balances import live_bills
from billing.queries.dues import due_from
from billing.queries.history import own_notices
from orders.queries.standing import State, account_standing
from portal.branding import first_accounts
from portal.queries import public_utilities
from portal.views.base import AccountPage, PublicPage

_NOTICES_ARE_NEWS_FOR = timedelta(days=45)
_ALARMING = (State.DELINQUENT, State.UNDER_NOTICE, State.ORDER_RAISED, State.OFF)


class Home(PublicPage):
    """A welcome for a stranger, and the way to their account for a customer."""

    template_name = "portal/welcome.html"
    title = _("Your gas account, online")

    def get(self, request: HttpRequest, *args: Any, **address: Any) -> HttpResponse:
        if not request.user.is_authenticated or address:
            others = [each for each in public_utilities() if each != self.utility]
            return self.render_to_response(self.get_context_data(others=others))
        accounts = first_accounts(request)
        if len(accounts) == 1:
            return redirect("portal:account", accounts[0].pk)
        if accounts:
            return redirect("portal:accounts")
        return redirect("admin:index" if request.user.is_staff else "portal:link")


class Overview(AccountPage):
    template_name = "portal/account.html"
    title = _("Your account")
    section = "home"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        account, standing = self.account, account_standing(self.account, self.now)
        recent = own_notices(account).filter(date__gte=self.today - _NOTICES_ARE_NEWS_FOR)
        return super().get_context_data(
            due=due_from(account, self.today),
            standing=standing,
            is_alarming=standing.state in _ALARMING,
            is_current=standing.state is State.CURRENT,
            notices=recent[:3],
            bill=live_bills(account).last(),
            payment=account.payments.filter(posting__reversal=None).order_by("date", "pk").last(),
            **context,
        )
