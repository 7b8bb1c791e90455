"""Was a disconnection lawful? Judged from a plain log of what happened.

Written from Ohio Gas Sheets 3 to 5 and the Ohio rules that they cite. It has its own figures and
its own holidays, and imports nothing of the product, so that one mistake cannot hide in both.
Sums are whole cents.
"""

from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

OHIO = ZoneInfo("America/New_York")
MONDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = 0, 3, 4, 5, 6


def days(count):
    return timedelta(days=count)


@dataclass
class Bill:
    dated: date
    due: date
    cents: int


@dataclass
class Payment:
    dated: date
    cents: int
    returned: date | None = None


@dataclass
class Letter:
    """A notice or a contact. `went_out` is None while it has failed to send."""

    issued: date
    went_out: date | None
    cents: int = 0
    ground: str = "nonpayment"
    in_person: bool = False


@dataclass
class Shelter:
    """A kept plan, PIPP, a pledge or a hold, from its first day to its last."""

    name: str
    first: date
    last: date = date.max


@dataclass
class Log:
    residential: bool = True
    has_tenants: bool = False
    bills: list[Bill] = field(default_factory=list)
    payments: list[Payment] = field(default_factory=list)
    notices: list[Letter] = field(default_factory=list)
    winter_contacts: list[Letter] = field(default_factory=list)
    tenant_notices: list[Letter] = field(default_factory=list)
    certificates: list[date] = field(default_factory=list)
    shelters: list[Shelter] = field(default_factory=list)
    disputed_cents: int = 0
    has_had_a_plan: bool = False


def objections(log, moment, ground="nonpayment"):
    """Every way in which a disconnection at this moment broke the rules: none if it was lawful."""
    if ground in ("safety", "tampering"):
        return []
    local = moment.astimezone(OHIO)
    today = local.date()
    found = list(_against_the_hour(local, ground))
    if log.residential and any(first <= today <= last for first, last in certified(log)):
        found.append("a medical certificate was in force")
    if ground == "nonpayment":
        found += [f"{s.name} was in force" for s in log.shelters if s.first <= today <= s.last]
    notices = [notice for notice in log.notices if notice.ground == ground]
    faults = [list(_against_the_notice(log, notice, today)) for notice in notices]
    return found + min(faults, key=len, default=["no notice was given"])


def certified(log):
    """The first and last day of each certificate that counts: three in any twelve months."""
    spans, honoured = [], []
    for received in sorted(log.certificates):
        if sum(earlier > _a_year_before(received) for earlier in honoured) < 3:
            first = max(received, spans[-1][1] + days(1)) if spans else received
            spans.append((first, first + days(29)))
            honoured.append(received)
    return spans


def is_business_day(day):
    return day.weekday() < SATURDAY and not is_holiday(day)


def is_holiday(day):
    return day in _holidays(day.year) | _holidays(day.year + 1)


def _against_the_hour(local, ground):
    today, hour = local.date(), local.time()
    if not is_business_day(today):
        yield "it was a weekend or a holiday"
    if not time(8) <= hour <= time(16, 30):
        yield "it was outside business hours"
    short_day = today.weekday() in (THURSDAY, FRIDAY) or is_holiday(today + days(1))
    if ground == "nonpayment" and short_day and hour > time(12, 30):
        yield "it was after 12:30 on a Thursday, a Friday or a holiday's eve"


def _against_the_notice(log, notice, today):
    if notice.went_out is None:
        yield "the notice never went out"
        return
    if notice.ground == "fraud":
        ripe = _business_days_after(notice.went_out, 3)
    elif log.residential:
        ripe = notice.went_out + days(14)
    else:
        ripe = _business_days_after(notice.went_out, 5)
    if today < ripe:
        yield "the notice had not run"
    if notice.ground != "nonpayment":
        return
    yield from _against_the_debt(log, notice, today)
    winter = today.month in (11, 12, 1, 2, 3) or (today.month == 4 and today.day <= 15)
    if log.residential and winter:
        waits = [(c, 10 if c.in_person else 13) for c in log.winter_contacts]
        if not any(_has_run(contact, ripe, wait, today) for contact, wait in waits):
            yield "no winter contact had run"
    if log.has_tenants and not any(_has_run(n, ripe, 10, today) for n in log.tenant_notices):
        yield "the tenants had not had their ten days"


def _has_run(letter, not_before, wait, today):
    return letter.went_out is not None and not_before <= letter.went_out <= today - days(wait)


def _against_the_debt(log, notice, today):
    """Payments go to the oldest bills, so the noticed debt is what the old bills still lack."""
    overdue = [bill for bill in log.bills if bill.due < notice.issued]
    if log.residential and overdue and not log.has_had_a_plan:
        # Short of a plan's default, only an overdue bill's previous balance may be demanded.
        latest = max(bill.dated for bill in overdue)
        overdue = [bill for bill in overdue if bill.dated < latest]
    billed = sum(bill.cents for bill in overdue)
    paid = sum(payment.cents for payment in log.payments if payment.returned is None)
    if billed - paid - log.disputed_cents <= 0:
        yield "no delinquent, undisputed sum was owed"
    good = [p for p in log.payments if p.returned is None and notice.issued < p.dated <= today]
    if sum(payment.cents for payment in good) >= notice.cents:
        yield "the sum on the notice had been paid"


def _business_days_after(day, count):
    while count:
        day += days(1)
        count -= is_business_day(day)
    return day


def _a_year_before(day):
    return day.replace(year=day.year - 1, day=28 if (day.month, day.day) == (2, 29) else day.day)


@cache
def _holidays(year):
    """The federal holidays, each also on the weekday on which it is observed."""

    def first(weekday, month, from_day):
        start = date(year, month, from_day)
        return start + days((weekday - start.weekday()) % 7)

    fixed = {date(year, *when) for when in [(1, 1), (6, 19), (7, 4), (11, 11), (12, 25)]}
    observed = {day + days({SATURDAY: -1, SUNDAY: 1}.get(day.weekday(), 0)) for day in fixed}
    mondays = {first(MONDAY, *when) for when in [(1, 15), (2, 15), (5, 25), (9, 1), (10, 8)]}
    return frozenset(fixed | observed | mondays | {first(THURSDAY, 11, 22)})
