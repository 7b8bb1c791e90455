"""What a customer may ask for, when, and on what terms."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from accounts.models import Account
from common.periods import add_months
from orders.rules.service import earliest_start
from tariffs.book import version_on
from tariffs.book.service import service_on
from tariffs.book.terms import metering_on
from tariffs.models import Utility

LONGEST_BEFORE_A_START = timedelta(days=2 * 366)
LONGEST_BEFORE_A_STOP = timedelta(days=366)

_METER_TEST = "meter-test"


class MeterTestOffer(NamedTuple):
    fee: Decimal | None
    """With its tax, for a meter that proves accurate. None if it is the actual cost."""
    is_free: bool
    tolerance_percent: Decimal | None
    business_days: int | None


def accounts_at(utility: Utility, address: str) -> QuerySet[Account]:
    """Those that take or took gas there. One that only holds invoices has no real premises."""
    there = utility.accounts.filter(premises__address__iexact=" ".join(address.split()))
    return there.exclude(spans=None).order_by("pk")


def first_day_to_start(utility: Utility, now: datetime, *, needs_line: bool) -> date:
    calendar = utility.calendar
    terms = service_on(utility.book.service, calendar.day_of(now))
    earliest = earliest_start(now, needs_line=needs_line, terms=terms, calendar=calendar)
    return calendar.day_of(earliest)


def has_a_free_test(account: Account, day: date) -> bool:
    terms = service_on(account.utility.book.service, day)
    earlier = account.meter_tests.filter(
        accurate=True,
        order__customer_asked=True,
        date__gt=add_months(day, -terms.meter_test_months),
    )
    return earlier.count() < terms.free_meter_tests


def meter_test_offer(account: Account, day: date) -> MeterTestOffer | None:
    """None if the book neither prices a test nor promises one."""
    utility, book = account.utility, account.utility.book
    fee = version_on(book.fees.get(_METER_TEST, ()), day)
    days = service_on(book.service, day).deadlines.get("meter-test")
    if not (fee or days):
        return None
    return MeterTestOffer(
        fee=utility.tariff.rate_fee(_METER_TEST, day).total if fee and fee.amount else None,
        is_free=fee is None or fee.amount == 0 or has_a_free_test(account, day),
        tolerance_percent=metering_on(book.metering, day).tolerance_percent,
        business_days=days,
    )
