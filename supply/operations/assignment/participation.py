"""Suppliers joining and leaving the assignment of customers."""

from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from django.db import transaction

from common.db.locks import lock_bulk_work
from common.numbers import QUANTITY_PLACES, grouped, round_to
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_future, refuse_if_any, require_reason
from supply.models import Participation, Supplier
from supply.operations.assignment.retail_rate import republish
from supply.operations.assignment.suppliers import add_supplier, note_supplier
from supply.queries.assignment.participation import Roster, tenures
from supply.rules.assignment.cycle_months import month_name
from supply.rules.assignment.participation import (
    Ending,
    last_day_barred,
    last_month_served,
    reasons_against_joining,
    shortfall,
    terms_on,
)
from supply.rules.contacts import Contact
from tariffs.models import Utility

_MOST_CUSTOMERS = 10**9


class Figures(NamedTuple):
    """A supplier's business outside the programme."""

    customers: int
    annual_mcf: Decimal

    def __str__(self) -> str:
        return f"{self.customers:,} customers and {grouped(self.annual_mcf)} Mcf a year"


class Application(NamedTuple):
    utility: Utility
    name: str
    figures: Figures
    joined_date: date
    contact: Contact = Contact()

    @property
    def shortfall(self) -> str:
        return shortfall(terms_on(self.utility.book, self.joined_date).suppliers, *self.figures)


@transaction.atomic
def take_applications(entries: list[Application], *, actor: str, today: date) -> list[Outcome]:
    """A supplier that is too small is put on record as not taking part."""
    lock_bulk_work(shared=False)
    outcomes = attempt_each(partial(_take, actor=actor, today=today), entries)
    pairs = zip(entries, outcomes, strict=True)
    for utility in {entry.utility for entry, outcome in pairs if outcome is Stored.ADDED}:
        republish(utility, actor=actor, today=today)
    return outcomes


@transaction.atomic
def correct_application(
    supplier: Supplier, figures: Figures, joined_date: date, *, reason: str, actor: str, today: date
) -> None:
    """For a slip in the latest one. Frozen months stay as they were billed."""
    require_reason(reason)
    latest = _latest(supplier)
    if latest.ending:
        raise Refusal(f"{supplier} has given notice or left. Undo that first.")
    was = f"{Figures(latest.customers, latest.annual_mcf)}, from {latest.joined_date}"
    note_supplier(supplier, f"Struck out its application: {was}.", actor=actor, reason=reason)
    latest.delete()
    corrected = Application(supplier.utility, supplier.name, figures, joined_date)
    _take(corrected, actor=actor, today=today)
    republish(supplier.utility, actor=actor, today=today)


@transaction.atomic
def review_figures(supplier: Supplier, figures: Figures, *, actor: str, today: date) -> bool:
    """Whether it is still large enough. One that is not leaves with this month's cycle."""
    _check(figures)
    _serving(supplier, today)
    note_supplier(supplier, f"Reported {figures}.", actor=actor)
    if short := shortfall(terms_on(supplier.utility.book, today).suppliers, *figures):
        reason = f"No longer eligible: {short}."
        end_participation(
            supplier, Ending.TOO_SMALL, today, reason=reason, actor=actor, today=today
        )
    return not short


@transaction.atomic
def end_participation(
    supplier: Supplier, ending: Ending, notice_date: date, *, reason: str, actor: str, today: date
) -> Participation:
    """One that withdraws serves through the closing cycle; any other, through its notice's month.

    Its customers move as their last bills with it are issued.
    """
    require_reason(reason)
    refuse_future(today, notice_date)
    latest = _serving(supplier, notice_date)
    if latest.ending and (latest.ending != Ending.WITHDRAWN or ending is Ending.WITHDRAWN):
        raise Refusal(f"{supplier}'s leaving is on record already, from {latest.notice_date}.")
    terms = terms_on(supplier.utility.book, notice_date).suppliers
    latest.ending, latest.notice_date = ending.value, notice_date
    latest.last_month = last_month_served(terms, ending, notice_date)
    summary = f"From notice on {notice_date}, it serves through {month_name(latest.last_month)}"
    if ending is Ending.DISQUALIFIED:
        latest.barred_until = last_day_barred(terms, notice_date)
        summary += f", and is disqualified through {latest.barred_until}"
    latest.save()
    note_supplier(supplier, f"{summary}.", actor=actor, reason=reason)
    republish(supplier.utility, actor=actor, today=today)
    return latest


@transaction.atomic
def undo_ending(supplier: Supplier, *, reason: str, actor: str, today: date) -> None:
    """Customers who have been moved stay where they are."""
    require_reason(reason)
    latest = _latest(supplier)
    if not latest.ending:
        raise Refusal(f"{supplier} has neither given notice nor been disqualified.")
    note_supplier(
        supplier, f"Undid its leaving of {latest.notice_date}.", actor=actor, reason=reason
    )
    latest.ending, latest.notice_date, latest.last_month, latest.barred_until = "", None, None, None
    latest.save()
    republish(supplier.utility, actor=actor, today=today)


@transaction.atomic
def _take(entry: Application, *, actor: str, today: date) -> Stored:
    _check(entry.figures)
    short = entry.shortfall
    supplier = Roster(entry.utility).find(entry.name) or add_supplier(
        entry.utility, entry.name, entry.contact, actor=actor, today=today
    )
    if known := supplier.participations.filter(joined_date=entry.joined_date).first():
        if (figures := Figures(known.customers, known.annual_mcf)) == entry.figures:
            return Stored.ALREADY_THERE
        raise Refusal(
            f"{supplier} is on record with {figures}, not {entry.figures}. "
            "Correct its application, or record new figures, on its page."
        )
    refuse_if_any(reasons_against_joining(supplier.name, tenures(supplier), entry.joined_date))
    supplier.participations.create(
        joined_date=entry.joined_date, qualified=not short, **entry.figures._asdict()
    )
    joined = f"Takes part from {entry.joined_date}, with {entry.figures}."
    refused = f"Not eligible on {entry.joined_date}: {short}."
    note_supplier(supplier, refused if short else joined, actor=actor)
    return Stored.ADDED


def _check(figures: Figures) -> None:
    customers, mcf = figures
    reasons = []
    if not 0 <= customers < _MOST_CUSTOMERS:
        reasons.append(f"customers cannot be {customers}.")
    if mcf < 0 or mcf != round_to(mcf, QUANTITY_PLACES):
        reasons.append(f"annual_mcf must be zero or more, to six places, not {mcf}.")
    refuse_if_any(reasons)


def _latest(supplier: Supplier) -> Participation:
    lock_bulk_work(shared=False)
    if latest := Participation.objects.filter(supplier=supplier).last():
        return latest
    raise Refusal(f"{supplier} has not applied to take part.")


def _serving(supplier: Supplier, day: date) -> Participation:
    latest = _latest(supplier)
    if day < latest.joined_date or latest.tenure.has_left_by(day.replace(day=1)):
        raise Refusal(f"{supplier} does not take part on {day}.")
    return latest
