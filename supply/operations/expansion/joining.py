"""Putting an account on an expansion rate, and dating the term of its premises."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Account
from accounts.operations.opening import NewAccount, open_account
from accounts.operations.records import lock_account, record
from accounts.operations.schedules import Terms, revise_terms
from common.numbers import grouped
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import refuse_if_any, require_reason
from supply.models import FirstService
from supply.operations.account_flags import correct_bills, flag, unflag
from supply.operations.elections.choices import UNSIGNED
from supply.operations.expansion.departures import TERM_ENDING, undo_departure
from supply.queries import expansion as queries
from supply.queries.elections import choice_on, has_supply_options
from supply.rules import expansion as rules
from tariffs.book import version_on

_UNCONFIRMED = "Availability not confirmed"


class Particulars(NamedTuple):
    first_service: date
    location: str
    """One of the options of the book's `location_input`."""
    anticipated_ccf: Decimal | None = None
    """A year's. Without it, the latest year's actual use is judged."""


@transaction.atomic
def open_on_rate(new: NewAccount, facts: Particulars, *, actor: str, today: date) -> Account:
    terms = queries.rate_terms(new.utility, today)
    account = open_account(replace(new, terms=Terms(schedule=terms.schedule)), actor=actor)
    put_on_rate(account, facts, start_date=new.start_date, actor=actor, today=today)
    return account


@transaction.atomic
def put_on_rate(
    account: Account, facts: Particulars, *, start_date: date, actor: str, today: date
) -> None:
    """Also confirms one that is on it already. Issued bills for those days are corrected."""
    account = lock_account(account)
    terms, book = queries.rate_terms(account.utility, today), account.utility.book
    ccf, basis = facts.anticipated_ccf, "anticipated"
    if ccf is None:
        ccf, basis = queries.yearly_uses([account.pk], today)[account.pk], "actual"
    first = facts.first_service
    refuse_if_any(
        [
            *_against_the_account(account, terms.schedule, start_date, today),
            *_against_the_date(account, first),
            *_against_a_second_date(account, first),
            *rules.against_joining(terms, ccf=ccf, first_service=first, start_date=start_date),
        ]
    )
    assert ccf is not None
    FirstService.objects.get_or_create(premises=account.premises, defaults={"date": first})
    elections = version_on(book.supply_elections, today)
    deemed = {elections.input: elections.company} if elections else {}

    def on_the_rate(old: Terms) -> Terms:
        inputs = {**deemed, **old.inputs, terms.location_input: facts.location}
        negotiated = old.negotiated if old.schedule == terms.schedule else {}
        return replace(old, schedule=terms.schedule, inputs=inputs, negotiated=negotiated)

    reason = f"Qualifies with {grouped(ccf)} Ccf a year ({basis}), first served on {first}."
    service = queries.rate_service(account.utility, terms)
    revise_terms(account, service, on_the_rate, start_date=start_date, actor=actor)
    record(account, f"On {terms.schedule} from {start_date}.", actor=actor, reason=reason)
    overtaken = account.rate_departures.filter(withdrawn_on=None, start_date__gte=start_date)
    overtaken.update(withdrawn_on=today)
    unflag(account, _UNCONFIRMED, resolution=reason, today=today)
    correct_bills(account, start_date, reason=reason, actor=actor, today=today)


@transaction.atomic
def correct_first_service(
    account: Account, day: date, *, reason: str, actor: str, today: date
) -> None:
    """A move that waits for the old end of the term is withdrawn. `daily` sets the new one."""
    require_reason(reason)
    account = lock_account(account)
    refuse_if_any(_against_the_date(account, day))
    was = queries.first_service_of(account)
    FirstService.objects.update_or_create(premises=account.premises, defaults={"date": day})
    record(account, f"First served on {day}. Was: {was}.", actor=actor, reason=reason)
    if day == was:
        return
    for occupant in account.premises.accounts.filter(end_date=None):
        occupant = lock_account(occupant)
        unflag(occupant, TERM_ENDING, resolution="The term's date was corrected.", today=today)
        occupant.term_warnings.all().delete()
        move = queries.pending_departure(occupant, today)
        if move and move.ground == rules.Ground.TERM:
            undo_departure(move, reason=reason, actor=actor, today=today)


@transaction.atomic
def bring_in_first_services(
    entries: list[tuple[Account, date]], *, actor: str, today: date
) -> list[Outcome]:
    def bring(entry: tuple[Account, date]) -> Stored:
        account, day = entry
        if FirstService.objects.filter(premises=account.premises_id, date=day).exists():
            return Stored.ALREADY_THERE
        refuse_if_any(_against_a_second_date(account, day))
        correct_first_service(account, day, reason="From a file.", actor=actor, today=today)
        return Stored.ADDED

    return attempt_each(bring, entries)


def check_new_service(account: Account, *, today: date) -> None:
    """An application asks for neither use nor agreements, and a crew cannot be refused for them."""
    book = account.utility.book
    elections = version_on(book.supply_elections, today)
    has_options = elections and has_supply_options(account, today)
    if elections and has_options and choice_on(account, today, elections).is_third_party:
        text = "it started on third-party supply. Record its election and signed agreement."
        flag(account, UNSIGNED, text, occasion="start", today=today)
    if (terms := version_on(book.expansion_rate, today)) is None:
        return
    is_on_it = queries.joined_on(account, terms, today) is not None
    last = account.premises.accounts.exclude(pk=account.pk).order_by("start_date", "pk").last()
    was_on_it = bool(last and last.end_date and queries.joined_on(last, terms, last.end_date))
    if is_on_it and not was_on_it:
        text = f"it started on {terms.schedule}. Confirm its use and its date of attachment."
        flag(account, _UNCONFIRMED, text, occasion="start", today=today)
    elif was_on_it and not is_on_it:
        ends = rules.term_ends(queries.first_service_of(account), terms)
        if account.start_date < ends:
            text = f"it started on another rate, but the premises' term runs until {ends}."
            flag(account, _UNCONFIRMED, text, occasion="start", today=today)


def _against_the_account(account: Account, schedule: str, start: date, today: date) -> list[str]:
    reasons = []
    rate = account.utility.book.nearest_schedule(schedule, start)
    if account.customer_class not in rate.classes:
        reasons.append(f"{rate.title} is not open to {account.customer_class} customers.")
    if account.end_date or not account.spans.filter(service=rate.service).exists():
        reasons.append(f"Account {account.number} is not in service.")
    if start < account.start_date:
        reasons.append(f"Account {account.number} only starts on {account.start_date}.")
    if move := queries.pending_departure(account, today):
        reasons.append(f"It is set to leave the rate on {move.start_date}. Withdraw that first.")
    return reasons


def _against_the_date(account: Account, day: date) -> list[str]:
    earliest = account.premises.accounts.earliest("start_date").start_date
    return [f"The premises had service by {earliest}, before {day}."] if day > earliest else []


def _against_a_second_date(account: Account, day: date) -> list[str]:
    other = FirstService.objects.filter(premises=account.premises_id).exclude(date=day).first()
    if other is None:
        return []
    return [f"The premises are on record as first served on {other.date}, not {day}."]
