"""What supply an account has, and what it may choose."""

from collections.abc import Iterator
from datetime import date
from itertools import takewhile
from typing import NamedTuple

from django.db.models import QuerySet

from accounts.models import Account, ScheduleSpan
from accounts.queries import in_force_on
from billing.queries.balances import live_bills
from common.refusals import Refusal
from supply.models import ApprovedSupplier, SupplyElection
from supply.rules import elections as rules
from supply.rules.elections import COMPANY, OWN_OPERATOR, Cause, Choice, Option, Standing
from tariffs.book import version_on
from tariffs.book.elections import SupplyElections
from tariffs.models import Utility
from tariffs.queries import utilities


class Offer(NamedTuple):
    """One of an account's options, as things stand on a day."""

    choice: Choice
    is_current: bool
    reasons: list[str]
    """Why it cannot be elected that day. Empty if it can."""
    first_day_to_elect: date | None
    """None if something must happen first."""
    start_date: date | None
    """If it is elected on that first day."""


def election_terms(utility: Utility, day: date) -> SupplyElections:
    if (terms := version_on(utility.book.supply_elections, day)) is None:
        raise Refusal(f"The book of {utility} offers no supply elections on {day}.")
    return terms


def elected_service(utility: Utility, terms: SupplyElections) -> str:
    return utility.book.versions_of(terms.schedules[0])[-1].service


def has_supply_options(account: Account, day: date) -> bool:
    terms = version_on(account.utility.book.supply_elections, day)
    if terms is None or account.end_date:
        return False
    spans = account.spans.filter(in_force_on(max(day, account.start_date)))
    return spans.filter(schedule__in=terms.schedules).exists()


def approved_list(utility: Utility, day: date) -> QuerySet[ApprovedSupplier]:
    """Those that may be chosen. One that is about to leave takes nobody new."""
    listed = ApprovedSupplier.objects.filter(
        supplier__utility=utility, start_date__lte=day, end_date=None
    )
    return listed.select_related("supplier").order_by("supplier__name")


def live_elections(account: Account) -> QuerySet[SupplyElection]:
    return account.supply_elections.filter(withdrawn_on=None).order_by("start_date")


def pending_elections(account: Account, today: date) -> QuerySet[SupplyElection]:
    return live_elections(account).filter(start_date__gt=today)


def choice_on(account: Account, day: date, terms: SupplyElections) -> Choice:
    """An account that has made no choice is deemed to take company supply."""
    day = max(day, account.start_date)
    span = _spans(account, terms).filter(in_force_on(day)).first()
    if span is None or span.inputs.get(terms.input) != terms.third_party:
        return COMPANY
    latest = live_elections(account).filter(start_date__lte=day).last()
    if latest and latest.option == Option.OWN_OPERATOR:
        return OWN_OPERATOR
    return Choice(Option.SUPPLIER, span.supplier)


def standing_of(account: Account, today: date, terms: SupplyElections) -> Standing:
    """A return that is set for later, because the supplier is leaving, counts as made."""
    latest = live_elections(account).last()
    is_released = latest is not None and latest.cause == Cause.DELISTING
    day = max(today, latest.start_date if latest and is_released else account.start_date)
    choice = choice_on(account, day, terms)

    def is_alike(span: ScheduleSpan) -> bool:
        is_third_party = span.inputs.get(terms.input) == terms.third_party
        return span.schedule in terms.schedules and is_third_party == choice.is_third_party

    earlier = _spans(account, terms).filter(start_date__lte=day).order_by("-start_date")
    last_bill = live_bills(account).last()
    return Standing(
        choice=choice,
        since=min((span.start_date for span in takewhile(is_alike, earlier)), default=day),
        established=account.start_date,
        is_transfer=account.predecessor_id is not None,
        billed_until=last_bill.end_date if last_bill else None,
        is_released=is_released,
    )


def options_of(account: Account, today: date) -> list[Offer]:
    """Company supply, each approved supplier, and being its own operator. Empty with no choice."""
    if not has_supply_options(account, today):
        return []
    elector = Elector(account, today)
    listed = approved_list(account.utility, today)
    suppliers = [Choice(Option.SUPPLIER, each.supplier.name) for each in listed]
    return [elector.offer(each) for each in (COMPANY, *suppliers, OWN_OPERATOR)]


class Elector:
    """All that bears on one account's elections on one day, fetched once."""

    def __init__(self, account: Account, today: date) -> None:
        self.terms = election_terms(account.utility, today)
        self.standing = standing_of(account, today, self.terms)
        self._today = today
        self._current = choice_on(account, today, self.terms)
        self._pending = pending_elections(account, today).filter(cause=Cause.ELECTION).first()
        self._drop = account.supplier_drops.filter(closed_on=None).first()
        later = _spans(account, self.terms).filter(start_date__gt=today).order_by("start_date")
        self._departure = later.exclude(schedule__in=self.terms.schedules).first()

    def offer(self, wanted: Choice, received_on: date | None = None) -> Offer:
        standing, terms, today = self.standing, self.terms, self._today
        is_current = _is_same(wanted, self._current)
        if _is_same(wanted, standing.choice) and not self._pending:
            has = "has" if is_current else "is set to have"
            return Offer(wanted, is_current, [f"The account {has} that already."], None, None)
        received_on = received_on or today
        start, too_soon = rules.timing(
            standing, wanted, terms, received_on=received_on, today=today
        )
        first = received_on
        if too_soon:
            first, start = rules.first_chance(standing, wanted, terms, today)
        if obstacles := list(self._obstacles(wanted, start)):
            return Offer(wanted, is_current, [*obstacles, *too_soon], None, None)
        return Offer(wanted, is_current, too_soon, first, start)

    def _obstacles(self, wanted: Choice, start: date) -> Iterator[str]:
        if pending := self._pending:
            yield f"An election is waiting to start on {pending.start_date}. Withdraw it first."
        if self._drop and not wanted.is_third_party:
            yield "After a payment default, company supply starts when the security is paid."
        if (moved := self._departure) and moved.start_date <= start:
            yield f"The account leaves its rate on {moved.start_date}, before this could start."


def utilities_with_elections() -> list[Utility]:
    return [each for each in utilities() if each.book.supply_elections]


def _is_same(one: Choice, other: Choice) -> bool:
    """A file of accounts may have capitalised a supplier's name in its own way."""
    return (one.option, one.supplier.casefold()) == (other.option, other.supplier.casefold())


def _spans(account: Account, terms: SupplyElections) -> QuerySet[ScheduleSpan]:
    return account.spans.filter(service=elected_service(account.utility, terms))
