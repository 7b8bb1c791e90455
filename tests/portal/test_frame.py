"""What surrounds every page."""

from allauth.account.utils import user_display
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Account
from tests.portal.kit import Visitor


def test_a_customer_is_shown_by_address_and_staff_by_username():
    customer = User(username="customer-0a1b", email="pat@example.com")
    clerk = User(username="sam", email="sam@example.com", is_staff=True)

    assert (user_display(customer), user_display(clerk)) == ("pat@example.com", "sam")


def test_a_page_and_its_frame_fetch_the_logins_accounts_once(office):
    visitor = Visitor(office.open())

    for url in (visitor.url("account"), "/accounts/email/"):
        with CaptureQueriesContext(connection) as queries:
            assert visitor.get(url).status_code == 200
        assert sum("portal_access" in each["sql"] for each in queries) == 1


def test_a_login_left_on_a_closed_account_is_not_told_where_the_customer_went(office):
    customer = {"customer_number": "C1", "mailing_address": "5 Far Away"}
    old = office.open(**customer)
    office.open(address="2 Sample Street", **customer)
    visitor = Visitor(old)
    assert "5 Far Away" in visitor.open("settings").text

    Account.objects.filter(pk=old.pk).update(end_date="2026-02-04")

    assert "5 Far Away" not in visitor.open("settings").text
