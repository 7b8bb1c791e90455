"""Applicants, crews and their visits. A time is text on Ohio's clock, or an aware datetime."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from accounts.models import Account
from common.refusals import Refusal
from orders.models import Application, Crew
from orders.operations.applications import apply_for_service
from orders.operations.completion import complete_order
from orders.operations.disconnections import order_disconnection
from orders.operations.dispatch import schedule_order
from orders.operations.field import move_order
from orders.operations.raising import raise_order
from orders.operations.reconnections import order_reconnection
from orders.operations.stops import request_stop
from orders.rules.orders import OPEN, STARTS_SERVICE, Ground, Kind, Status
from orders.rules.work import Work
from tariffs.models import Utility
from tests.office import on

OHIO = ZoneInfo("America/New_York")


def at(when):
    """A day alone is 10:00 on that day."""
    if isinstance(when, datetime):
        return when
    text = str(when)
    moment = datetime.fromisoformat(text if len(text) > 10 else f"{text} 10:00")
    return moment if moment.tzinfo else moment.replace(tzinfo=OHIO)


def clerk_at(when, **more):
    return {"actor": "clerk", "now": at(when), **more}


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def crew(name="Truck 1", utility="ohio-gas", members=(), hourly_cost=None):
    """The same one again, if the name is known."""
    defaults = {"utility": Utility.objects.get(code=utility), "hourly_cost": hourly_cost}
    found, _ = Crew.objects.get_or_create(name=name, defaults=defaults)
    found.members.add(*members)
    return found


def new_meter(number="NEW-1", start_read=0, **more):
    return {"number": number, "dials": 4, "unit": "ccf", "start_read": start_read, **more}


def labour(hours, rate=None):
    return {"kind": "labour", "description": "Fitter", "quantity": hours, "unit_cost": rate}


def material(quantity, each):
    return {"kind": "material", "description": "Pipe", "quantity": quantity, "unit_cost": each}


def work(order, when, read=None, **report):
    """`read` is of the order's own meter, or of the last one set at its premises."""
    if read is not None:
        account = order.account or Account.objects.filter(premises=order.premises).latest("pk")
        meter = order.meter or account.installations.latest("pk").meter
        report["reads"] = {meter.number: read}
    return Work(done_at=at(when), **report)


def assign(order, when, to=None):
    """For that same day."""
    day = order.utility.calendar.day_of(at(when))
    to = to or crew(f"Truck of {order.utility.code}", order.utility.code)
    return schedule_order(order, day, crew=to, **clerk_at(when))


def complete(order, when, read=None, *, reported=None, **report):
    """`reported` is when the office heard of it, if that was later."""
    done = work(order, when, read, **report)
    return complete_order(order, done, actor="fitter", now=at(reported or when))


def turned_away(order, when, obstacle):
    order = assign(order, when)
    seen = {"version": order.version, "done_at": at(when), "obstacle": obstacle}
    return move_order(order, order.crew, Status.COULD_NOT_COMPLETE, **seen, **clerk_at(when))


def order_for(account, kind, when, *, ground=Ground.REQUEST, **more):
    """Raises any kind of order that an account can have, through its own operation."""
    match Kind(kind):
        case Kind.TURN_OFF:
            wanted = on(more.pop("wanted", account.utility.calendar.day_of(at(when))))
            return request_stop(account, wanted, **clerk_at(when, **more))
        case Kind.DISCONNECT:
            return order_disconnection(account, Ground(ground), **clerk_at(when, reason="Asked"))
        case Kind.RECONNECT:
            return order_reconnection(account, **clerk_at(when, **more))
    return raise_order(Kind(kind), account=account, **clerk_at(when, **more))


def do(account, kind, when, read=None, *, ground=Ground.REQUEST, customer_asked=False, **report):
    """Raises an order, assigns it and completes it, all at one time."""
    asked = {"customer_asked": True} if customer_asked else {}
    order = order_for(account, kind, when, ground=ground, **asked)
    return complete(assign(order, when), when, read, **report)


def apply(when, wanted, after=None, *, short_notice=False, **fields):
    """For the premises of the account `after`, or else for new ones."""
    usual = {"name": "Robin Newcomer", "customer_class": "residential"}
    if after:
        usual |= {"utility": after.utility, "premises": fresh(after.premises)}
        usual["customer_class"] = after.customer_class
    else:
        usual |= {"address": "9 New Road", "schedule": "general-service"}
        usual["utility"] = Utility.objects.get(code="ohio-gas")
    application = Application(wanted_date=on(wanted), **(usual | fields))
    return apply_for_service(application, **clerk_at(when, short_notice=short_notice))


def start_order(application):
    """Its turn-on or transfer."""
    return application.orders.filter(kind__in=STARTS_SERVICE).latest("pk")


def fees(account):
    """Each fee that stands, with its tax."""
    standing = account.postings.filter(kind="fee", reverses=None, reversal=None)
    return list(standing.order_by("pk").values_list("code", "amount"))


def open_orders(account):
    """The kinds that are open at its premises."""
    orders = account.premises.orders.filter(status__in=OPEN)
    return list(orders.order_by("pk").values_list("kind", flat=True))


def refused(words):
    return pytest.raises(Refusal, match=re.escape(words))
