"""Signs in some customers and crews, and leaves each one's address and header in a file."""

import json
from collections.abc import Iterator
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import Group, User
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts.models import Account
from common.api.tokens import issue_token
from gasworks.roles import CREW
from orders.models import Crew
from orders.operations.dispatch import schedule_order
from orders.operations.raising import raise_order
from orders.rules.orders import Kind
from portal.models import Access

_ORDERS_A_CREW = 15
_Caller = tuple[str, dict[str, str]]


def main(each: int) -> None:
    homes = Account.objects.filter(customer_class="residential").order_by("pk")
    spread = iter(homes[:: homes.count() // (each * (_ORDERS_A_CREW + 1))])
    callers = {
        "Portal home": [_customer(next(spread)) for _ in range(each)],
        "A crew's orders": [_crew(f"crew-{number}", spread) for number in range(each)],
    }
    (settings.GASWORKS_HOME / "callers.json").write_text(json.dumps(callers))


def _customer(account: Account) -> _Caller:
    user, browser = User.objects.create(username=f"customer-{account.pk}"), Client()
    Access.objects.create(user=user, account=account)
    browser.force_login(user)
    cookie = f"sessionid={browser.cookies['sessionid'].value}"
    return reverse("portal:account", args=[account.pk]), {"Cookie": cookie}


def _crew(name: str, accounts: Iterator[Account]) -> _Caller:
    user, now = User.objects.create(username=name), timezone.now()
    user.groups.add(Group.objects.get(name=CREW))
    stops = [next(accounts) for _ in range(_ORDERS_A_CREW)]
    crew = Crew.objects.create(name=name, utility=stops[0].utility)
    crew.members.add(user)
    for account in stops:
        order = raise_order(Kind.READ, account=account, actor="benchmark", now=now)
        schedule_order(order, crew.utility.today(), crew=crew, actor="benchmark", now=now)
    _, secret = issue_token(user, name=name, scopes=["crew:read"], lasts=timedelta(1), issuer=user)
    return "/api/v1/crew/orders/", {"Authorization": f"Bearer {secret}"}
