"""However a password is changed, the user's API tokens end with the old one."""

import re
import uuid
from datetime import timedelta

import pytest
from allauth.account.models import EmailAddress
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client

from common.api.tokens import issue_token
from common.models import Token
from tests.office import PASSWORD

pytestmark = pytest.mark.django_db

NEW = "a-long-and-unusual-phrase"


@pytest.fixture
def sam(staff):
    sam = staff("Cashier", "sam")
    for user in (sam.user, staff("Crew", "fitter").user):
        issue_token(user, name="Tool", scopes=["crew:read"], lasts=timedelta(days=1), issuer=user)
    return sam


def holders():
    return set(Token.objects.values_list("user__username", flat=True))


def assert_changed_and_revoked():
    assert User.objects.get(username="sam").check_password(NEW)
    assert holders() == {"fitter"}


def test_from_the_shell(sam, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW)
    call_command("changepassword", "sam")
    assert_changed_and_revoked()


def test_by_an_administrator(sam, staff):
    values = {"token": uuid.uuid4(), "reason": "Asked for", "password": NEW}
    staff("Administrator").post(f"/admin/auth/user/{sam.user.pk}/do/set-a-password/", values)
    assert_changed_and_revoked()


def test_on_the_staff_site(sam):
    values = {"old_password": PASSWORD, "new_password1": NEW, "new_password2": NEW}
    sam.post("/admin/password_change/", values)
    assert_changed_and_revoked()


def test_on_the_portal(sam):
    values = {"oldpassword": PASSWORD, "password1": NEW, "password2": NEW}
    sam.post("/accounts/password/change/", values)
    assert_changed_and_revoked()


def test_by_a_link_in_the_mail(sam, mailoutbox):
    EmailAddress.objects.create(user=sam.user, email="sam@example.com", verified=True, primary=True)
    visitor = Client()
    visitor.post("/accounts/password/reset/", {"email": "sam@example.com"})
    link = re.search(r"/accounts/password/reset/key/\S+", mailoutbox[0].body)[0]
    visitor.post(visitor.get(link).url, {"password1": NEW, "password2": NEW})
    assert_changed_and_revoked()


def test_signing_in_revokes_nothing_even_if_it_renews_the_hash(sam):
    weak = make_password(PASSWORD, salt="short")
    User.objects.filter(username="sam").update(password=weak)

    assert Client().login(username="sam", password=PASSWORD)
    assert User.objects.get(username="sam").password != weak
    assert holders() == {"sam", "fitter"}
