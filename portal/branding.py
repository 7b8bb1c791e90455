"""Whose name and emergency number a page carries, where one installation serves several."""

from django.http import HttpRequest

from portal.queries import accounts_of, public_utilities
from tariffs.models import Utility


def utility_for(request: HttpRequest) -> Utility:
    """For a page that is about no account and names no utility."""
    if account := accounts_of(request.user).first():
        return account.utility
    return public_utilities()[0]
