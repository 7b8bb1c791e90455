"""The changes of supply that need no supplier's signature and no price, and so no clerk."""

from datetime import date

from accounts.models import Account
from billing.queries.balances import billed_until
from supply.models import SupplyChange, SupplyElection
from supply.queries.assignment.commodity import choice_to_undo, latest_supply, options_for
from supply.queries.elections import has_supply_options, options_of, pending_elections
from supply.rules.assignment.participation import terms_on
from supply.rules.elections import COMPANY, Cause
from tariffs.book import version_on
from tariffs.book.supplier_assignment import Commodity


def has_choices(account: Account, today: date) -> bool:
    return has_supply_options(account, today) or has_commodity_options(account, today)


def has_commodity_options(account: Account, today: date) -> bool:
    terms = version_on(account.utility.book.supplier_assignment, today)
    return bool(terms and account.end_date is None and latest_supply(account, today))


def waiting_election(account: Account, today: date) -> SupplyElection | None:
    return pending_elections(account, today).filter(cause=Cause.ELECTION).first()


def own_choice_starts(account: Account, today: date) -> date | None:
    """When the one choice that a customer can make alone would start, if it is open today."""
    for offer in options_of(account, today):
        if offer.choice == COMPANY:
            return None if offer.reasons else offer.start_date
    return elective_start(account, today)


def elective_start(account: Account, today: date) -> date | None:
    """None if it is not open, or if taking it would end an agreement with a supplier."""
    if not has_commodity_options(account, today):
        return None
    options, span = options_for(account, today), latest_supply(account, today)
    assert span
    is_open = any(each.commodity is Commodity.ELECTIVE and not each.reasons for each in options)
    is_free = any(each.is_current and not each.names_a_supplier for each in options)
    return max(today, span.start_date, billed_until(account)) if is_open and is_free else None


def elective_to_undo(account: Account, today: date) -> SupplyChange | None:
    """Only until its first day ends, or a customer could pick a price after using the gas."""
    if not has_commodity_options(account, today) or (change := choice_to_undo(account)) is None:
        return None
    is_elective = change.schedule == terms_on(account.utility.book, today).elective.schedule
    return change if is_elective and change.start_date >= today else None
