"""Bank accounts' numbers and kinds, and the days on which banks settle."""

import re
from datetime import date, timedelta
from enum import StrEnum
from functools import cache

import holidays

_WEIGHTS = (3, 7, 1) * 3
# Federal Reserve districts, the same for thrifts and for electronic use, and travellers' checks.
_PREFIXES = {*range(13), *range(21, 33), *range(61, 73), 80}
_DAY = timedelta(days=1)
_SATURDAY = 5


class BankKind(StrEnum):
    CHECKING = "checking"
    SAVINGS = "savings"
    BUSINESS_CHECKING = "business-checking"
    BUSINESS_SAVINGS = "business-savings"

    @property
    def is_business(self) -> bool:
        return self in (BankKind.BUSINESS_CHECKING, BankKind.BUSINESS_SAVINGS)

    @property
    def is_savings(self) -> bool:
        return self in (BankKind.SAVINGS, BankKind.BUSINESS_SAVINGS)

    def changed_to(self, *, savings: bool) -> "BankKind":
        if self.is_business:
            return BankKind.BUSINESS_SAVINGS if savings else BankKind.BUSINESS_CHECKING
        return BankKind.SAVINGS if savings else BankKind.CHECKING


class EntryClass(StrEnum):
    """Nacha's standard entry classes, which say how a debit was authorized."""

    WEB = "WEB"
    PPD = "PPD"
    CCD = "CCD"


def entry_class(kind: BankKind, *, online: bool) -> EntryClass:
    if kind.is_business:
        return EntryClass.CCD
    return EntryClass.WEB if online else EntryClass.PPD


def without_spacing(typed: str) -> str:
    return re.sub(r"[\s-]", "", typed)


def is_routing_number(text: str) -> bool:
    if not re.fullmatch(r"[0-9]{9}", text) or not int(text) or int(text[:2]) not in _PREFIXES:
        return False
    return sum(int(digit) * weight for digit, weight in zip(text, _WEIGHTS, strict=True)) % 10 == 0


def is_account_number(text: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{4,17}", text) and int(text))


def last_four(number: str) -> str:
    return without_spacing(number)[-4:]


def next_bank_day(day: date) -> date:
    day += _DAY
    while day.weekday() >= _SATURDAY or day in _bank_holidays(day.year):
        day += _DAY
    return day


def cleared_on(effective: date) -> date:
    """A bank has two bank days in which to return a debit. We allow one more to hear of it."""
    return next_bank_day(next_bank_day(next_bank_day(effective)))


@cache
def _bank_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.financial_holidays("XFED", years=year))
