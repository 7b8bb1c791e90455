"""An expansion rate's part of an account's page."""

from collections.abc import Iterator

from django.http import HttpRequest

from accounts.models import Account
from common.staff.sections import Details, Notice, Section, link
from supply.admin.elections.choices import supply_sections
from supply.models import FirstService
from supply.queries import expansion as queries
from supply.rules.expansion import term_ends
from tariffs.book import version_on
from tariffs.book.elections import ExpansionRate
from tariffs.models import Utility


def terms_today(utility: Utility) -> ExpansionRate | None:
    return version_on(utility.book.expansion_rate, utility.today())


def rate_and_supply(request: HttpRequest, account: Account) -> Iterator[Section]:
    """For the account's page."""
    book = account.utility.book
    is_offered = book.expansion_rate or book.supply_elections
    if is_offered and request.user.has_perm("supply.view_supplyelection"):
        yield from rate_sections(account)
        yield from supply_sections(account)


def rate_sections(account: Account) -> Iterator[Section]:
    today, terms = account.utility.today(), terms_today(account.utility)
    if terms is None or (joined := queries.joined_on(account, terms, today)) is None:
        return
    if move := queries.pending_departure(account, today):
        yield Notice(f"{move}: {move.get_ground_display().lower()}.")
    first = queries.first_service_of(account)
    is_known = FirstService.objects.filter(premises=account.premises_id).exists()
    review = account.rate_reviews.order_by("date").last()
    yield Details(
        "Expansion rate",
        {
            "On the rate since": joined,
            "Premises first served": first if is_known else f"{first}, by their first account",
            "Term ends": term_ends(first, terms),
            "Latest review": review and link(review, review.get_finding_display()),
        },
    )
