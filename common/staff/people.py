"""Which logins are employees', and which are customers'."""

from django.contrib.auth.models import AbstractBaseUser, AnonymousUser, User
from django.db.models import Q, QuerySet

IS_CUSTOMER = Q(is_staff=False, is_superuser=False, groups=None, user_permissions=None)
"""A crew is not staff, but has a role. Any power at all makes a login an employee's."""


def is_employee(user: AbstractBaseUser | AnonymousUser) -> bool:
    """Even of one who can no longer sign in."""
    if not isinstance(user, User):
        return False
    return user.is_staff or User.objects.exclude(IS_CUSTOMER).filter(pk=user.pk).exists()


def colleagues() -> QuerySet[User]:
    """The staff and crews whom a form may offer."""
    active = User.objects.filter(is_active=True)
    return active.exclude(IS_CUSTOMER).order_by("username")
