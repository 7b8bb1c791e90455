"""Every door agrees on whose login is an employee's."""

import pytest
from django.contrib.auth.models import AnonymousUser, Group, Permission, User

from common.refusals import Refusal
from common.staff.people import colleagues, is_employee
from common.staff.second_factor import needs_second_factor
from portal.models import Access
from portal.operations.access import clear_second_factor
from portal.queries import customer_login
from tests.portal.kit import login_for

POWERS = {
    "staff": lambda user: User.objects.update(is_staff=True),
    "superuser": lambda user: User.objects.update(is_superuser=True),
    "role": lambda user: user.groups.add(Group.objects.create(name="Empty")),
    "permission": lambda user: user.user_permissions.add(Permission.objects.first()),
}


@pytest.mark.parametrize("give", POWERS.values(), ids=POWERS)
def test_any_power_makes_a_login_an_employees(office, settings, give):
    settings.REQUIRE_SECOND_FACTOR = True
    user = login_for()
    access = Access.objects.create(user=user, account=office.open())
    assert customer_login(user.email) == user
    assert not any(map(needs_second_factor, (user, AnonymousUser())))

    give(user)

    assert needs_second_factor(user)
    assert list(colleagues()) == [user]
    with pytest.raises(Refusal, match="No customer has registered"):
        customer_login(user.email)
    User.objects.update(is_active=False)
    user.refresh_from_db()
    assert is_employee(user)
    with pytest.raises(Refusal, match="an employee's login"):
        clear_second_factor(access, actor="clerk", reason="Lost")
