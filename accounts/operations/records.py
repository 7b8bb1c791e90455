"""What every operation on an account starts and ends with: a lock, and a record of who and why."""

from collections.abc import Collection, Iterable

from accounts.models import Account, Event


def lock_account(account: Account) -> Account:
    """The account as it now stands, held until the transaction ends."""
    (locked,) = lock_accounts([account])
    return locked


def lock_accounts(accounts: list[Account]) -> list[Account]:
    keys = [account.pk for account in accounts]
    lock_keys(keys)
    # Fetched after the lock: a join made while waiting for it could miss the holder's changes.
    fresh = Account.objects.select_related("utility__edition", "customer", "premises", "cycle")
    by_key = fresh.in_bulk(keys)
    return [by_key[key] for key in keys]


def lock_keys(keys: Collection[int]) -> None:
    """In order, so that two callers cannot wait for each other."""
    list(
        Account.objects.filter(pk__among=keys).order_by("pk").select_for_update().values_list("pk")
    )


def record(account: Account, summary: str, *, actor: str, reason: str = "") -> None:
    Event.objects.create(account=account, summary=summary, actor=actor, reason=reason)


def record_each(summaries: Iterable[tuple[int, str]], *, actor: str, reason: str = "") -> None:
    """Each is an account's key, and what was done to it."""
    Event.objects.bulk_create(
        Event(account_id=key, summary=summary, actor=actor, reason=reason)
        for key, summary in summaries
    )
