"""Describing a table that can be exported."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import QuerySet

from common.numbers import EXACT, QUANTITY_PLACES
from common.tables import write_csv

_ROWS_AT_A_TIME = 2000


class Export(NamedTuple):
    headers: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Any]]]
    rows_on: Callable[[date], Iterable[Sequence[Any]]] | None = None
    """For a table that can be had as it stood at the end of a day."""


def write_export(
    stream: Any, headers: Sequence[str], rows: Callable[[], Iterable[Sequence[Any]]]
) -> None:
    # Closed here, so that a reader who leaves early does not strand an open cursor.
    with closing([_trimmed(cell) for cell in row] for row in rows()) as trimmed:
        write_csv(stream, headers, trimmed)


def streamed(rows: QuerySet[Any, Any]) -> Iterator[Any]:
    return rows.iterator(_ROWS_AT_A_TIME)


def columns_of(records: QuerySet[Any], /, **lookups: str) -> Export:
    """Each keyword is a header, and its value the field that fills it."""

    def rows() -> Iterator[list[Any]]:
        for row in streamed(records.values_list(*lookups.values())):
            yield [_trimmed(cell) for cell in row]

    return Export(list(lookups), rows)


def _trimmed(cell: object) -> object:
    """Quantities lose their padding; money keeps its two places."""
    if isinstance(cell, Decimal) and cell.as_tuple().exponent == -QUANTITY_PLACES:
        return cell.normalize(EXACT)
    return cell
