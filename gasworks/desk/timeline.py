"""One account's history, newest first, merged from several tables a page at a time.

A page begins after a named entry, not at an offset, so what is added while a clerk reads can
neither repeat an entry nor hide one. It costs one query for each source, however long the history.
"""

import re
from datetime import date, datetime
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.http import HttpRequest

from accounts.models import Account
from gasworks.desk.timeline_sources import SOURCES, Entry, Source

_PAGE_SIZE = 20


class _Place(NamedTuple):
    """Where an entry sorts. No two share a place, and none ever moves."""

    day: date
    moment: datetime
    source: str
    key: int


class _Found(NamedTuple):
    place: _Place
    row: Any


class Timeline(NamedTuple):
    entries: list[tuple[date, Entry]]
    kinds: list[str]
    """Those that this person may see."""
    kind: str
    """The one chosen. Empty for all."""
    older: str
    """What to ask for as `before` to get the next page. Empty on the last."""
    is_newest: bool
    fault: str


def timeline(request: HttpRequest, account: Account) -> Timeline:
    """Reads `kind` and `before` from the query string."""
    allowed = {n: each for n, each in SOURCES.items() if request.user.has_perm(each.permission)}
    kinds = list(dict.fromkeys(each.kind for each in allowed.values()))
    kind, before, fault = request.GET.get("kind", ""), request.GET.get("before", ""), ""
    if kind and kind not in kinds:
        kind, fault = "", "You have no entries of that kind to see, so all are shown."
    start = _place_of(before, account, allowed)
    if before and start is None:
        fault = "That entry is not on this timeline, so the newest are shown."
    found = [
        _Found(_Place(row.day, row.moment, name, row.pk), row)
        for name, source in allowed.items()
        if kind in ("", source.kind)
        for row in _first_rows(source.rows(account), name, start)
    ]
    found.sort(key=attrgetter("place"), reverse=True)
    page = found[:_PAGE_SIZE]
    return Timeline(
        entries=[(at.day, SOURCES[at.source].describe(row)) for at, row in page],
        kinds=kinds,
        kind=kind,
        older=f"{page[-1].place.source}-{page[-1].place.key}" if found[_PAGE_SIZE:] else "",
        is_newest=start is None,
        fault=fault,
    )


def _place_of(entry: str, account: Account, sources: dict[str, Source]) -> _Place | None:
    name, _, key = entry.partition("-")
    if name not in sources or not re.fullmatch(r"[0-9]{1,18}", key):
        return None
    row = sources[name].rows(account).filter(pk=key).first()
    return _Place(row.day, row.moment, name, row.pk) if row else None


def _first_rows(rows: QuerySet[Any], source: str, start: _Place | None) -> QuerySet[Any]:
    """One more than fills a page, which tells whether another follows."""
    if start:
        older = Q(day__lt=start.day) | Q(day=start.day, moment__lt=start.moment)
        if source < start.source:
            older |= Q(day=start.day, moment=start.moment)
        elif source == start.source:
            older |= Q(day=start.day, moment=start.moment, pk__lt=start.key)
        rows = rows.filter(older)
    return rows.order_by("-day", "-moment", "-pk")[: _PAGE_SIZE + 1]
