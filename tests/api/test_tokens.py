import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import Permission, User
from django.test import Client

from common.api.tokens import issue_token
from common.models import Token
from common.refusals import Refusal
from tests.api.kit import ROOT, Caller
from tests.office import PASSWORD

pytestmark = pytest.mark.django_db


def log_in(username, password=PASSWORD, address="127.0.0.1", **more):
    body = {"username": username, "password": password, **more}
    return Client().post(f"{ROOT}login/", body, "application/json", REMOTE_ADDR=address)


def status_with(secret, path=""):
    return Client().get(ROOT + path, headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_login_outlasts_a_double_shift_and_then_expires(clock, time_machine):
    Caller("Crew", "kim")
    secret = log_in("kim").json()["token"]
    time_machine.shift(timedelta(hours=20))
    assert status_with(secret) == 200
    time_machine.shift(timedelta(hours=5))
    assert status_with(secret) == 401


def test_logging_out_ends_one_token_or_all_of_a_users():
    kim, other = Caller("Crew", "kim"), Caller("Crew")
    first, second = (log_in("kim").json()["token"] for _ in range(2))
    Client().post(f"{ROOT}logout/", headers={"Authorization": f"Bearer {first}"})
    assert [status_with(first), status_with(second)] == [401, 200]
    assert kim.post("logout/all/").status_code == 204
    assert [status_with(each) for each in (second, kim.secret, other.secret)] == [401, 401, 200]


def test_an_inactive_user_can_neither_log_in_nor_use_a_token():
    kim = Caller("Cashier", "kim")
    User.objects.update(is_active=False)
    assert (kim.get("accounts/").status_code, log_in("kim").status_code) == (401, 401)


@pytest.mark.parametrize("secret", ["wrong", "caf\xe9", "a\0b", "two words"])
def test_a_garbled_token_is_only_a_wrong_one(secret):
    assert status_with(secret) == 401


def test_a_login_can_ask_for_fewer_scopes():
    Caller("Cashier", "kim")
    secret = log_in("kim", scopes=["bills:read"]).json()["token"]
    assert [status_with(secret, "bills/"), status_with(secret, "accounts/")] == [200, 403]
    assert log_in("kim", scopes=["bills"]).json()["reasons"] == ["There is no scope 'bills'."]


def test_guesses_at_a_password_are_throttled_from_any_address(clock, time_machine):
    Caller("Crew", "kim")
    assert {log_in("kim", "guess", f"127.0.0.{n}").status_code for n in range(1, 11)} == {401}
    held = log_in(" kim")
    assert (held.status_code, held.json()["code"], held["Retry-After"]) == (429, "throttled", "60")
    time_machine.shift(61)
    assert log_in("kim").status_code == 200


def test_an_administrator_issues_a_token_sees_it_once_and_revokes_it(staff):
    admin, bank = staff("Administrator"), Caller("Cashier").user
    url = "/admin/common/token/do/issue-a-token/"
    form = {"name": "Lockbox", "user": bank.pk, "scopes": ["payments:read"], "days": 30}
    form["token"] = admin.get(url).context["job"]["token"].value()
    issued = admin.post(url, form).text
    assert 'name="scopes"' not in issued
    secret = re.search(r"[0-9a-f]{64}(?=</pre>)", issued)[0]
    assert [status_with(secret, "payments/"), status_with(secret, "bills/")] == [200, 403]

    assert secret not in admin.post(url, form, follow=True).text
    token = Token.objects.get(name="Lockbox")
    assert round((token.expiry - token.created) / timedelta(days=1)) == 30
    page = f"/admin/common/token/{token.pk}/"
    shown = admin.get(f"{page}change/").text
    assert "payments:read" in shown
    assert token.token_key not in shown
    assert staff("Auditor").get(f"{page}do/revoke/").status_code == 403
    admin.post(f"{page}do/revoke/", {"token": admin.get(url).context["job"]["token"].value()})
    assert status_with(secret) == 401


def test_nobody_issues_a_token_for_a_user_who_may_do_more():
    clerk, boss = Caller("Cashier").user, Caller("Administrator").user
    clerk.user_permissions.add(Permission.objects.get(codename="add_token"))
    with pytest.raises(Refusal, match="may do things that you may not"):
        issue_token(boss, name="Up", scopes=["bills:read"], lasts=timedelta(1), issuer=clerk)
