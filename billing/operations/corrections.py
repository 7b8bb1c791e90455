"""Corrections to reads and meters, each with the rebills that it calls for."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from accounts.models import Account, Meter, Read
from accounts.operations import meters, reads
from accounts.operations.records import lock_account, lock_accounts, record
from accounts.queries import accounts_served, live_reads
from accounts.rules.reads import ReadType, Review
from billing.models import QueueItem
from billing.operations import queue
from billing.operations.rebills import Rebilled, first_day_affected, rebill_since
from common.numbers import ZERO, plain
from common.refusals import Refusal, refuse_future, require_reason
from tariffs.book.terms import metering_on


@dataclass(frozen=True, kw_only=True)
class Why:
    """Who makes a correction, when and why."""

    reason: str
    actor: str
    today: date
    theft: bool = False
    """Lifts the limits on collecting an undercharge."""


@transaction.atomic
def correct_read(
    read: Read, value: Decimal, why: Why, *, type: ReadType | None = None, rollover: bool = False
) -> Rebilled:
    """The wrong read is voided and kept. With no type given, the new one has the same."""
    accounts = lock_accounts(accounts_served(read.meter, since=read.date, until=read.date))
    new = reads.replace_read(
        read,
        value=value,
        type=type or ReadType(read.type),
        review=Review.ROLLOVER if rollover else Review.ACCEPTED,
        actor=why.actor,
    )
    summary = f"Corrected meter {read.meter} on {read.date} from {read.shown} to {new.shown}."
    queue.close(QueueItem.objects.filter(read=read), today=why.today, resolution=summary)
    return _follow_through(accounts, summary, why, read.date, is_read=True)


@transaction.atomic
def discard_read(read: Read, why: Why) -> Rebilled:
    """For a read that never happened. A bill that rested on it is estimated instead."""
    accounts = lock_accounts(accounts_served(read.meter, since=read.date, until=read.date))
    installations = read.meter.installations
    if installations.filter(start_date=read.date) or installations.filter(end_date=read.date):
        raise Refusal("Service began or ended on this read, so it must be corrected instead.")
    reads.void_read(read)
    summary = f"Discarded the read {read} of meter {read.meter}."
    queue.close(QueueItem.objects.filter(read=read), today=why.today, resolution=summary)
    return _follow_through(accounts, summary, why, read.date, is_read=True)


@transaction.atomic
def exchange_meter(
    account: Account, removal: reads.NewRead, new: meters.NewMeter, why: Why
) -> Rebilled:
    """The period's bill adds up both meters, whatever their units, dials and multipliers."""
    account = lock_account(account)
    if later := live_reads(removal.meter).filter(date__gt=removal.date).first():
        raise Refusal(f"Meter {removal.meter} was read later than that: {later}.")
    meters.remove_meter(account, removal, actor=why.actor, reason=why.reason)
    meters.set_meter(account, new, day=removal.date, actor=why.actor, reason=why.reason)
    return rebill_since(account, first_day_affected(account, removal.date), **vars(why))


def exchange_by_hand(
    account: Account, removal: reads.NewRead, new: meters.NewMeter, why: Why
) -> Rebilled:
    """With no order. A crew's day is judged with its report, by a clock that may slip."""
    refuse_future(why.today, removal.date)
    return exchange_meter(account, removal, new, why)


@transaction.atomic
def correct_meter_factors(
    meter: Meter, why: Why, *, multiplier: Decimal, correction_factor: Decimal
) -> Rebilled:
    """For figures that were wrong all along. A meter that was altered is an exchange."""
    accounts = lock_accounts(accounts_served(meter, since=date.min))
    meter = Meter.objects.get(pk=meter.pk)
    summary = (
        f"Meter {meter}: multiplier {plain(meter.multiplier)} corrected to {plain(multiplier)}, "
        f"correction factor {plain(meter.correction_factor)} to {plain(correction_factor)}."
    )
    meters.change_meter_factors(meter, multiplier=multiplier, correction_factor=correction_factor)
    return _follow_through(accounts, summary, why, date.min)


@transaction.atomic
def correct_registration(
    meter: Meter, why: Why, *, percent: Decimal, since: date, until: date
) -> Rebilled:
    """Back-bills a meter that ran `percent` fast, or if that is negative, slow.

    A figure within the book's tolerance withdraws an earlier finding for the same days.
    """
    accounts = lock_accounts(accounts_served(meter, since=since, until=until))
    refuse_future(why.today, until)
    terms = metering_on(meter.utility.book.metering, why.today)
    tolerance = terms.tolerance_percent or ZERO
    if abs(percent) > tolerance:
        finding = f"ran {meters.note_meter_error(meter, percent=percent, since=since, until=until)}"
    elif meters.withdraw_meter_error(meter, since=since, until=until):
        finding = "was correct after all"
    else:
        raise Refusal(f"Under {terms.source}, a meter within {plain(tolerance)}% is correct.")
    return _follow_through(accounts, f"Meter {meter} {finding}, {since} to {until}.", why, since)


def _follow_through(
    accounts: list[Account], summary: str, why: Why, since: date, *, is_read: bool = False
) -> Rebilled:
    require_reason(why.reason)
    result = Rebilled()
    for account in accounts:
        record(account, summary, actor=why.actor, reason=why.reason)
        first = first_day_affected(account, since) if is_read else since
        result = result.plus(rebill_since(account, first, **vars(why)))
    return result
