from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet
from django.utils.text import slugify

from common.refusals import Refusal
from tariffs.book import Book
from tariffs.models import Draft, Edition, Price, UsedVersion, Utility
from tariffs.rules.editions import reasons_against_edition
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


def prices_under(book: Book) -> PriceList:
    """Its utility's prices, as any edition or draft of the book would read them."""
    live = Price.objects.filter(utility__code=book.name, withdrawn="")
    return PriceList(book, map(PublishedPrice._make, live.values_list(*PublishedPrice._fields)))


def edition_in_force(code: str) -> Edition | None:
    utility = utilities().filter(code=code).first()
    return utility.edition if utility else None


def used_versions(code: str) -> set[str]:
    return set(UsedVersion.objects.filter(utility__code=code).values_list("key", flat=True))


def needs_second_person(draft: Draft) -> bool:
    """From the utility's first bill on. Every bill uses a version of a schedule."""
    return any(key.startswith("schedules.") for key in used_versions(draft.code))


def reasons_against_draft(draft: Draft) -> list[str]:
    """Why nobody may put it into force."""
    if (current := edition_in_force(draft.code)) is None:
        return []
    if current.pk != draft.base_id:
        return [
            f"The book in force has changed since this draft was compared: it is now {current}. "
            "Bring the draft up to date with it, and upload it again."
        ]
    if current.source == draft.source:
        return ["It is the book in force, word for word."]
    used = used_versions(draft.code)
    return reasons_against_edition(current.tariff.book, draft.tariff.book, used)


def latest_today() -> date:
    """For doors that span utilities: the date in whichever zone is furthest ahead."""
    return max(utility.today() for utility in utilities())
