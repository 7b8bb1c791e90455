"""Every address of the portal, and a household that has something to show at each."""

from django.urls import URLResolver, reverse

from portal import urls
from tests.portal import (
    arrangements_kit,
    bills_kit,
    cards_kit,
    payments_kit,
    service_kit,
)

TODAY = "2026-03-10"
NAME, ADDRESS = "<script>alert(1)</script> Vic", '77 <img src=x> "Secret" Lane'
LOGIN_PAGES = (
    *("account_email", "account_change_password", "account_logout", "account_reauthenticate"),
    *("mfa_index", "mfa_activate_totp"),
)
ENTRANCES = (
    *("account_login", "account_signup", "account_email_verification_sent"),
    *("account_reset_password", "account_reset_password_done"),
)


def routes(patterns=urls.urlpatterns, outer=()):
    """Each route's name, with the names of its parameters."""
    for each in patterns:
        parameters = (*outer, *each.pattern.converters)
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, parameters)
        else:
            yield each.name, parameters


def address(name, parameters, keys):
    return reverse(f"portal:{name}", kwargs={each: keys[each] for each in parameters})


def household(office):
    """Returns its account, and a value for every parameter."""
    office.price()
    account = office.open(
        account="V-4471", meter="G-88", name=NAME, address=ADDRESS, email="vic@example.com"
    )
    office.read_and_bill(account, {"2026-02-04": 1137, "2026-03-04": 1291})
    keys = {"account": account.pk, "utility": account.utility.code}
    for kit in (bills_kit, payments_kit, cards_kit, service_kit, arrangements_kit):
        keys |= kit.furnish(office, account)
    return account, keys
