"""The people whom a form may offer."""

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

IS_CUSTOMER = Q(is_staff=False, groups=None)
"""A crew is not staff, but has a role."""


def colleagues() -> QuerySet[User]:
    """Staff and crews. Customers' logins, of which there may be thousands, have no role."""
    active = User.objects.filter(is_active=True)
    return active.exclude(IS_CUSTOMER).order_by("username")
