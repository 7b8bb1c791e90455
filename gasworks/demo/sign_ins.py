"""The demo's users. Their password is made afresh for each demo."""

import secrets

from allauth.account.models import EmailAddress
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group, User
from django.utils.text import slugify

from accounts.models import Account
from billing.queries.balances import with_balances
from common.demo_logins import DEMO_JOINED_AT
from gasworks.demo.company import Company
from gasworks.demo.field import FIRST_CREW
from gasworks.demo.stories.approvals import supervisor
from gasworks.roles import CREW
from orders.models import Crew
from portal.adapters import CUSTOMER_PREFIX
from portal.models import Access

_CUSTOMER = "customer@example.com"


def create_users(company: Company) -> str:
    """One for each role. Returns the card that tells a visitor how to start."""
    password = secrets.token_hex(5)
    hashed = make_password(password)
    names = []
    for role in Group.objects.exclude(name=CREW).order_by("name"):
        user = User.objects.create(username=slugify(role.name), password=hashed, is_staff=True)
        user.groups.add(role)
        names.append(user.username)
    second = supervisor()
    second.password = hashed
    second.save()
    names.append(second.username)
    fitter = User.objects.create(username="crew", password=hashed)
    fitter.groups.add(Group.objects.get(name=CREW))
    Crew.objects.get(name=FIRST_CREW).members.add(fitter)
    _create_customers(company, hashed)
    User.objects.update(date_joined=DEMO_JOINED_AT)
    return "\n".join(
        [
            "Accounts worth a look (every customer is made up):",
            *(f"  {number:<10}  {story}" for number, story in company.tour),
            "",
            f"A customer, at /:  {_CUSTOMER}, or NUMBER@example.com for any account above",
            f"Staff, at /admin/:  {', '.join(sorted(names))}",
            "A crew, at /crew/ or /api/v1/login/:  crew",
            f"Password:  {password}",
        ]
    )


def _create_customers(company: Company, hashed_password: str) -> None:
    toured = Account.objects.filter(number__in=[number for number, _ in company.tour])
    owing = with_balances(Account.objects.order_by("pk")).filter(receivable__gt=0)
    logins = {_CUSTOMER: owing[0], **{f"{each.number}@example.com": each for each in toured}}
    for email, account in logins.items():
        username = CUSTOMER_PREFIX + secrets.token_hex(8)
        user = User.objects.create(username=username, email=email, password=hashed_password)
        EmailAddress.objects.create(user=user, email=email, verified=True, primary=True)
        Access.objects.create(user=user, account=account)
