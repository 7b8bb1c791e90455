from calendar import monthrange
from decimal import Decimal

from supply.operations.transportation.agreements import Application, Particulars, make_agreement
from supply.operations.transportation.daily import TRANSPORTATION_STEPS
from supply.rules.transportation.agreements import Assurances, Service
from tests.office import by_clerk, on

ASSURED = Assurances._make([True] * len(Assurances._fields))
FIRM = Particulars(Service.FIRM, "City gate", Decimal(600))


def plant(office, number, **columns):
    usual = {"class": "industrial", "dials": 7, "start_date": "2026-01-01", "start_read": 0}
    return office.open(account=number, **usual | columns)


def agree(account, day="2026-01-01", **changes):
    usual = {"particulars": FIRM, "assurances": ASSURED, "expected_use": Decimal(120_000)}
    new = Application(account=account, start_date=on(day), **usual | changes)
    return make_agreement(new, **by_clerk(day))


def month_rows(number, month, delivered, consumed):
    """All of the month's gas flows on its tenth day."""
    days = range(1, monthrange(*map(int, month.split("-")))[1] + 1)
    return [
        {
            "account": number,
            "date": f"{month}-{day:02}",
            "delivered": delivered if day == 10 else 0,
            "consumed": consumed if day == 10 else 0,
            "unit": "ccf",
        }
        for day in days
    ]


def flow(office, number, month, delivered, consumed=10_000):
    office.load("transport-volumes", month_rows(number, month, delivered, consumed))


def daily(agreement, day):
    for step in TRANSPORTATION_STEPS.values():
        step(agreement.utility, on(day), "daily")


def standing(agreement):
    return list(agreement.settlements.filter(replaced=False).order_by("month"))


def postings(account):
    found = account.postings.filter(kind="transportation").order_by("pk")
    return [str(each.amount) for each in found]


def alerts(account):
    return [each.text for each in account.alerts.filter(closed_at=None).order_by("pk")]


def why(day):
    return by_clerk(day, reason="As agreed by phone")
