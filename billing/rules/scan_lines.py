"""The line of digits on a payment stub, which a lockbox's scanner reads and sends back.

An account's number is free text, which no scanner could read, so the line carries its key.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from common.money import CENT
from common.refusals import Refusal

_LAYOUT = re.compile(r"(\d{10})(\d{10})(\d{10,15})(\d)", re.ASCII)


class ScanLine(NamedTuple):
    account_id: int
    bill_id: int
    amount: Decimal


def write_scan_line(line: ScanLine) -> str:
    """A credit is written as nothing to pay."""
    cents = max(int(line.amount / CENT), 0)
    fields = f"{line.account_id:010} {line.bill_id:010} {cents:010}"
    return f"{fields} {_check_digit(fields.replace(' ', ''))}"


def read_scan_line(text: str) -> ScanLine:
    """With or without its spaces."""
    digits = "".join(text.split())
    if (fields := _LAYOUT.fullmatch(digits)) is None:
        raise Refusal(f"{text!r} is not a scan line, which has 31 digits.")
    account, bill, cents, check = map(int, fields.groups())
    if check != _check_digit(digits[:-1]):
        raise Refusal(f"The scan line {text!r} was misread: its check digit does not match.")
    return ScanLine(account, bill, cents * CENT)


def _check_digit(digits: str) -> int:
    """Luhn's: double every other digit from the right, add up the digits, and make up to ten."""
    weighted = (int(digit) * (2 - place % 2) for place, digit in enumerate(reversed(digits)))
    return -sum(sum(divmod(each, 10)) for each in weighted) % 10
