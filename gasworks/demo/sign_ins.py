"""The demo's users. Their password is made afresh for each demo."""

import secrets

from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group, User
from django.utils.text import slugify

from gasworks.demo.company import Company
from gasworks.demo.field import FIRST_CREW
from orders.models import Crew

_CREW = "Crew"


def create_users(company: Company) -> str:
    """One for each role. Returns the card that tells a visitor how to start."""
    password = secrets.token_hex(5)
    hashed = make_password(password)
    names = []
    for role in Group.objects.exclude(name=_CREW).order_by("name"):
        user = User.objects.create(username=slugify(role.name), password=hashed, is_staff=True)
        user.groups.add(role)
        names.append(user.username)
    fitter = User.objects.create(username="crew", password=hashed)
    fitter.groups.add(Group.objects.get(name=_CREW))
    Crew.objects.get(name=FIRST_CREW).members.add(fitter)
    return "\n".join(
        [
            "Accounts worth a look (every customer is made up):",
            *(f"  {number:<10}  {story}" for number, story in company.tour),
            "",
            f"Staff, at /admin/:  {', '.join(names)}",
            "A crew, at /crew/ or /api/v1/login/:  crew",
            f"Password:  {password}",
        ]
    )
