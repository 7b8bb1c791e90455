from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet
from django.utils.text import slugify

from common.refusals import Refusal
from tariffs.models import Price, Utility
from tariffs.rules.prices import PriceList, PublishedPrice


def utilities() -> QuerySet[Utility]:
    return Utility.objects.select_related("edition")


class Utilities:
    """Every utility, fetched once and found by its book's name."""

    def __init__(self) -> None:
        self.by_id = {utility.pk: utility for utility in utilities()}
        self._by_code = {utility.code: utility for utility in self.by_id.values()}

    def named(self, code: str) -> Utility:
        try:
            return self._by_code.get(code.lower()) or self._by_code[slugify(code)]
        except KeyError:
            known = ", ".join(sorted(self._by_code))
            raise Refusal(f"Unknown utility {code!r}: the books installed are {known}.") from None


def price_lists(wanted: Iterable[Utility]) -> dict[int, PriceList]:
    books = {utility.pk: utility.book for utility in wanted}
    prices = defaultdict(list)
    live = Price.objects.filter(utility__in=books, withdrawn="")
    for utility_id, *price in live.values_list("utility_id", *PublishedPrice._fields):
        prices[utility_id].append(PublishedPrice(*price))
    return {key: PriceList(book, prices[key]) for key, book in books.items()}


def latest_today() -> date:
    """For doors that span utilities: the date in whichever zone is furthest ahead."""
    return max(utility.today() for utility in utilities())
