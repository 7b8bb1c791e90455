"""The part of a book that reconciles a rider with the bad debt that it recovers."""

from collections.abc import Iterator

from tariffs.book import raw
from tariffs.book.mistakes import Mistake
from tariffs.book.references import References
from tariffs.book.versions import Code, NonNegative, Version


class UncollectibleExpense(Version):
    rider: Code
    filing_percent: NonNegative
    """A larger change in the rider's rate, up or down, calls for a new filing."""


def check_uncollectible_expense(book: raw.Table, references: References) -> Iterator[Mistake]:
    for place, terms in raw.tables(book, "uncollectible_expense", ()):
        yield from references.code((*place, "rider"), "riders", terms.get("rider"))
