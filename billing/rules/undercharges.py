"""How much of an undercharge may be collected, and when."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.money import NO_MONEY, round_money
from common.periods import Period


class Relief(NamedTuple):
    """The part of a period's charges that the customer is not asked for at once."""

    waived: Decimal = NO_MONEY
    deferred: Decimal = NO_MONEY

    @property
    def total(self) -> Decimal:
        return self.waived + self.deferred


class Change(NamedTuple):
    """What a correction does to one period's charges."""

    period: Period
    amount: Decimal
    earlier: Relief = Relief()
    """From corrections before this one."""


def reliefs_for(changes: Sequence[Change], *, reach: date | None) -> list[Relief]:
    """How each period's relief moves. Without a `reach`, an undercharge is owed in full.

    A fall first takes back the period's earlier relief, so that nobody is refunded what they
    were never asked to pay.
    """
    undone = [_undone(change) for change in changes]
    if reach is None:
        return undone
    rest = [
        Change(change.period, change.amount - back.total)
        for change, back in zip(changes, undone, strict=True)
    ]
    return [
        Relief(back.waived + new.waived, back.deferred + new.deferred)
        for back, new in zip(undone, _limited(rest, reach), strict=True)
    ]


def scale_down(amounts: Sequence[Decimal], total: Decimal) -> Iterator[Decimal]:
    """The amounts in proportion, so that they add up to exactly a smaller total."""
    whole = sum(amounts, NO_MONEY)
    for amount in amounts:
        share = round_money(total * amount / whole)
        total, whole = total - share, whole - amount
        yield share


def _undone(change: Change) -> Relief:
    back = min(-change.amount, change.earlier.total)
    if back <= 0:
        return Relief()
    waived = round_money(back * change.earlier.waived / change.earlier.total)
    return Relief(-waived, waived - back)


def _limited(changes: Sequence[Change], reach: date) -> Iterator[Relief]:
    """Rises and falls are set against each other: a misread only moves gas between two bills."""
    old = [_share_before(change, reach) for change in changes]
    recent = [change.amount - share for change, share in zip(changes, old, strict=True)]
    net = max(NO_MONEY, sum((change.amount for change in changes), NO_MONEY))
    waived = min(net, max(NO_MONEY, sum(old, NO_MONEY)))
    return map(Relief, _fill(old, waived), _fill(recent, net - waived))


def _share_before(change: Change, day: date) -> Decimal:
    before = change.period.overlap(date.min, day)
    return round_money(change.amount * before.days / change.period.days) if before else NO_MONEY


def _fill(rises: Sequence[Decimal], amount: Decimal) -> Iterator[Decimal]:
    for rise in rises:
        share = min(amount, max(NO_MONEY, rise))
        amount -= share
        yield share
