"""What accounts use in a year, how they are supplied, and what they may choose."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from accounts.models import Account, PastUsage, ScheduleSpan
from billing.models import Bill
from common.numbers import QUANTITY_PLACES, round_to
from common.periods import Period
from common.units import Unit, approximate
from supply.models import SupplyChange, UsageFigure
from supply.queries.assignment.participation import Roster
from supply.rules.assignment.changes import Billed, Cause, Stretch, Supply, join_stretches
from supply.rules.assignment.commodity import (
    AnnualUsage,
    Figure,
    Standing,
    annual_usage,
    names_a_supplier,
    reasons_against_choosing,
)
from supply.rules.assignment.participation import terms_on
from tariffs.book import Book
from tariffs.book.supplier_assignment import Commodity, SupplierAssignment


class SupplyOption(NamedTuple):
    commodity: Commodity
    name: str
    is_current: bool
    names_a_supplier: bool
    reasons: list[str]
    """Why it cannot be chosen. Empty if it can."""


def options_for(account: Account, today: date) -> list[SupplyOption]:
    """Every way of buying gas under the account's book. Empty if it has no such programme."""
    book = account.utility.book
    if not book.supplier_assignment or not account.spans.exists():
        return []
    terms, standing = terms_on(book, today), standing_of(account, today)
    ended = [f"The account's service ends on {account.end_date}."] if account.end_date else []
    return [
        SupplyOption(
            commodity=each,
            name=terms.option(each).name,
            is_current=each is standing.current,
            names_a_supplier=names_a_supplier(each),
            reasons=ended + reasons_against_choosing(book, terms, each, standing, today),
        )
        for each in Commodity
    ]


def standing_of(account: Account, today: date) -> Standing:
    """With the supply that the account has, or is set to have."""
    terms = terms_on(account.utility.book, today)
    span = latest_supply(account, today)
    usage = annual_usages([account], terms, today)[account.pk]
    current = terms.commodity_of(span.schedule) if span else None
    return Standing(account.customer_class, usage, current)


def supply_service(book: Book, day: date) -> str:
    return book.nearest_schedule(terms_on(book, day).assigned.schedule, day).service


def latest_supply(account: Account, today: date) -> ScheduleSpan | None:
    service = supply_service(account.utility.book, today)
    return account.spans.filter(service=service, end_date=None).first()


def annual_usages(
    accounts: Collection[Account], terms: SupplierAssignment, today: date
) -> dict[int, AnnualUsage]:
    starts = {each.pk: each.start_date for each in accounts}
    history: dict[int, list[tuple[Period, Decimal]]] = defaultdict(list)
    columns = ("account", "start_date", "end_date", "unit")
    bills = Bill.objects.filter(account__in=starts, status=Bill.Status.ISSUED)
    past = PastUsage.objects.filter(account__in=starts).values_list(*columns, "quantity")
    # What an earlier system recorded of days that are billed here would count twice.
    earlier = [row for row in past if (row[2] - starts[row[0]]).days <= 1]
    for key, start, end, unit, used in [*earlier, *bills.values_list(*columns, "usage")]:
        mcf = round_to(approximate(used, Unit(unit), Unit.MCF), QUANTITY_PLACES)
        history[key].append((Period(start, end), mcf))
    entered = UsageFigure.objects.filter(account__in=starts).order_by("date", "pk")
    figures = {each.account_id: Figure(each.date, each.mcf) for each in entered}
    return {k: annual_usage(terms.customers, history[k], figures.get(k), today) for k in starts}


def supplies(accounts: Collection[Account], service: str) -> dict[int, Supply]:
    spans: dict[int, list[Stretch]] = defaultdict(list)
    rows = ScheduleSpan.objects.filter(account__in=accounts, service=service).order_by("start_date")
    for key, *span in rows.values_list("account", *Stretch._fields):
        spans[key].append(Stretch(*span))
    bills: dict[int, list[Billed]] = defaultdict(list)
    issued = Bill.objects.filter(account__in=accounts, status=Bill.Status.ISSUED)
    for key, *bill in issued.order_by("end_date").values_list("account", *Billed._fields):
        bills[key].append(Billed(*bill))
    return {a.pk: Supply(a.start_date, join_stretches(spans[a.pk]), bills[a.pk]) for a in accounts}


def earlier_service(accounts: Collection[Account]) -> dict[int, date]:
    """Since when each had its first supplier, where that began under an earlier system."""
    changes = SupplyChange.objects.filter(account__in=accounts, cause=Cause.EARLIER_SYSTEM)
    return dict(changes.order_by("pk").values_list("account", "start_date"))


def choice_to_undo(account: Account) -> SupplyChange | None:
    """The latest change, if the customer chose it and no bill has reached it."""
    changes = account.supply_changes.filter(undone=False).exclude(cause=Cause.EARLIER_SYSTEM)
    change = changes.order_by("pk").last()
    if change is None or change.cause != Cause.CHOSEN:
        return None
    billed = account.bills.filter(status=Bill.Status.ISSUED, end_date__gt=change.start_date)
    return None if billed.exists() else change


def stretch_to_correct(account: Account, today: date) -> Stretch | None:
    """Unbilled days whose assigned supplier staff may name, since no assignment gave it."""
    book, roster = account.utility.book, Roster(account.utility)
    supply = supplies([account], supply_service(book, today))[account.pk]
    schedule = terms_on(book, today).assigned.schedule
    assignments = account.supply_changes.exclude(month=None)
    for each in supply.unbilled():
        is_mistaken = not roster.find(each.supplier) or not (supply.bills or assignments.exists())
        if each.schedule == schedule and (not roster.suppliers or (each.supplier and is_mistaken)):
            return each._replace(start_date=max(each.start_date, supply.billed_until))
    return None
