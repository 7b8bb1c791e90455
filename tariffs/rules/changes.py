"""What a proposed book changes, setting by setting and day by day."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from common.numbers import percent_change
from tariffs.book import Book
from tariffs.book.versions import Version
from tariffs.rules.settings import Series, Setting, Settings, series_of, undated_settings

_DAY = timedelta(days=1)


class Difference(NamedTuple):
    what: str
    old: str
    new: str
    percent: Decimal | None = None


class Change(NamedTuple):
    """Days on which the two books have different versions of one thing."""

    name: str
    first: date
    last: date
    """`date.max` if it has no end."""
    source: str
    differences: list[Difference]
    prices_bills: bool
    rewrites: bool
    """Whether it takes the place of a version from that version's own first day."""


def dated_changes(present: Book, proposed: Book) -> list[Change]:
    old, new = series_of(present), series_of(proposed)
    changes = [
        change
        for key, series in (old | new).items()
        for change in _compare(
            *(each.get(key, series._replace(versions=())) for each in (old, new))
        )
    ]
    return sorted(changes, key=lambda change: change.first)


def undated_changes(present: Book, proposed: Book) -> list[Difference]:
    return list(_differences(undated_settings(present), undated_settings(proposed)))


def day_to_price_on(changes: Sequence[Change], today: date) -> date | None:
    """The day whose rates best show a draft's effect. None means each bill's own dates."""
    of_rates = [each for each in changes if each.prices_bills]
    if coming := [each.first for each in of_rates if each.first > today]:
        return min(coming)
    is_new_and_current = any(not each.rewrites and today <= each.last for each in of_rates)
    return today if is_new_and_current else None


def latest_day_changed(changes: Sequence[Change], until: date) -> date:
    """The last on which the books' rates differ, or else `until`."""
    days = (min(each.last, until) for each in changes if each.prices_bills and each.first <= until)
    return max(days, default=until)


def _compare(old: Series, new: Series) -> Iterator[Change]:
    versions = (*old.versions, *new.versions)
    edges = {each.effective for each in versions}
    edges |= {each.until + _DAY for each in versions if each.until and each.until < date.max}
    runs = [
        (next(days), pair)
        for pair, days in groupby(sorted(edges), lambda day: (old.on(day), new.on(day)))
    ]
    for (first, (before, after)), (end, _) in pairwise([*runs, (date.max, (None, None))]):
        if (shown := after or before) and (found := _between(new, before, after)):
            last = end if end == date.max else end - _DAY
            rewrites = before is not None and before.effective == shown.effective == first
            yield Change(
                new.name(shown), first, last, shown.source, found, new.prices_bills, rewrites
            )


def _between(series: Series, old: Version | None, new: Version | None) -> list[Difference]:
    if new is None:
        return [Difference("The whole of it", "In force", "Not in force")]
    found = list(_differences(series.settings(old), series.settings(new)))
    if old is None:
        return [Difference("The whole of it", "Not in force", "In force"), *found]
    if not found and old.source != new.source:
        return [Difference("Sheet", old.source, new.source)]
    return found


def _differences(old: Settings, new: Settings) -> Iterator[Difference]:
    for key, setting in (old | new).items():
        if key in old and key in new:
            before, after = old[key], new[key]
            if before.text != after.text:
                yield Difference(setting.label, before.text, after.text, _percent(before, after))
        elif not setting.goes_without_saying:
            texts = ("None", setting.text) if key in new else (setting.text, "None")
            yield Difference(setting.label, *texts)


def _percent(old: Setting, new: Setting) -> Decimal | None:
    """Only between figures that are in the same terms."""
    if old.number is None or new.number is None or old.pattern != new.pattern:
        return None
    return percent_change(old.number, new.number)
