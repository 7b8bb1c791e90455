"""The people whom a form may offer."""

from django.contrib.auth.models import User
from django.db.models import QuerySet


def colleagues() -> QuerySet[User]:
    """Staff and crews. Customers' logins, of which there may be thousands, have no role."""
    active = User.objects.filter(is_active=True)
    return active.exclude(is_staff=False, groups=None).order_by("username")
