"""Work on many accounts, locked and in one transaction for each chunk."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model, QuerySet

from accounts.models import Account
from accounts.operations.passing_over import Work, batches_in_turn
from accounts.operations.records import lock_keys
from common.db.bulk import batches
from common.db.locks import lock_bulk_work
from common.db.planner import expect_lookups_by_key
from common.garbage import collector_paused

_CHUNK = 1000

_M = TypeVar("_M", bound=Model)


def keys_of(accounts: QuerySet[Account]) -> list[int]:
    return list(accounts.order_by("pk").values_list("pk", flat=True))


def owners_of(rows: QuerySet[Any], by: str = "account") -> list[int]:
    """The keys of the accounts to which the rows belong."""
    return list(rows.order_by(by).values_list(by, flat=True).distinct())


def act_on_each(rows: QuerySet[_M], act: Callable[[_M], bool], by: str = "account") -> int:
    """On each row that still qualifies once its account is locked. Counts the changes."""

    def work(keys: list[int]) -> int:
        return sum(map(act, rows.filter(**{f"{by}__in": keys}).order_by("pk")))

    return in_chunks(owners_of(rows, by), work)


def in_chunks(keys: Iterable[int], work: Work) -> int:
    """Hands `work` the keys of locked accounts, and adds up what it returns.

    The accounts were chosen before they were locked, so `work` must ask again what they need.
    """

    @collector_paused()
    @transaction.atomic
    def locked(chunk: list[int]) -> int:
        lock_bulk_work(shared=True)
        expect_lookups_by_key()
        lock_keys(chunk)
        return work(chunk)

    return batches_in_turn(batches(keys, _CHUNK), locked)
