"""Writing a NACHA file of debits."""

import re
import string
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby
from math import ceil
from operator import attrgetter
from typing import NamedTuple

from billing.rules.debits.banks import EntryClass
from common.money import CENT
from common.refusals import Refusal

RECORD_LENGTH = 94
FILLER = "9" * RECORD_LENGTH
MODIFIERS = string.ascii_uppercase + string.digits
"""They tell apart the files that one sender gives its bank on one day."""
LARGEST_ENTRY = Decimal("99999999.99")

_BLOCK = 10
_TRACES = 9_999_999
_DEBITS_ONLY = "225"
_DESCRIPTION = "GAS BILL"
# Letters that Unicode does not build from a plain letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"Æ": "AE", "Œ": "OE", "Ø": "O", "Ł": "L", "Đ": "D", "Ð": "D", "Þ": "TH", "’": "'"}
)


class Sender(NamedTuple):
    bank_routing: str
    bank_name: str
    origin: str
    company_id: str
    company_name: str


@dataclass(frozen=True, kw_only=True)
class Instruction:
    entry_class: EntryClass
    routing_number: str
    account_number: str = field(repr=False)
    is_savings: bool
    amount: Decimal
    reference: str
    name: str
    is_recurring: bool
    trace: str


def safe_text(text: str) -> str:
    """Capitals, digits and harmless punctuation."""
    letters = unicodedata.normalize("NFKD", text).upper().translate(_PLAIN_LETTERS)
    bare = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(re.sub(r"[^A-Z0-9&',.-]", " ", bare).split())


def trace_number(bank_routing: str, serial: int) -> str:
    """Serials start at 1. The format has room for seven digits, after which they come round."""
    return f"{bank_routing[:8]}{(serial - 1) % _TRACES + 1:07}"


def entry_hash(routing_numbers: Iterable[str]) -> int:
    return sum(int(each[:8]) for each in routing_numbers) % 10_000_000_000


def write_file(
    sender: Sender,
    instructions: Sequence[Instruction],
    *,
    created: datetime,
    modifier: str,
    effective: date,
) -> str:
    """A batch for each entry class."""
    in_order = sorted(instructions, key=attrgetter("entry_class", "trace"))
    batches = [list(each) for _, each in groupby(in_order, attrgetter("entry_class"))]
    records = [
        f"101 {sender.bank_routing}{sender.origin:>10}{created:%y%m%d%H%M}{modifier}094101"
        f"{_text(sender.bank_name, 23)}{_text(sender.company_name, 23)}"
    ]
    for number, batch in enumerate(batches, start=1):
        records += _batch(sender, batch, number, effective)
    blocks = ceil((len(records) + 1) / _BLOCK)
    counts = _figure(len(batches), 6) + _figure(blocks, 6) + _figure(len(instructions), 8)
    records.append(f"9{counts}{_totals(instructions)}")
    records += [FILLER] * (blocks * _BLOCK - len(records))
    return "".join(f"{record:<{RECORD_LENGTH}}\r\n" for record in records)


def _batch(sender: Sender, batch: list[Instruction], number: int, effective: date) -> Iterator[str]:
    company, ending = _text(sender.company_id, 10), sender.bank_routing[:8] + _figure(number, 7)
    yield (
        f"5{_DEBITS_ONLY}{_text(sender.company_name, 16)}{'':20}{company}{batch[0].entry_class}"
        f"{_text(_DESCRIPTION, 10)}{'':6}{effective:%y%m%d}{'':3}1{ending}"
    )
    yield from map(_entry, batch)
    yield f"8{_DEBITS_ONLY}{_figure(len(batch), 6)}{_totals(batch)}{company}{'':25}{ending}"


def _entry(each: Instruction) -> str:
    frequency = ("R" if each.is_recurring else "S") if each.entry_class is EntryClass.WEB else ""
    # The name is required, and one in another alphabet leaves nothing.
    name = safe_text(each.name) or "CUSTOMER"
    return (
        f"6{37 if each.is_savings else 27}{each.routing_number}{_text(each.account_number, 17)}"
        f"{_figure(int(each.amount / CENT), 10)}{_text(each.reference, 15)}{_text(name, 22)}"
        f"{frequency:2}0{each.trace}"
    )


def _totals(instructions: Sequence[Instruction]) -> str:
    hashed = entry_hash(each.routing_number for each in instructions)
    cents = sum(int(each.amount / CENT) for each in instructions)
    return _figure(hashed, 10) + _figure(cents, 12) + _figure(0, 12)


def _text(text: str, width: int) -> str:
    return safe_text(text)[:width].ljust(width)


def _figure(number: int, width: int) -> str:
    if len(digits := f"{number:0{width}}") > width:
        raise Refusal(f"{number} is too large for a bank file, which allows {width} digits.")
    return digits
