"""What a crew is told of a customer: no more than the work needs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal

from accounts.models import Meter
from billing.queries.balances import past_due_by_account
from orders.models import Crew, Order
from orders.queries.arrears import Debts
from orders.queries.clearance import warnings_by_order
from orders.queries.dossiers import Dossiers
from orders.queries.premises import meters_by_order
from orders.rules.orders import Ground, Kind


@dataclass(frozen=True, kw_only=True)
class Briefing:
    """Empty for an order that is only on offer, or that is closed."""

    contact_name: str = ""
    contact_phone: str = ""
    instructions: str = ""
    meters: list[Meter] = field(default_factory=list)
    amount_to_collect: Decimal | None = None
    warnings: list[str] = field(default_factory=list)


def briefing(order: Order, crew: Crew, now: datetime) -> Briefing:
    return briefings([order], crew, now)[order.pk]


def briefings(orders: Sequence[Order], crew: Crew, now: datetime) -> dict[int, Briefing]:
    """By each order's key. More orders take no more queries."""
    theirs = [order for order in orders if order.crew_id == crew.pk and order.is_open]
    meters, warnings = meters_by_order(theirs), warnings_by_order(theirs)
    amounts = dict(_amounts_to_collect(theirs, crew.utility.calendar.day_of(now)))
    return {order.pk: Briefing() for order in orders} | {
        order.pk: Briefing(
            contact_name=order.contact_name,
            contact_phone=order.contact_phone,
            instructions=order.instructions,
            meters=meters.get(order.pk, []),
            amount_to_collect=amounts.get(order.pk),
            warnings=warnings[order.pk],
        )
        for order in theirs
    }


def _amounts_to_collect(orders: Sequence[Order], today: date) -> Iterator[tuple[int, Decimal]]:
    visits = {
        e.pk: e.account_id for e in orders if e.account_id and e.kind == Kind.FIELD_COLLECTION
    }
    overdue = past_due_by_account(list(visits.values()), today)
    yield from ((key, overdue[account]) for key, account in visits.items())
    debtors = {e.pk: e.account for e in orders if e.ground == Ground.NONPAYMENT and e.account}
    accounts = list(debtors.values())
    dossiers, debts = Dossiers(accounts), Debts(accounts, today)
    for key, account in debtors.items():
        if case := dossiers.case(account, Ground.NONPAYMENT):
            yield key, debts.still_owed(case)
