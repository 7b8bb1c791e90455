"""Whose name and emergency number a page carries, where one installation serves several."""

from django.http import HttpRequest

from accounts.models import Account
from portal.queries import accounts_of, public_utilities
from tariffs.models import Utility


def first_accounts(request: HttpRequest) -> list[Account]:
    """Two of the login's, fetched once: enough to tell none from one from several."""
    # By user, since a request may sign somebody in.
    known: dict[object, list[Account]] = vars(request).setdefault("_first_accounts", {})
    if request.user.pk not in known:
        known[request.user.pk] = list(accounts_of(request.user)[:2])
    return known[request.user.pk]


def utility_for(request: HttpRequest) -> Utility:
    """For a page that is about no account and names no utility."""
    if accounts := first_accounts(request):
        return accounts[0].utility
    return public_utilities()[0]
