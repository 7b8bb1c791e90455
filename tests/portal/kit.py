"""Customers with logins, for the test client and for a browser."""

import uuid
from datetime import UTC, datetime

from allauth.account.models import EmailAddress
from django.contrib.auth.models import User
from django.test import Client
from django.urls import reverse

from portal.models import Access
from tests.browser import sign_in
from tests.office import PASSWORD

PHONE, DESKTOP = {"width": 360, "height": 740}, {"width": 1280, "height": 800}


def at(day, hour=15):
    """For `time_machine.move_to`. The default is mid-morning in the shipped books' zone."""
    return datetime.fromisoformat(day).replace(hour=hour, tzinfo=UTC)


def login_for(*accounts, email="pat@example.com"):
    user = User.objects.create_user(f"customer-{uuid.uuid4().hex}", email, PASSWORD)
    EmailAddress.objects.create(user=user, email=email, verified=True, primary=True)
    Access.objects.bulk_create(Access(user=user, account=account) for account in accounts)
    return user


class Visitor(Client):
    """Signed in, if given accounts. Pages are named as in `portal.urls`, about the first one."""

    def __init__(self, *accounts, email="pat@example.com"):
        super().__init__()
        self.accounts = accounts
        if accounts:
            self.user = login_for(*accounts, email=email)
            self.force_login(self.user)

    def url(self, name, *keys):
        if name.startswith("/"):
            return name
        return reverse(f"portal:{name}", args=[self.accounts[0].pk, *keys])

    def open(self, name, *keys, **query):
        response = self.get(self.url(name, *keys), query, follow=True)
        assert response.status_code == 200
        return response

    def send(self, name, /, *keys, **fields):
        """Posts a form, and follows it to the page that a person would then see."""
        response = self.post(self.url(name, *keys), {"token": uuid.uuid4(), **fields}, follow=True)
        assert response.status_code == 200
        return response


def browse_as(page, user, size=PHONE):
    page.set_viewport_size(size)
    page.goto("/accounts/login/")
    sign_in(page, user.email, field="login")
