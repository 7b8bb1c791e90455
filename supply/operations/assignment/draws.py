"""The yearly random reassignment."""

import secrets
from collections.abc import Iterator
from datetime import date, timedelta

from django.db import transaction
from django.db.models import Exists

from accounts.models import Account
from accounts.operations.alerts import raise_alert
from accounts.operations.records import lock_keys, record
from common.db.bulk import batches
from common.db.locks import lock_bulk_work
from common.periods import add_months
from supply.documents import assignment as letters
from supply.operations.assignment.changes import ACCOUNTS_AT_A_TIME, resupply
from supply.operations.assignment.commodity import write_to
from supply.queries.assignment.changes import accounts_on, fetch_accounts, rates_for
from supply.queries.assignment.commodity import (
    annual_usages,
    earlier_service,
    supplies,
    supply_service,
)
from supply.queries.assignment.participation import Roster
from supply.rules.assignment.changes import Cause, Stretch, draw_suppliers, is_due_for_draw
from supply.rules.assignment.commodity import Standing, misplacement
from supply.rules.assignment.cycle_months import first_from, first_of_month, posting_month
from supply.rules.assignment.participation import terms_on
from tariffs.book.supplier_assignment import Commodity
from tariffs.models import Utility


def reassign_yearly(utility: Utility, today: date, actor: str) -> int:
    """On the eve of the book's month, or as soon after as that month has prices."""
    if not utility.book.supplier_assignment:
        return 0
    number = terms_on(utility.book, today).reassignment.month
    month = first_from(add_months(first_of_month(today + timedelta(days=1)), -11), number)
    is_drawn = Exists(utility.draws.filter(month=month))
    if not utility.retail_rates.filter(~is_drawn, month=posting_month(month)).exists():
        return 0
    return _draw(utility, month, today, actor)


@transaction.atomic
def _draw(utility: Utility, month: date, today: date, actor: str) -> int:
    lock_bulk_work(shared=False)
    terms, rates, roster = terms_on(utility.book, month), rates_for(utility, month), Roster(utility)
    # A draw that is made late leaves out whoever has gone since.
    still_here = roster.taking_customers(max(month, first_of_month(today)))
    names = [name for name in still_here if name in rates]
    if not names or utility.draws.filter(month=month).exists():
        return 0
    due, seed = list(_review(utility, month, roster, today)), secrets.token_hex(16)
    draw = utility.draws.create(
        month=month, date=today, seed=seed, suppliers=names, accounts=len(due), actor=actor
    )
    drawn = draw_suppliers(seed, [account.number for account, *_ in due], names)
    for account, stretch, start in due:
        name, schedule = drawn[account.number], stretch.schedule
        if name.casefold() == stretch.supplier.casefold():
            record(account, f"{draw}: drawn for {name} again.", actor=actor)
        else:
            resupply(account, stretch, schedule, name, start, reason=f"{draw}.", actor=actor)
            write_to(account, letters.assignment(terms, Cause.DRAWN, rates[name], start), today)
        account.supply_changes.create(
            cause=Cause.DRAWN,
            schedule=schedule,
            supplier=rates[name].supplier,
            start_date=start,
            month=month,
            draw=draw,
            actor=actor,
        )
    return len(due)


def _review(
    utility: Utility, month: date, roster: Roster, today: date
) -> Iterator[tuple[Account, Stretch, date]]:
    """Those to draw, each with its first day. Flags any whose usage has left its limits."""
    terms, service = terms_on(utility.book, month), supply_service(utility.book, month)
    everyone = accounts_on(utility, [terms.assigned.schedule, terms.elective.schedule])
    for keys in batches(everyone, ACCOUNTS_AT_A_TIME):
        lock_keys(keys)
        accounts = fetch_accounts(keys)
        found, earlier = supplies(accounts, service), earlier_service(accounts)
        usages = annual_usages(accounts, terms, today)
        for account in accounts:
            supply = found[account.pk]
            if not (unbilled := supply.unbilled()):
                continue
            stretch, start = unbilled[0], supply.first_day_for(month)
            commodity, since = terms.commodity_of(stretch.schedule), stretch.start_date
            standing = Standing(account.customer_class, usages[account.pk], commodity)
            if fault := misplacement(terms, standing):
                _flag(account, fault, month, today)
            if since == account.start_date:
                since = earlier.get(account.pk, since)
            start = max(start, stretch.start_date)
            if (
                commodity is Commodity.ASSIGNED
                and roster.find(stretch.supplier)
                and not supply.ends_with_this_period(stretch)
                and start < (stretch.end_date or date.max)
                and is_due_for_draw(terms.reassignment, supply, since, month)
            ):
                yield account, stretch, start


def _flag(account: Account, fault: str, month: date, today: date) -> None:
    raise_alert(
        account.utility,
        "Usage no longer suits the supply",
        f"Account {account.number}: {fault}",
        key=f"supply-misplaced:{account.pk}:{month}",
        now=account.utility.calendar.at(today),
        account=account,
    )
