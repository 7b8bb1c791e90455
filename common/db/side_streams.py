"""Reading a table beside the one that it belongs to, so that neither is held in memory."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.db.models import QuerySet

from common.exports import streamed


class SideStream:
    """Rows that begin with their owner's key, in the order in which owners will ask for them."""

    _owner: int | None
    _rows: Iterator[tuple[Any, ...]]

    def __init__(self, rows: QuerySet[Any, Any]) -> None:
        self._groups = groupby(streamed(rows), itemgetter(0))
        self._advance()

    def take(self, owner: int) -> list[tuple[Any, ...]]:
        """The owner's rows, without its key."""
        if owner != self._owner:
            return []
        rows = [row[1:] for row in self._rows]
        self._advance()
        return rows

    def skip_to(self, owner: int) -> list[tuple[Any, ...]]:
        """As `take`, where the order is by key and an earlier owner may be missing."""
        while self._owner is not None and self._owner < owner:
            self._advance()
        return self.take(owner)

    def _advance(self) -> None:
        self._owner, self._rows = next(self._groups, (None, iter(())))
