"""A small town on Ohio Gas, in Ccf. The expected figures are worked out in the tests."""

from decimal import Decimal

from accounts.models import Account
from common.outcomes import only
from common.units import Unit
from supply.operations.curtailment.costs import NewCost, share_overrun_cost
from supply.operations.curtailment.declaring import declare_curtailment, revise_curtailment
from supply.operations.curtailment.terminations import give_termination_notice
from supply.operations.curtailment.use import NewUse, record_use
from supply.rules.curtailment import CostKind
from tariffs.models import Utility
from tests.office import by_clerk, on
from tests.orders.kit import clerk_at

_PARTS = ("total", "boiler_fuel", "plant_protection", "own_gas")


def require(office, day, **figures):
    rows = [
        {"account": number, "date": day, "unit": "ccf", **dict(zip(_PARTS, each, strict=False))}
        for number, each in figures.items()
    ]
    office.load("requirements", rows)


def town(office):
    """The shop states nothing and was billed 400 a day. One home used 10 a day; one is new."""
    classes = {"mill": "industrial", "dairy": "industrial", "glass": "industrial"}
    classes |= {"school": "public", "shop": "commercial", "h1": "residential", "h2": "residential"}
    usual = {"start_date": "2025-12-01", "start_read": 0, "dials": 7}
    rows = {n: office.account_row(account=n, **usual, **{"class": c}) for n, c in classes.items()}
    rows["glass"]["schedule"] = "transportation"
    office.load("accounts", list(rows.values()))
    office.price()
    read_and_bill(office, "2025-12-31", shop=12_000, h1=300)
    stated = {"mill": (2000, 1200, 200), "dairy": (1000, 500, 100), "school": (600, 0, 60)}
    require(office, "2025-12-01", glass=(3000, 2000, 300), **stated)
    return Account.objects.in_bulk(field_name="number")


def read_and_bill(office, day, **reads):
    office.load("reads", [{"meter": f"M-{n}", "date": day, "read": v} for n, v in reads.items()])
    office.bill(day)


def declare(when, start, shortfall, utility="ohio-gas"):
    utility = Utility.objects.get(code=utility)
    return declare_curtailment(utility, on(start), shortfall, **clerk_at(when, reason="Frost."))


def revise(curtailment, when, start, shortfall):
    return revise_curtailment(curtailment, on(start), shortfall, **clerk_at(when, reason="News."))


def cuts(curtailment):
    """The latest authorized volumes of those who are cut. The homes' is under None."""
    volumes = curtailment.stages.latest("pk").volumes.filter(cut__gt=0)
    return dict(volumes.values_list("account__number", "authorized"))


def use(account, day, ccf, when):
    return only(record_use([NewUse(account, on(day), Decimal(ccf), Unit.CCF)], **clerk_at(when)))


def share(curtailment, amount, first, last, when, kind=CostKind.PENALTY):
    new = NewCost(kind, "INV-1", on(first), on(last), Decimal(amount))
    return share_overrun_cost(curtailment, new, **by_clerk(when))


def notify(curtailment, account, day):
    address = {"commission_address": "1 Example Plaza"}
    return give_termination_notice(curtailment, account, **address, **by_clerk(day))
