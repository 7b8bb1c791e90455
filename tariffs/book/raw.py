"""Forgiving access to a book that has not been validated.

The checks that span keys read the raw TOML, so that one misspelt key does not hide a gap or an
overlap elsewhere. Whatever has the wrong shape is passed over here: validation reports it.
"""

from collections.abc import Iterator
from typing import Any

from tariffs.book.mistakes import Place

Table = dict[str, Any]


def table(parent: Table, key: str) -> Table:
    value = parent.get(key)
    return value if isinstance(value, dict) else {}


def words(parent: Table, key: str) -> list[str]:
    value = parent.get(key)
    return [each for each in value if isinstance(each, str)] if isinstance(value, list) else []


def tables(parent: Table, key: str, place: Place) -> Iterator[tuple[Place, Table]]:
    value = parent.get(key)
    for index, each in enumerate(value if isinstance(value, list) else []):
        if isinstance(each, dict):
            yield (*place, key, index), each


def versions(book: Table, section: str) -> Iterator[tuple[Place, Table]]:
    for code in table(book, section):
        yield from tables(book[section], code, (section,))
