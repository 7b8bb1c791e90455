"""What everyone needs on a day, and how a shortfall would fall on them. No query is per account."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from math import ceil
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Sum

from accounts.models import Account, PastUsage, ScheduleSpan
from accounts.queries import in_force_on
from accounts.rules.premises import Gas
from billing.models import Bill
from common.numbers import QUANTITY_PLACES, ZERO, round_to
from common.periods import add_months
from common.refusals import Refusal
from common.units import Unit, approximate
from orders.models import Shutoff
from orders.rules.orders import Ground
from supply.models import AuthorizedVolume, DailyRequirement
from supply.queries.transportation import nominations
from supply.rules.curtailment import Basis, Demand, StepTaken, allocate
from tariffs.book import CustomerClass, version_on
from tariffs.book.curtailment import CurtailmentPlan
from tariffs.models import Utility

_IS_HOME = Q(customer_class=CustomerClass.RESIDENTIAL) | Q(has_tenants=True)
_SPAN = ("start_date", "end_date", "unit")


@dataclass(frozen=True)
class Preview:
    unit: Unit
    steps: list[StepTaken]
    volumes: list[AuthorizedVolume]
    """Not saved. The homes' is last."""
    uncovered: int
    unknown: list[str]
    """The numbers of businesses with neither a stated requirement nor any history."""


def plan_on(utility: Utility, day: date) -> CurtailmentPlan:
    if (plan := version_on(utility.book.curtailment, day)) is None:
        raise Refusal(f"The book of {utility} has no plan of curtailment for {day}.")
    return plan


def preview(utility: Utility, day: date, shortfall: int) -> Preview:
    plan = plan_on(utility, day)
    if shortfall <= 0:
        raise Refusal("A shortfall must be more than zero.")
    for schedule in plan.own_gas_schedules:
        utility.book.versions_of(schedule)  # A misspelt one would have its customers' gas cut.
    served = _served(utility, day)
    known, unknown = _businesses(served.exclude(_IS_HOME), day, plan)
    homes = Demand(CustomerClass.RESIDENTIAL, _of_homes(served.filter(_IS_HOME), day, plan.unit))
    everyone: list[tuple[int | None, Basis, Demand]] = [*known, (None, Basis.HOMES, homes)]
    allocation = allocate(shortfall, [demand for *_, demand in everyone], plan.steps)
    volumes = [
        AuthorizedVolume(
            account_id=key,
            basis=basis,
            cuts=cuts,
            cut=sum(cuts),
            authorized=demand.total - sum(cuts),
            **demand._asdict(),
        )
        for (key, basis, demand), cuts in zip(everyone, allocation.cuts, strict=True)
    ]
    return Preview(plan.unit, allocation.steps, volumes, allocation.uncovered, unknown)


def _served(utility: Utility, day: date) -> QuerySet[Account]:
    """One that is off for an overrun keeps its place, which decides when it is restored."""
    spans = ScheduleSpan.objects.filter(in_force_on(day), account=OuterRef("pk"))
    terminated = Shutoff.objects.filter(ground=Ground.CURTAILMENT, restored_at=None)
    has_gas = Q(premises__gas=Gas.ON) | Q(pk__in=terminated.values("account"))
    return utility.accounts.filter(in_force_on(day), Exists(spans), has_gas)


def _businesses(
    accounts: QuerySet[Account], day: date, plan: CurtailmentPlan
) -> tuple[list[tuple[int, Basis, Demand]], list[str]]:
    def whole(quantity: Decimal, unit: str) -> int:
        return _whole(approximate(quantity, Unit(unit), plan.unit))

    standing = DailyRequirement.objects.filter(withdrawn="", start_date__lte=day)
    stated = {r.account_id: r for r in standing.filter(account__in=accounts).order_by("start_date")}
    usual = {
        key: (basis, whole(used / (end - start).days, unit))
        for basis, periods in _history(accounts, day)
        for key, used, start, end, unit in periods.values_list("account", "used", *_SPAN)
    }
    own = ScheduleSpan.objects.filter(in_force_on(day), schedule__in=plan.own_gas_schedules)
    transporters = set(own.filter(account__in=accounts).values_list("account", flat=True))
    known, unknown = [], []
    for key, number, name in accounts.order_by("pk").values_list("pk", "number", "customer_class"):
        if row := stated.get(key):
            own_gas = row.total if row.own_gas is None else row.own_gas
            parts = (row.total, row.boiler_fuel, row.plant_protection, own_gas)
            basis = Basis.STATED
            demand = Demand(CustomerClass(name), *(whole(each, row.unit) for each in parts))
        elif key in usual:
            basis, total = usual[key]
            demand = Demand(CustomerClass(name), total, own_gas=total)
        else:
            unknown.append(number)
            continue
        known.append((key, basis, demand if key in transporters else demand._replace(own_gas=0)))
    needs = {key: Decimal(demand.total) for key, _, demand in known if key in transporters}
    brought = nominations.own_gas(needs, day, plan.unit) if needs else {}
    for place, (key, basis, demand) in enumerate(known):
        if key in brought:
            its_own = min(_whole(brought[key]), demand.total)
            known[place] = key, basis, demand._replace(own_gas=its_own)
    return known, unknown


def _of_homes(homes: QuerySet[Account], day: date, unit: Unit) -> int:
    """Added up by the database. A home with no history counts as the average of the others."""
    total, counted = ZERO, 0
    for _, periods in _history(homes, day):
        sums = periods.values_list(*_SPAN).annotate(Sum("used"), Count("pk")).order_by()
        for start, end, its_unit, used, count in sums:
            total += approximate(used / (end - start).days, Unit(its_unit), unit)
            counted += count
    return _whole(total * homes.count() / counted) if counted else 0


def _history(accounts: QuerySet[Account], day: date) -> Iterator[tuple[Basis, QuerySet[Any]]]:
    """One period for each account: the one that held this day a year before, or else its latest."""
    bills = Bill.objects.filter(status=Bill.Status.ISSUED).annotate(used=F("usage"))
    sources: list[QuerySet[Any]] = [bills, PastUsage.objects.annotate(used=F("quantity"))]
    choices = [
        (Basis.LAST_YEAR, each.filter(in_force_on(add_months(day, -12)))) for each in sources
    ]
    for each in sources:
        later = each.filter(account=OuterRef("account"), start_date__gt=OuterRef("start_date"))
        choices.append((Basis.LATEST, each.filter(~Exists(later))))
    for basis, periods in choices:
        yield basis, periods.filter(account__in=accounts)
        accounts = accounts.filter(~Exists(periods.filter(account=OuterRef("pk"))))


def _whole(quantity: Decimal) -> int:
    """Up, in the customer's favour, once the dust of a division is off."""
    return max(0, ceil(round_to(quantity, QUANTITY_PLACES)))
