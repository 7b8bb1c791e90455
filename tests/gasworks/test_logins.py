import re
import uuid

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.totp.internal import auth as totp
from django.contrib.auth.models import Group, User
from django.core.management import CommandError, call_command
from django.test import Client

from tests.office import PASSWORD

pytestmark = pytest.mark.django_db

USERS = "/admin/auth/user/"
GOOD_PASSWORD = "a-long-and-unusual-phrase"


def send(client, url, **values):
    return client.post(url, {"token": uuid.uuid4(), "reason": "Asked for", **values}, follow=True)


def add(client, username, *roles, password=GOOD_PASSWORD):
    keys = [Group.objects.get(name=role).pk for role in roles]
    url = f"{USERS}do/add-a-member-of-staff/"
    return send(client, url, username=username, password=password, roles=keys)


def code_for(secret):
    return totp.format_hotp_value(
        totp.hotp_value(secret, next(totp.yield_hotp_counters_from_time()))
    )


def test_an_administrator_adds_staff_and_crews_and_shuts_them_out_again(staff):
    boss, clerk = staff("Administrator"), Client()
    add(boss, "sam", "Cashier")
    add(boss, "fitter", "Crew")
    sam = User.objects.get(username="sam")
    clerk.post("/admin/login/", {"username": "sam", "password": GOOD_PASSWORD})

    assert clerk.get("/admin/billing/payment/").status_code == 200
    assert not User.objects.get(username="fitter").is_staff

    rates = Group.objects.get(name="Rates").pk
    changed = send(boss, f"{USERS}{sam.pk}/do/change-roles/", roles=[rates])
    assert "were Cashier, and are now Rates" in changed.text
    assert clerk.get("/admin/billing/payment/").status_code == 403

    send(boss, f"{USERS}{sam.pk}/do/deactivate/")
    assert clerk.get("/admin/").url.startswith("/admin/login/")


def test_a_login_that_could_mislead_or_lock_everyone_out_is_refused(staff):
    boss, root = staff("Administrator"), User.objects.create_superuser("root")
    own, cashier = f"{USERS}{boss.user.pk}/do/", Group.objects.get(name="Cashier").pk

    assert "is taken" in add(boss, "Administrator", "Cashier").text
    assert "could pass for" in add(boss, "scheduler", "Cashier").text
    assert "could pass for" in add(boss, "pat@example.com", "Cashier").text
    assert "too short" in add(boss, "sam", "Cashier", password="abc").text
    assert "lock yourself out" in send(boss, f"{own}deactivate/").text
    assert "lock yourself out" in send(boss, f"{own}change-roles/", roles=[cashier]).text
    taken_over = send(boss, f"{USERS}{root.pk}/do/set-a-password/", password=GOOD_PASSWORD)
    assert "only another superuser" in taken_over.text
    assert [role.name for role in boss.user.groups.all()] == ["Administrator"]
    assert User.objects.count() == 2


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("Scheduler", "could pass for"),
        ("\N{FULLWIDTH LATIN SMALL LETTER S}tripe", "could pass for"),
        ("customer-1", "could pass for"),
        ("pat@example.com", "could pass for"),
        ("ROOT", "is taken"),
    ],
)
def test_a_superuser_is_held_to_the_same_names(name, why):
    call_command("createsuperuser", "--noinput", username="root", email="r@example.com")

    with pytest.raises(CommandError, match=why):
        call_command("createsuperuser", "--noinput", username=name, email="r@example.com")
    assert User.objects.count() == 1


def test_customers_logins_are_listed_apart(staff):
    boss = staff("Administrator")
    User.objects.create_user("customer-1", email="pat@example.com")

    assert "pat@example.com" not in boss.get(USERS).text
    assert "pat@example.com" in boss.get(USERS, {"whose": "customers"}).text


def test_staff_are_not_taken_for_customers_by_their_name(staff):
    boss, clerk = staff("Administrator"), staff("Customer service", "customer-service").user
    staff("Crew", "fitter")
    User.objects.filter(username="fitter").update(is_staff=False)

    listed = boss.get(USERS).context["cl"].result_list
    assert [user.username for user in listed] == ["administrator", "customer-service", "fitter"]
    assert boss.get(f"{USERS}{clerk.pk}/do/change-roles/").status_code == 200


def test_a_required_second_factor_closes_every_door_until_it_is_set_up(staff, settings):
    settings.REQUIRE_SECOND_FACTOR = True
    boss, crew, clerk = staff("Administrator"), staff("Crew"), Client()
    credentials = {"username": staff("Cashier").user.username, "password": PASSWORD}
    set_up = "/accounts/2fa/totp/activate/"

    asked_again = clerk.post("/admin/login/", credentials, follow=True).redirect_chain[-1][0]
    form = clerk.post(asked_again, {"password": PASSWORD}, follow=True)
    by_api = Client().post("/api/v1/login/", credentials, content_type="application/json")

    assert form.redirect_chain[-1][0] == set_up
    assert clerk.post("/admin/billing/paymentbatch/do/open-a-batch/").url == set_up
    assert boss.get("/admin/load/").url == crew.get("/crew/").url == set_up
    assert by_api.status_code == 401
    assert "second factor is required" in by_api.text

    secret = re.search(r'value="([A-Z2-7]{32})"', form.text)[1]
    clerk.post(set_up, {"code": code_for(secret)})
    assert clerk.get("/admin/billing/payment/").status_code == 200
    assert "cannot deactivate" in clerk.post("/accounts/2fa/totp/deactivate/").text

    settings.REQUIRE_SECOND_FACTOR = False
    cashier = User.objects.get(username="cashier")
    send(boss, f"{USERS}{cashier.pk}/do/remove-the-second-factor/")
    assert not Authenticator.objects.exists()
