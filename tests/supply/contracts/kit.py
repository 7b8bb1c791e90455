"""A plant with a contract, and its bills worked out from the filing with no product code."""

from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

import pytest

from accounts.models import Alert
from common.refusals import Refusal
from supply.operations.contracts.agreements import NewContract, sign_contract
from supply.rules.contracts.agreements import Rights
from tariffs.book import read_source, shipped_paths
from tests.arithmetic import cents
from tests.office import RATE_20, on

UTILITY = RATE_20["utility"]
BOOK = read_source(shipped_paths()[UTILITY])
TORONTO = ZoneInfo("America/Toronto")
OWN_TRANSPORT = RATE_20 | {"zone": "north-east", "supply": "transportation", "telemetry": "true"}
# Made up for the tests.
RATE_25 = """
[[schedules.rate-25]]
title = "Rate 25"
source = "A test"
effective = 2025-04-01
unit = "m3"
service = "overrun"
heat_content = "heat_value"
riders = ["hst"]

[[schedules.rate-25.charges]]
code = "overrun"
description = "Overrun"
per = "usage"
rate = 0.07
negotiable = true
"""


def at(moment):
    return datetime.fromisoformat(moment).replace(tzinfo=TORONTO)


def clerk(day, **more):
    return {"actor": "clerk", "now": at(day), **more}


def because(day):
    return clerk(day, reason="As agreed")


def refused(words):
    return pytest.raises(Refusal, match=words)


def rights(firm=20_000, interruptible=0, storage=0, upstream=False, riders=()):
    return Rights(Decimal(firm), Decimal(interruptible), Decimal(storage), upstream, riders)


def sign(account, until=None, **figures):
    new = NewContract(account, account.start_date, on(until), rights(**figures))
    return sign_contract(new, **clerk(str(account.start_date)))[0]


def load_days(office, kind, account, figures, **more):
    column, unit = ("volume", "m3") if kind == "contract-volumes" else ("withdrawal", "gj")
    rows = [{"date": day, column: figure, **more} for day, figure in figures.items()]
    return office.load(kind, rows, "--account", account.number, "--unit", unit)


def open_alerts():
    return list(Alert.objects.filter(closed_at=None).order_by("pk").values_list("text", flat=True))


def with_tax(*terms):
    """Each term is a quantity and a rate in dollars."""
    net = sum(cents(Fraction(quantity) * Fraction(rate)) for quantity, rate in terms)
    return net + cents(Fraction(net) * Fraction("0.13"))


def bundled(m3, days, demand=20_000, charged=None, share=1):
    """North West terms, in the first blocks. `share` is the part of the period's days."""
    charged = (demand if charged is None else charged) * share
    return [
        (share, "1162.11"),
        (charged, "0.370326"),
        (m3 * share, "0.007812"),
        (charged, "0.325267"),
        (min(m3, demand * days * Fraction("0.4")) * share, "0.0183"),
    ]
