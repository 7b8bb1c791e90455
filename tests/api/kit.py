"""Callers of the API, and a small company for them to call."""

import uuid
from datetime import date, timedelta
from io import BytesIO
from types import SimpleNamespace

from django.contrib.auth.models import Group, User
from django.test import Client
from django.utils import timezone
from PIL import Image

from accounts.models import Route
from common.api.tokens import grantable_scopes, issue_token
from orders.models import Crew
from orders.operations.cases import give_notice
from orders.operations.disconnections import order_disconnection
from orders.rules.orders import Ground
from tariffs.models import Utility
from tests.journeys.money import billed
from tests.office import PASSWORD
from tests.supply.quality.results_kit import new_point

ROOT = "/api/v1/"
TODAY = "2026-03-10"
CUSTOMER = {"name": "Robin Private", "address": "9 Hidden Lane", "email": "robin@example.com"}


class Caller:
    def __init__(self, role, username=None, scopes=None):
        self.user = User.objects.create_user(username or uuid.uuid4().hex, password=PASSWORD)
        self.user.groups.add(Group.objects.get(name=role))
        scopes = grantable_scopes() if scopes is None else scopes
        self.token, self.secret = issue_token(
            self.user, name="Test", scopes=scopes, lasts=timedelta(days=999), issuer=self.user
        )

    @property
    def client(self):
        return Client(headers={"Authorization": f"Bearer {self.secret}"})

    def get(self, path, **query):
        return self.client.get(ROOT + path, query)

    def post(self, path, body=None, key=None, **options):
        headers = {"Idempotency-Key": key or uuid.uuid4().hex}
        options = {"content_type": "application/json", **options}
        return self.client.post(ROOT + path, body or {}, headers=headers, **options)

    def do(self, path, **body):
        """A write that must succeed."""
        response = self.post(path, body)
        assert response.status_code in (200, 201), response.json()
        return response.json()

    def report(self, order, action, key=None, **body):
        sent = {"version": order["version"], "done_at": now(), **body}
        return self.post(f"crew/orders/{order['id']}/{action}/", sent, key)

    def upload(self, order, content=None, key=None):
        file = BytesIO(content or picture())
        file.name = "meter.png"
        return self.client.post(
            f"{ROOT}crew/orders/{order['id']}/photos/",
            {"photo": file, "done_at": now(), "version": order["version"]},
            headers={"Idempotency-Key": key or uuid.uuid4().hex},
        )


def now():
    return timezone.now().isoformat()


def picture(colour="grey"):
    file = BytesIO()
    Image.new("RGB", (8, 8), colour).save(file, "PNG")
    return file.getvalue()


def crew(name, utility="ohio-gas"):
    caller = Caller("Crew", name.lower())
    caller.crew = Crew.objects.create(name=name, utility=Utility.objects.get(code=utility))
    caller.crew.members.add(caller.user)
    return caller


def raise_order(boss, account, kind="read", **appointment):
    order = boss.do("orders/", kind=kind, account=account.number)
    day = str(account.utility.today())
    return boss.do(f"orders/{order['id']}/schedule/", date=day, **appointment)


def disconnection(town):
    """For fraud, on the day after its notice has run, and with the North crew."""
    found = {"reason": "A false name", "actor": "clerk"}
    give_notice(town.account, Ground.FRAUD, today=date(2026, 3, 4), **found)
    order = order_disconnection(town.account, Ground.FRAUD, now=timezone.now(), **found)
    return town.boss.do(f"orders/{order.pk}/schedule/", date=TODAY, crew="North")


def company(office):
    """An account with one bill, and an order and a route that are the North crew's."""
    account = billed(office, 100, account="00417", route="R1", **CUSTOMER)
    point = new_point()
    boss, north, south = Caller("Administrator"), crew("North"), crew("South")
    route = Route.objects.get()
    north.crew.routes.add(route)
    return SimpleNamespace(
        account=account,
        meter="M-00417",
        boss=boss,
        north=north,
        south=south,
        route=route,
        point=point,
        order=raise_order(boss, account, crew="North", window={"start": "08:00", "end": "12:00"}),
    )


def furnish(town):
    """Adds a record of every other kind, and gives a real value for each kind of address."""
    payment = {"date": TODAY, "amount": "10.00", "reference": "1"}
    town.boss.do("payments/", account=town.account.number, **payment)
    application = town.boss.do(
        "applications/",
        utility="ohio-gas",
        name="Sam Next",
        premises_of=town.account.number,
        customer_class="residential",
        wanted_date="2026-04-01",
    )
    return {
        "accounts": town.account.number,
        "bills": town.account.bills.get().pk,
        "applications": application["id"],
        "orders": town.order["id"],
        "photos": town.north.upload(town.order).json()["id"],
        "routes": town.route.pk,
        "points": town.point.code,
    }
