"""The prices that the next run will need and that nobody has published."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from django.utils.http import urlencode

from accounts.queries import utilities_with_accounts
from billing.rules.prospects import MissingPrice, missing_prices
from common.staff.pages import Page
from common.staff.records import Links
from common.staff.sections import Grid, Notice, Section, anchor, list_url
from gasworks.desk.surveys import PROSPECTS
from tariffs.admin.prices import PublishPrice
from tariffs.models import Price, Utility
from tariffs.queries import price_lists


class Gap(NamedTuple):
    utility: Utility
    price: MissingPrice
    surveyed_at: datetime


def price_gaps(utilities: Sequence[Utility]) -> list[Gap]:
    """Prices are always read afresh, so a gap closes as soon as its price is published."""
    prices, gaps = price_lists(utilities), []
    for utility in utilities:
        prospects, taken_at = PROSPECTS.latest(utility)
        missing = missing_prices(utility.tariff, prices[utility.pk], prospects, utility.today())
        gaps += [Gap(utility, price, taken_at) for price in missing]
    return gaps


class MissingPrices(Page):
    title = "Prices missing"
    permission = "tariffs.view_price"

    def links(self) -> Links:
        return {"Published prices": list_url(Price)}

    def sections(self) -> Iterator[Section]:
        if not (gaps := price_gaps(utilities_with_accounts())):
            yield Notice("Every price that the next run needs has been published.", "good")
            return
        oldest = min(gaps, key=lambda gap: gap.surveyed_at)
        yield Notice(
            "The next run will hold the accounts that need these prices, going by their "
            f"schedules as of {oldest.utility.calendar.show(oldest.surveyed_at)}. "
            "A price that comes of suppliers' offers is published by loading the offers.",
            "warning",
        )
        headers = ("Utility", "Price", "Series", "Needed for", "Schedules", "Suppliers", "")
        yield Grid("Missing for the next run", headers, [*map(self._row, gaps)])

    def _row(self, gap: Gap) -> tuple[object, ...]:
        utility, price, _ = gap
        form = PublishPrice.url_on(Price)
        filled = {"series": f"{utility.code} {price.series}", "effective_date": str(price.day)}
        may_publish = self.request.user.has_perm(PublishPrice.permission)
        return (
            utility.name,
            utility.book.inputs[price.series].label,
            price.series,
            price.day,
            ", ".join(price.schedules),
            ", ".join(price.suppliers),
            anchor(f"{form}?{urlencode(filled)}", PublishPrice.title) if may_publish else "",
        )
