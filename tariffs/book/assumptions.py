"""The readings in a book that its filing does not confirm."""

from collections.abc import Iterator
from typing import NamedTuple

from tariffs.book.charges import Charge
from tariffs.book.schema import Book
from tariffs.book.versions import Part


class Assumption(NamedTuple):
    place: str
    """As in `schedules.small.charges.delivery`: with no date, so that versions share one."""
    reading: str


def find_assumptions(book: Book) -> list[Assumption]:
    return list(dict.fromkeys(_walk(book, ())))


def _walk(node: object, place: tuple[str, ...]) -> Iterator[Assumption]:
    if isinstance(node, Charge):
        place = (*place, node.code)
    if isinstance(node, Part) and node.assumed:
        yield Assumption(".".join(place), node.assumed)
    if isinstance(node, Part | dict):
        for key, each in dict(node).items():
            yield from _walk(each, (*place, key))
    elif isinstance(node, tuple):
        for each in node:
            yield from _walk(each, place)
