"""A search reads one narrow table, so the slowest fragment costs one scan of it."""

import re

from django.db.models import Case, Q, QuerySet, Value, When

from accounts.models import Account, SearchEntry
from common.db.folding import PUNCTUATION, Fold

_LONGEST_SEARCH = 200
_PHONE = re.compile(r"(?<!\S)(?:\+?1[ .-]?)?\(?(\d{3})\)?[ ./-]*(\d{3})[ .-]*(\d{4})(?!\S)")
_GAPS = re.compile(r"[\s,\x00]+")


def search_accounts(accounts: QuerySet[Account], text: str) -> QuerySet[Account]:
    """Those that hold every word of the text, the best match first."""
    entry = "search_entry__"
    return accounts.filter(_holds_words(text, entry)).order_by(*_best_first(text, entry))


def best_matches(text: str, limit: int) -> QuerySet[Account]:
    """The first of `search_accounts`, picked before any other table is joined."""
    entries = SearchEntry.objects.filter(_holds_words(text)).order_by(*_best_first(text))
    return search_accounts(Account.objects.filter(pk__in=entries.values("pk")[:limit]), text)


def _holds_words(text: str, entry: str = "", *, after: str = "") -> Q:
    # A whole phone number is one word, with no country code.
    words = dict.fromkeys(_words(_PHONE.sub(r"\1\2\3", text[:_LONGEST_SEARCH])))
    tests = [(f"{entry}words__contains", Fold(Value(after + word))) for word in words]
    return Q(*tests) if tests else Q(pk__in=[])


def _best_first(text: str, entry: str = "") -> tuple[Case | str, ...]:
    number = "".join(_words(text[:_LONGEST_SEARCH]))
    is_exact = Q((f"{entry}numbers__contains", Fold(Value(f" {number} "))))
    starts_words = _holds_words(text, entry, after=" ")
    return (_first_if(is_exact), f"{entry}is_closed", _first_if(starts_words), "pk")


def _first_if(condition: Q) -> Case:
    return Case(When(condition, then=0), default=1)


def _words(text: str) -> list[str]:
    return [word for word in _GAPS.split(text) if word.strip(PUNCTUATION)]
