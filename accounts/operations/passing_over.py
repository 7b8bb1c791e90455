"""Work on many accounts, in which no account's fault stops another.

It locks nothing. `chunks` builds on it, for work that needs only its accounts locked.
"""

import logging
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from operator import attrgetter
from typing import TypeVar

from django.db import InterfaceError, OperationalError
from django.utils import timezone

from accounts.models import Account, Alert
from accounts.operations.alerts import raise_alert
from common.refusals import Refusal

_logger = logging.getLogger(__name__)
_LONGEST_ROUND = timedelta(hours=6)
_OF_THE_DATABASE = (OperationalError, InterfaceError)
_ITS_ACCOUNT = attrgetter("account_id")

_Row = TypeVar("_Row")
Work = Callable[[list[int]], int]


class AccountsPassedOver(Refusal):
    """The work is done for all but some accounts, each of which has an alert."""

    def __init__(self, *, done: int, failed: int) -> None:
        super().__init__(f"Accounts passed over for a fault: {failed}. See the alerts.")
        self.done = done


def act_in_turn(
    rows: Iterable[_Row],
    act: Callable[[_Row], int],
    account_of: Callable[[_Row], int | None] = _ITS_ACCOUNT,
) -> int:
    """Adds up what `act` returns. A fault in a row that has no account is the whole step's."""
    done, failed = 0, set[int]()
    for row in rows:
        try:
            done += act(row)
        except _OF_THE_DATABASE:
            raise
        except Exception as fault:
            if (key := account_of(row)) is None:
                raise
            _report(key, fault, failed)
    return _finish(done, failed)


def batches_in_turn(batches: Iterable[list[int]], work: Work) -> int:
    """Each is of accounts' keys. One that fails is halved, until the account at fault is alone."""
    failed: set[int] = set()
    return _finish(sum(_attempt(keys, work, failed) for keys in batches), failed)


def passed_over_today(keys: Iterable[int]) -> set[int | None]:
    """Those of the accounts for which some of the day's work may be undone."""
    now = timezone.now()
    moments = (now, now - _LONGEST_ROUND)  # It may have begun before midnight.
    alerts = Alert.objects.filter(key__in=[_alert_key(key, at) for key in keys for at in moments])
    return set(alerts.filter(closed_at=None).values_list("account", flat=True))


def _attempt(keys: list[int], work: Work, failed: set[int]) -> int:
    try:
        return work(keys)
    except _OF_THE_DATABASE:
        raise
    except Exception as fault:
        if len(keys) == 1:
            _report(keys[0], fault, failed)
            return 0
    middle = len(keys) // 2
    return _attempt(keys[:middle], work, failed) + _attempt(keys[middle:], work, failed)


def _finish(done: int, failed: set[int]) -> int:
    if failed:
        raise AccountsPassedOver(done=done, failed=len(failed))
    return done


def _report(key: int, fault: Exception, failed: set[int]) -> None:
    failed.add(key)
    _logger.error("The account with key %s was passed over.", key, exc_info=fault)
    account, now = Account.objects.get(pk=key), timezone.now()
    cause = " ".join(fault.reasons) if isinstance(fault, Refusal) else type(fault).__name__
    raise_alert(
        account.utility,
        "Daily work passed over an account",
        f"Account {account.number} will be tried again at the next round. The cause: {cause}",
        key=_alert_key(key, now),
        now=now,
        account=account,
    )


def _alert_key(key: int, now: datetime) -> str:
    return f"passed-over:{key}:{now:%Y-%m-%d}"
