"""Work on many accounts: a transaction for each chunk, and no account's fault stops another."""

import logging
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from typing import Any, TypeVar

from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Model, QuerySet
from django.utils import timezone

from accounts.models import Account, Alert
from accounts.operations.alerts import raise_alert
from accounts.operations.records import lock_keys
from common.db.bulk import batches
from common.db.locks import lock_bulk_work
from common.db.planner import expect_lookups_by_key
from common.garbage import collector_paused
from common.refusals import Refusal

_logger = logging.getLogger(__name__)
_CHUNK = 1000
_LONGEST_ROUND = timedelta(hours=6)

_M = TypeVar("_M", bound=Model)
_Work = Callable[[list[int]], int]


class AccountsPassedOver(Refusal):
    """The work is done for all but some accounts, each of which has an alert."""

    def __init__(self, *, done: int, failed: int) -> None:
        super().__init__(f"Accounts passed over for a fault: {failed}. See the alerts.")
        self.done = done


def keys_of(accounts: QuerySet[Account]) -> list[int]:
    return list(accounts.order_by("pk").values_list("pk", flat=True))


def owners_of(rows: QuerySet[Any]) -> list[int]:
    """The keys of the accounts to which the rows belong."""
    return list(rows.order_by("account").values_list("account", flat=True).distinct())


def act_on_each(rows: QuerySet[_M], act: Callable[[_M], bool]) -> int:
    """On each row that still qualifies once its account is locked. Counts the changes."""
    return in_chunks(
        owners_of(rows), lambda keys: sum(map(act, rows.filter(account__in=keys).order_by("pk")))
    )


def in_chunks(keys: Iterable[int], work: _Work) -> int:
    """Hands `work` the keys of locked accounts, and adds up what it returns.

    The accounts were chosen before they were locked, so `work` must ask again what they need.
    """
    failed: list[int] = []
    done = sum(_attempt(chunk, work, failed) for chunk in batches(keys, _CHUNK))
    if failed:
        raise AccountsPassedOver(done=done, failed=len(failed))
    return done


def passed_over_today(keys: Iterable[int]) -> set[int | None]:
    """Those of the accounts for which some of the day's work may be undone."""
    now = timezone.now()
    moments = (now, now - _LONGEST_ROUND)  # It may have begun before midnight.
    alerts = Alert.objects.filter(key__in=[_alert_key(key, at) for key in keys for at in moments])
    return set(alerts.filter(closed_at=None).values_list("account", flat=True))


def _attempt(keys: list[int], work: _Work, failed: list[int]) -> int:
    """A chunk that fails is halved, until the account at fault stands alone."""
    try:
        with collector_paused(), transaction.atomic():
            lock_bulk_work(shared=True)
            expect_lookups_by_key()
            lock_keys(keys)
            return work(keys)
    except (OperationalError, InterfaceError):
        raise  # The database's fault, and no account's.
    except Exception as fault:
        if len(keys) == 1:
            _report(keys[0], fault)
            failed.extend(keys)
            return 0
    middle = len(keys) // 2
    return _attempt(keys[:middle], work, failed) + _attempt(keys[middle:], work, failed)


def _report(key: int, fault: Exception) -> None:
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
