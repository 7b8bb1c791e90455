"""Describing a table that can be exported."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet

from common.numbers import EXACT, ONE, QUANTITY_PLACES
from common.tables import write_csv

_ROWS_AT_A_TIME = 2000
_PADDED = ONE.scaleb(-QUANTITY_PLACES)


class Export(NamedTuple):
    headers: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Any]]]
    rows_on: Callable[[date], Iterable[Sequence[Any]]] | None = None
    """For a table that can be had as it stood at the end of a day."""


def write_export(
    stream: Any, headers: Sequence[str], rows: Callable[[], Iterable[Sequence[Any]]]
) -> None:
    # Closed here, so that a reader who leaves early does not strand an open cursor.
    with closing(map(_trimmed, row) for row in rows()) as trimmed:
        write_csv(stream, headers, trimmed)


def streamed(rows: QuerySet[Any, Any]) -> Iterator[Any]:
    return rows.iterator(_ROWS_AT_A_TIME)


def columns_of(records: QuerySet[Any], /, **lookups: str) -> Export:
    """Each keyword is a header, and its value the field that fills it."""
    return Export(list(lookups), lambda: streamed(records.values_list(*lookups.values())))


def _trimmed(cell: object) -> object:
    """Quantities lose their padding; money keeps its two places."""
    if isinstance(cell, Decimal) and cell.same_quantum(_PADDED):
        return cell.normalize(EXACT)
    return cell
