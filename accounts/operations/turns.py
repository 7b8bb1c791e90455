"""As `chunks`, for work that opens its own transaction and takes its locks in its own order."""

from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import TypeVar

from django.db import InterfaceError, OperationalError

from accounts.operations.chunks import AccountsPassedOver, in_chunks

_Row = TypeVar("_Row")
_OF_THE_DATABASE = (OperationalError, InterfaceError)
_ITS_ACCOUNT = attrgetter("account_id")


def act_in_turn(
    rows: Iterable[_Row],
    act: Callable[[_Row], int],
    account_of: Callable[[_Row], int | None] = _ITS_ACCOUNT,
) -> int:
    """Adds up what `act` returns. A fault in a row that has no account is the whole step's."""
    done = 0
    faults: dict[int, Exception] = {}
    for row in rows:
        try:
            done += act(row)
        except _OF_THE_DATABASE:
            raise
        except Exception as fault:
            if (key := account_of(row)) is None:
                raise
            faults.setdefault(key, fault)
    return _finish(done, faults)


def batches_in_turn(batches: Iterable[list[int]], work: Callable[[list[int]], int]) -> int:
    """Each is of accounts' keys. One that fails is done again, an account at a time."""
    done = 0
    faults: dict[int, Exception] = {}
    for batch in batches:
        waiting = [batch]
        for keys in waiting:
            try:
                done += work(keys)
            except _OF_THE_DATABASE:
                raise
            except Exception as fault:
                if len(keys) == 1:
                    faults[keys[0]] = fault
                else:
                    waiting.extend([key] for key in keys)
    return _finish(done, faults)


def _finish(done: int, faults: dict[int, Exception]) -> int:
    def fail(keys: list[int]) -> int:
        raise faults[keys[0]]

    try:
        in_chunks(sorted(faults), fail)  # It raises the alerts that hold back a shut-off.
    except AccountsPassedOver:
        raise AccountsPassedOver(done=done, failed=len(faults)) from None
    return done
