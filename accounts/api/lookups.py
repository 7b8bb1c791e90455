"""Records that a body names. One that does not exist is a refusal, in the loaders' words."""

from accounts.models import Account, Meter
from accounts.queries import ByNumber


def account_numbered(number: str) -> Account:
    accounts = Account.objects.select_related("utility__edition", "customer", "premises")
    return ByNumber(accounts, [number]).get(number)


def meter_numbered(number: str) -> Meter:
    return ByNumber(Meter.objects.all(), [number]).get(number)
