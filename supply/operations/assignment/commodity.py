"""A customer's choice of how to buy gas, and the facts that staff record about it."""

from dataclasses import asdict
from datetime import date
from decimal import Decimal
from functools import partial

from django.db import transaction

from accounts.models import Account, ScheduleSpan
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import Terms, change_terms, end_schedule
from billing.operations.notices import send_notice
from common.numbers import QUANTITY_PLACES, grouped, round_to
from common.periods import add_months
from common.refusals import Refusal, refuse_if_any, require_reason
from orders.documents.wording import Wording
from supply.documents import assignment as letters
from supply.models import Supplier, SupplyChange
from supply.queries.assignment.commodity import (
    choice_to_undo,
    latest_supply,
    options_for,
    supplies,
    supply_service,
)
from supply.queries.assignment.participation import Roster
from supply.rules.assignment.changes import Cause
from supply.rules.assignment.commodity import names_a_supplier
from supply.rules.assignment.participation import terms_on
from tariffs.book import InputType
from tariffs.book.supplier_assignment import Commodity
from tariffs.rating import parse_inputs

_MOST_MONTHS_AHEAD = 12


@transaction.atomic
def choose_supply(
    account: Account,
    commodity: Commodity,
    *,
    start_date: date,
    supplier: Supplier | None = None,
    price: Decimal | None = None,
    reason: str = "",
    actor: str,
    today: date,
) -> SupplyChange:
    """At no charge. A date inside a billing period splits it by days.

    `price` is a contract's own; without it, the supplier's published price applies.
    """
    account = lock_account(account)
    terms, current = terms_on(account.utility.book, today), latest_supply(account, today)
    option = next((o for o in options_for(account, today) if o.commodity == commodity), None)
    if option is None:
        raise Refusal(f"Account {account.number} takes no gas.")
    refuse_if_any(
        option.reasons
        + _reasons_against_date(account, current, start_date, today)
        + _reasons_against_supplier(account, option.commodity, supplier, price, today)
    )
    inputs = carried_inputs(account, current)
    if price is not None and terms.contract_price_input:
        inputs[terms.contract_price_input] = price
    schedule, name = terms.option(commodity).schedule, supplier.name if supplier else ""
    wanted = Terms(schedule=schedule, supplier=name, inputs=inputs)
    if current and _is_same(current, wanted):
        raise Refusal(f"The account is on those terms already, from {current.start_date}.")
    why = f"The customer chose {option.name}. {reason}".strip()
    change_terms(account, wanted, start_date=start_date, actor=actor, reason=why)
    write_to(account, letters.confirmation(terms, commodity, supplier, start_date, price), today)
    return account.supply_changes.create(
        cause=Cause.CHOSEN,
        schedule=schedule,
        supplier=supplier,
        start_date=start_date,
        previous=asdict(Terms.of(current)) if current else {},
        actor=actor,
    )


@transaction.atomic
def undo_choice(account: Account, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    account = lock_account(account)
    if (change := choice_to_undo(account)) is None:
        raise Refusal("There is no choice to undo: one that has been billed needs a new choice.")
    start = change.start_date
    if change.previous:
        change_terms(
            account, Terms(**change.previous), start_date=start, actor=actor, reason=reason
        )
    else:
        service = supply_service(account.utility.book, today)
        end_schedule(account, service, end_date=start, actor=actor, reason=reason)
    SupplyChange.objects.filter(pk=change.pk).update(undone=True)
    write_to(account, letters.cancellation(start), today)


@transaction.atomic
def determine_usage(
    account: Account, mcf: Decimal, *, reason: str, actor: str, today: date
) -> None:
    """For an account with less than a year's history, or whose use has changed."""
    require_reason(reason)
    account = lock_account(account)
    if mcf < 0 or mcf != round_to(mcf, QUANTITY_PLACES):
        raise Refusal(f"Annual usage must be zero or more, to six places, not {mcf}.")
    account.usage_figures.create(date=today, mcf=mcf)
    record(account, f"Annual usage determined as {grouped(mcf)} Mcf.", actor=actor, reason=reason)


@transaction.atomic
def record_earlier_service(account: Account, since: date, *, actor: str, today: date) -> None:
    """Time with its first supplier under an earlier system, which counts towards reassignment."""
    account = lock_account(account)
    schedule = terms_on(account.utility.book, today).assigned.schedule
    first = account.spans.filter(schedule=schedule, start_date=account.start_date).first()
    if first is None or not first.supplier:
        raise Refusal(f"Account {account.number} had no assigned supplier when it was opened.")
    if since > account.start_date:
        raise Refusal(f"Give a date no later than the account's start, {account.start_date}.")
    supplier = Roster(account.utility).named(first.supplier)
    account.supply_changes.create(
        cause=Cause.EARLIER_SYSTEM,
        schedule=schedule,
        supplier=supplier,
        start_date=since,
        actor=actor,
    )
    record(account, f"Assigned to {supplier} since {since}, in an earlier system.", actor=actor)


def carried_inputs(account: Account, span: ScheduleSpan | None) -> dict[str, object]:
    """What is the customer's own, such as its rate of tax. A price belongs to the old supply."""
    declared = account.utility.book.inputs
    return {
        name: value
        for name, value in (span.inputs if span else {}).items()
        if name in declared and declared[name].type is not InputType.PRICE
    }


def write_to(account: Account, letter: Wording, today: date) -> None:
    send_notice(account, "gas-supply", *letter, today=today)


def _is_same(span: ScheduleSpan, wanted: Terms) -> bool:
    parse = partial(parse_inputs, span.account.utility.book)
    is_alike = (span.schedule, span.supplier) == (wanted.schedule, wanted.supplier)
    return is_alike and parse(span.inputs) == parse(wanted.inputs)


def _reasons_against_date(
    account: Account, current: ScheduleSpan | None, day: date, today: date
) -> list[str]:
    service = supply_service(account.utility.book, today)
    reasons = []
    if day < (first := supplies([account], service)[account.pk].billed_until):
        reasons.append(f"The first unbilled day, and the earliest for a change, is {first}.")
    elif current and day < current.start_date:
        reasons.append(
            f"The supply changes on {current.start_date}. Start no earlier, or undo that first."
        )
    if day > (last := add_months(today, _MOST_MONTHS_AHEAD)):
        reasons.append(f"A change can be set no later than {last}.")
    return reasons


def _reasons_against_supplier(
    account: Account,
    commodity: Commodity,
    supplier: Supplier | None,
    price: Decimal | None,
    today: date,
) -> list[str]:
    book = account.utility.book
    terms = terms_on(book, today)
    name = terms.option(commodity).name
    if not names_a_supplier(commodity):
        is_given = supplier is not None or price is not None
        return [f"Under {name}, the customer chooses no supplier or price."] if is_given else []
    reasons = []
    if supplier is None or supplier.utility_id != account.utility_id:
        reasons.append(f"{name} needs one of {account.utility}'s suppliers.")
    if price is not None and terms.contract_price_input not in book.inputs:
        reasons.append("The book has no input for a contract's price. Leave it blank.")
    return reasons
