"""The demo's users. Their password is made afresh for each demo."""

import secrets

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group, User
from django.utils.text import slugify

from gasworks.demo.company import Company


def create_users(company: Company) -> str:
    """One for each role. Returns the card that tells a visitor how to start."""
    password = secrets.token_hex(5)
    hashed = make_password(password)
    names = []
    for role in Group.objects.order_by("name"):
        user = User.objects.create(username=slugify(role.name), password=hashed, is_staff=True)
        user.groups.add(role)
        names.append(user.username)
    return "\n".join(
        [
            "Accounts worth a look (every customer is made up):",
            *(f"  {number:<10}  {story}" for number, story in company.tour),
            "",
            "Staff sign in at /admin/",
            f"  Users:     {', '.join(names)}",
            f"  Password:  {password}",
        ]
    )
