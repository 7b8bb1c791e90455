"""Which accounts are on an expansion rate, since when, and what they use."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal
from itertools import takewhile
from typing import Any

from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from accounts.models import Account, ScheduleSpan
from billing.queries.facts import load_facts
from common.refusals import Refusal
from supply.models import RateDeparture
from supply.rules.expansion import yearly_use
from tariffs.book import version_on
from tariffs.book.elections import ExpansionRate
from tariffs.models import Utility


def rate_terms(utility: Utility, day: date) -> ExpansionRate:
    if (terms := version_on(utility.book.expansion_rate, day)) is None:
        raise Refusal(f"The book of {utility} has no expansion rate on {day}.")
    return terms


def rate_service(utility: Utility, terms: ExpansionRate) -> str:
    return utility.book.versions_of(terms.schedule)[-1].service


def accounts_on_rate(utility: Utility, terms: ExpansionRate) -> QuerySet[Account]:
    """In service, and not set to leave it."""
    spans = ScheduleSpan.objects.filter(schedule=terms.schedule, end_date=None)
    return utility.accounts.filter(end_date=None, pk__in=spans.values("account"))


def with_first_service(accounts: QuerySet[Account]) -> QuerySet[Any]:
    """Adds `first_served`, which belongs to the premises whoever has lived there."""
    there = Account.objects.filter(premises=OuterRef("premises")).order_by("start_date")
    earliest = Subquery(there.values("start_date")[:1])
    return accounts.annotate(first_served=Coalesce("premises__first_service__date", earliest))


def first_service_of(account: Account) -> date:
    first: date = with_first_service(Account.objects.filter(pk=account.pk)).get().first_served
    return first


def joined_on(account: Account, terms: ExpansionRate, day: date) -> date | None:
    """When its present stay on the rate began. None if it is not on the rate that day."""
    spans = account.spans.filter(
        service=rate_service(account.utility, terms), start_date__lte=max(day, account.start_date)
    )
    stay = takewhile(lambda span: span.schedule == terms.schedule, spans.order_by("-start_date"))
    return min((span.start_date for span in stay), default=None)


def pending_departure(account: Account, today: date) -> RateDeparture | None:
    return account.rate_departures.filter(withdrawn_on=None, start_date__gt=today).first()


def yearly_uses(account_ids: Collection[int], day: date) -> dict[int, Decimal | None]:
    return {facts.key: yearly_use(facts.history, day) for facts in load_facts(account_ids)}
