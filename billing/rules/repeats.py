"""Telling a check that is on record already from another with the same number."""

import datetime
import hashlib
import json
import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from common.money import format_money

SAME_CHECK_WITHIN = datetime.timedelta(days=14)
"""Under a month, so that a number which comes round again with the same sum is a new check."""
_UNNUMBERED_WITHIN = datetime.timedelta(days=3)
_CHECK_NUMBER = re.compile(
    r"(?:(?:check|cheque|chk|chq|ck)\W*(?:no\W*)?|#\s*)?0*([1-9]\d*)(?:/\d+)?",
    re.ASCII | re.IGNORECASE,
)


class Paper(NamedTuple):
    """What is known of a check. A clerk keys neither the bank account nor the day written."""

    reference: str
    date: datetime.date
    amount: Decimal
    bank_ending: str | None = None
    written: datetime.date | None = None

    def could_be(self, other: "Paper") -> bool:
        """Whatever their amounts."""
        marks = ((self.bank_ending, other.bank_ending), (self.written, other.written))
        return (
            bool(self.reference)
            and _number(self.reference) == _number(other.reference)
            and abs(self.date - other.date) <= SAME_CHECK_WITHIN
            and all(mine == theirs for mine, theirs in marks if mine and theirs)
        )


class OnRecord(NamedTuple):
    """A payment that an account has."""

    key: int
    paper: Paper
    is_check: bool = True
    receipt: int | None = None
    is_reversed: bool = False
    returned_on: datetime.date | None = None

    def __str__(self) -> str:
        reference, day, amount, *_ = self.paper
        return f"payment {reference}, of {format_money(amount)} on {day}"


def keyed_already(check: Paper, part: Decimal, payments: Iterable[OnRecord]) -> OnRecord | None:
    """The payment that someone entered by hand for this part of the check."""
    by_hand = (each for each in payments if each.receipt is None and not each.is_reversed)
    same = (each for each in by_hand if each.paper.amount == part and check.could_be(each.paper))
    return min(same, key=lambda each: abs(each.paper.date - check.date), default=None)


def lookalike(check: Paper, part: Decimal, payments: Iterable[OnRecord]) -> OnRecord | None:
    """A payment that may or may not be this check, which only a person can tell."""
    for each in payments:
        came_back_since = each.returned_on is not None and each.returned_on >= check.date
        if each.paper.amount not in (part, check.amount):
            continue
        if each.is_reversed and not came_back_since:
            continue
        if check.could_be(each.paper) or _is_unnumbered_near(each, check.date):
            return each
    return None


def unused_reference(wanted: str, used: Collection[str]) -> str:
    """A second check 1001 is 1001/2. `used` holds references without their leading zeros."""
    repeats = (f"{wanted[:60]}/{serial}" for serial in count(2))
    if wanted.lstrip("0") not in used:
        return wanted
    return next(each for each in repeats if each.lstrip("0") not in used)


def fingerprint(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts, default=str).encode()).hexdigest()


def _number(reference: str) -> str:
    found = _CHECK_NUMBER.fullmatch(reference)
    return found[1] if found else reference


def _is_unnumbered_near(payment: OnRecord, day: datetime.date) -> bool:
    if not payment.is_check or payment.receipt is not None:
        return False
    is_near = abs(payment.paper.date - day) <= _UNNUMBERED_WITHIN
    return is_near and not _CHECK_NUMBER.fullmatch(payment.paper.reference)
