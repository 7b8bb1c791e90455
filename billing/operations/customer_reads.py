"""Taking a customer's own reads.

A read that the bill run would doubt is kept in an alert, not among the reads: the run
judges only a read that closes a period, but builds its estimates on any.
"""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from enum import Enum, auto

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from accounts.models import Account, Alert, Meter, Read
from accounts.operations.alerts import close_alerts, raise_alert
from accounts.operations.reads import NewRead, record_read, void_read
from accounts.operations.records import lock_account, record
from accounts.queries import meters_in_place, reads_of
from accounts.rules.reads import BY_THE_COMPANY, ReadType, check_register, show_register
from billing.queries.balances import billed_until
from billing.queries.customer_reads import closes_a_period, doubt_about
from billing.rules.customer_reads import Oddity
from common.refusals import Refusal, refuse_if_any

_FOR_STAFF = {
    Oddity.BACKWARDS: "It is below the last read.",
    Oddity.HIGH: "It shows unusually high use.",
    Oddity.LOW: "It shows unusually low use.",
    None: "It corrects a read of the same day that has been billed.",
}


class Fate(Enum):
    TO_BE_BILLED = auto()
    KEPT = auto()
    WITH_STAFF = auto()


class Doubtful(Refusal):
    """The customer is to look at the meter again."""


def reasons_against_reading(account: Account, today: date) -> list[str]:
    fitted = meters_in_place(account)
    if account.end_date or not fitted:
        return [_("This account has no meter in service, so there is nothing to read.")]
    by_us = _reads_on(account, today).filter(type__in=BY_THE_COMPANY)
    if by_us.exists() or any(each.start_date >= today for each in fitted):
        return [_("We have today's read of your meter already. If it looks wrong, call us.")]
    return []


def reads_with_staff(account: Account, day: date) -> QuerySet[Alert]:
    return account.alerts.filter(key__startswith=_key(account, day))


@transaction.atomic
def send_reads(
    account: Account,
    values: Mapping[Meter, Decimal],
    *,
    looked_again: bool = False,
    actor: str,
    now: datetime,
) -> Fate:
    """Today's read of every meter. They replace any that the customer sent earlier today."""
    account = lock_account(account)
    today = account.utility.calendar.day_of(now)
    refuse_if_any(reasons_against_reading(account, today))
    if values.keys() != {each.meter for each in meters_in_place(account)}:
        raise Refusal(_("Give a read for each of your meters."))
    for meter, value in values.items():
        check_register(value, meter.dials)
    if (doubt := doubt_about(account, values, today)) and not looked_again:
        raise Doubtful(_look_again(doubt.oddity))

    shown = ", ".join(f"meter {m} at {show_register(v, m.dials)}" for m, v in values.items())
    summary = f"The customer read {shown} on {today}."
    record(account, summary, actor=actor)
    waiting = reads_with_staff(account, today)
    close_alerts(waiting, resolution="The customer sent another read.", now=now)
    earlier = _reads_on(account, today).filter(type=ReadType.CUSTOMER)
    slips = [read for read in earlier if read.value != values.get(read.meter, read.value)]
    was_billed = bool(slips) and billed_until(account) >= today
    for slip in () if was_billed else slips:
        void_read(slip)
    oddity = doubt.oddity if doubt and doubt.needs_staff else None
    if oddity or was_billed:
        text = f"{summary} {_FOR_STAFF[oddity]} No bill will use it unless you enter it."
        topic, key = "A customer's read needs checking", f"{_key(account, today)}{waiting.count()}"
        raise_alert(account.utility, topic, text, key=key, now=now, account=account)
        return Fate.WITH_STAFF
    for meter, value in values.items():
        read = NewRead(meter, today, value, ReadType.CUSTOMER)
        record_read(read, actor=actor, now=now, even_if_voided=True)
    return Fate.TO_BE_BILLED if closes_a_period(account, today) else Fate.KEPT


def _reads_on(account: Account, day: date) -> QuerySet[Read]:
    return reads_of(account).filter(date=day, void=False)


def _key(account: Account, day: date) -> str:
    return f"customer-read:{account.pk}:{day}:"


def _look_again(oddity: Oddity) -> str:
    return {
        Oddity.BACKWARDS: _("That is lower than your last read. Please check the meter again."),
        Oddity.HIGH: _("That is much more gas than we expected. Please check the meter again."),
        Oddity.LOW: _("That is much less gas than we expected. Please check the meter again."),
    }[oddity]
