"""What surrounds every page."""

from allauth.account.utils import user_display
from django.contrib.auth.models import User


def test_a_customer_is_shown_by_address_and_staff_by_username():
    customer = User(username="customer-0a1b", email="pat@example.com")
    clerk = User(username="sam", email="sam@example.com", is_staff=True)

    assert (user_display(customer), user_display(clerk)) == ("pat@example.com", "sam")
