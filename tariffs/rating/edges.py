"""The only days on which a book's rates can differ from the day before's."""

from collections.abc import Iterable
from datetime import date

from common.periods import Period
from tariffs.book import Book


def version_edges(book: Book) -> frozenset[date]:
    """When a version of any schedule or rider takes effect, or has lapsed."""
    versions = [each for of in (*book.schedules.values(), *book.riders.values()) for each in of]
    lapsed = (v.until + date.resolution for v in versions if v.until and v.until < date.max)
    return frozenset([*(version.effective for version in versions), *lapsed])


def turning_days(window: Period, edges: Iterable[date]) -> list[date]:
    """Its first day, and then the edges and the months' first days, on which seasons turn."""
    first, last = (day.year * 12 + day.month for day in window)
    months = [date(index // 12, index % 12 + 1, 1) for index in range(first, last)]
    return [part.start for part in window.split([*edges, *months])]
