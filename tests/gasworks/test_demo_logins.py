from datetime import timedelta

import pytest
from django.contrib.auth.models import Group, User
from django.test import Client

from common.api.tokens import issue_token
from common.demo_logins import DEMO_JOINED_AT, demo_card
from gasworks.roles import CREW
from tests.office import PASSWORD
from tests.portal.kit import login_for


def doors_open_to(user):
    """Opens a session and a token now. Gives a function that tries them, and the password."""
    session = Client()
    session.force_login(user)
    _, token = issue_token(user, name="Truck", scopes=[], lasts=timedelta(days=1), issuer=user)
    by_name = {"username": user.username, "password": PASSWORD}
    by_email = {"login": user.email, "password": PASSWORD}

    def signs_in(path, fields):
        (client := Client()).post(path, fields)
        return "_auth_user_id" in client.session

    return lambda: [
        session.get("/admin/").status_code == 200,
        Client().get("/api/v1/", headers={"authorization": f"Bearer {token}"}).status_code == 200,
        Client().post("/api/v1/login/", by_name, "application/json").status_code < 300,
        signs_in("/admin/login/", by_name),
        signs_in("/accounts/login/", by_email),
    ]


@pytest.mark.parametrize("place", ["in production", "in another home"])
def test_a_demos_logins_work_nowhere_else(db, settings, tmp_path, place):
    settings.GASWORKS_HOME = tmp_path
    demo_card().touch()
    crew = Group.objects.get(name=CREW)
    crew.user_set.add(login_for(email="demo@example.com"), login_for(email="own@example.com"))
    User.objects.update(is_staff=True)
    User.objects.filter(email="demo@example.com").update(date_joined=DEMO_JOINED_AT)
    demo, own = map(doors_open_to, User.objects.order_by("email"))
    assert demo() == [True] * 5

    if place == "in production":
        settings.PRODUCTION = True
    else:
        settings.GASWORKS_HOME = tmp_path / "restored"

    assert demo() == [False] * 5
    assert own() == [True] * 5
