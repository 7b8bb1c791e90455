"""The columns that a caller wants, and the headers that answer to them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

_WORD = re.compile(r"[^\W_]+|#")
_NUMBER_WORDS = frozenset({"#", "no", "nbr", "num"})
_NUMBER_ENDING = re.compile(r"(?:no|nbr|num)$")


@dataclass(frozen=True)
class Column:
    """Synonyms go best first. `numeric` columns decide the file's decimal mark together."""

    name: str
    required: bool = True
    synonyms: tuple[str, ...] = ()
    help: str = ""
    numeric: bool = False
    option: str = ""
    """What can stand in for the column, to suggest when it is missing."""


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """The same for `Meter #`, `meter_no`, `MeterNo.` and `METER NUMBER`."""
    words = _WORD.findall(unicodedata.normalize("NFKC", header).casefold())
    joined = "".join("number" if word in _NUMBER_WORDS else word for word in words)
    return _NUMBER_ENDING.sub("number", joined)


def match_headers(headers: Sequence[str], columns: Sequence[Column]) -> dict[str, list[int]]:
    """The positions of each column's best headers. A header serves only one column."""
    unclaimed = defaultdict(list)
    for position, header in enumerate(headers):
        unclaimed[header_key(header)].append(position)

    spellings = [
        (rank, column.name, header_key(spelling))
        for column in columns
        for rank, spelling in enumerate((column.name, *column.synonyms))
    ]
    matches = {}
    for _, name, key in sorted(spellings, key=lambda spelling: spelling[0]):
        if key and name not in matches and key in unclaimed:
            matches[name] = unclaimed.pop(key)
    return matches
