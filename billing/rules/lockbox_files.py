"""Reading a bank's BAI lockbox file, and proving its totals.

No message repeats a check's record, and only the end of a payer's bank account leaves this module.
"""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from common.money import CENT, NO_MONEY, format_money
from common.refusals import Refusal, refuse_if_any

MOST_BYTES = 50_000_000
_MOST_FAULTS = 20
_AS_GOOD_AS_BLANK = re.compile(r"[\x00-\x1f\x7f\xa0]")
_NAMES = {
    "1": "file header",
    "2": "service record",
    "4": "overflow record",
    "5": "lockbox header",
    "6": "check",
    "7": "batch total",
    "8": "lockbox total",
    "9": "file trailer",
}
# A file may begin again after its trailer: a download can hold several transmissions.
_MAY_FOLLOW = {
    "1": "259",
    "2": "59",
    "5": "678",
    "6": "467",
    "4": "467",
    "7": "5678",
    "8": "59",
    "9": "1",
}


class Check(NamedTuple):
    item: int
    amount: Decimal
    number: str
    """Without its leading zeros. Empty if it has none."""
    written: date | None
    bank_ending: str
    payer: str
    remarks: tuple[str, ...]
    """The text of its overflow records."""


@dataclass
class BankBatch:
    lockbox: str
    date: date
    number: int
    checks: list[Check] = field(default_factory=list)

    @property
    def total(self) -> Decimal:
        return sum((check.amount for check in self.checks), NO_MONEY)

    def __str__(self) -> str:
        return f"Lockbox {self.lockbox}, batch {self.number} of {self.date}"


def read_lockbox_file(content: bytes) -> list[BankBatch]:
    if len(content) > MOST_BYTES:
        raise Refusal(f"A lockbox file has at most {MOST_BYTES:,} bytes.")
    lines = enumerate(re.split(r"\r\n|\r|\n", _decode(content)), start=1)
    tidied = (_Record(n, _AS_GOOD_AS_BLANK.sub(" ", text).rstrip()) for n, text in lines)
    records = [record for record in tidied if record.text]
    if not records:
        raise Refusal("The file is empty.")
    if not re.match(r"1\d\d.{20}\d{6}", records[0].text):
        raise Refusal(
            f"This is not a BAI lockbox file: line {records[0].line} is not its header, of type 1. "
            "A BAI2 statement, which begins with 01, is another format."
        )
    reader = _Reader()
    for record in records:
        reader.take(record)
    if (last := records[-1]).kind != "9":
        raise last.refusal("the file ends here, without its trailer. It was cut short.")
    refuse_if_any(reader.faults[:_MOST_FAULTS])
    return reader.batches


def _decode(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    return "\n".join(map(_decode_line, content.replace(codecs.BOM_UTF8, b"").splitlines()))


def _decode_line(line: bytes) -> str:
    """One at a time, so that a stray byte cannot garble every other payer's name."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


class _Record(NamedTuple):
    """Columns are counted from 1 and include both ends, as in a bank's specification."""

    line: int
    text: str

    @property
    def kind(self) -> str:
        return self.text[0]

    def refusal(self, fault: str) -> Refusal:
        return Refusal(f"Line {self.line} ({_NAMES.get(self.kind, 'unknown record')}): {fault}")

    def words(self, first: int, last: int) -> str:
        return self.text[first - 1 : last].strip()

    def number(self, first: int, last: int, name: str) -> int:
        if len(self.text) < last:
            raise self.refusal(f"it is cut short, at its {name}.")
        if not re.fullmatch(r"[0-9]+", digits := self.text[first - 1 : last].lstrip()):
            raise self.refusal(f"its {name}, in columns {first} to {last}, is not a number.")
        return int(digits)

    def batch(self) -> int:
        return self.number(2, 4, "batch number")

    def item(self) -> int:
        return self.number(5, 7, "item number")

    def deposit(self) -> tuple[str, date]:
        year, rest = divmod(self.number(15, 20, "deposit date"), 10_000)
        if (day := _date(year, *divmod(rest, 100))) is None:
            raise self.refusal(f"its deposit date, {self.words(15, 20)}, is not a YYMMDD date.")
        return self.words(8, 14).lstrip("0") or "0", day

    def check(self) -> Check:
        written = re.fullmatch(r"(\d\d)(\d\d)(\d\d)", self.words(47, 52), re.ASCII)
        return Check(
            item=self.item(),
            amount=self.number(8, 17, "amount") * CENT,
            number=self.words(37, 46).lstrip("0"),
            written=_date(*map(int, written.group(3, 1, 2))) if written else None,
            bank_ending=self.words(27, 36).lstrip("0")[-4:],
            payer=self.words(53, 82),
            remarks=(),
        )


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(2000 + year, month, day)
    except ValueError:
        return None


class _Reader:
    """A record out of place stops it. Totals that disagree are gathered, to be told together."""

    def __init__(self) -> None:
        self.batches: list[BankBatch] = []
        self.faults: list[str] = []
        self._last_kind = "9"
        self._records = 0
        self._deposit = ("", date.min)
        self._first_of_lockbox = 0

    def take(self, record: _Record) -> None:
        if record.kind not in _NAMES:
            raise record.refusal(f"no record begins with {record.kind!r}.")
        if record.kind not in (allowed := _MAY_FOLLOW[self._last_kind]):
            expected = " or ".join(f"{_NAMES[kind]} ({kind})" for kind in allowed)
            raise record.refusal(f"it is out of place. Expected: {expected}.")
        self._records = 1 if record.kind == "1" else self._records + 1
        match record.kind:
            case "5":
                self._open_lockbox(record)
            case "6":
                self._batch_of(record).checks.append(record.check())
            case "4":
                self._add_remark(record)
            case "7":
                self._prove(record, [self._batch_of(record)], count_ends=23)
            case "8":
                self._prove(record, self.batches[self._first_of_lockbox :], count_ends=24)
            case "9":
                self._compare_count(record, (2, 7), self._records, "records")
        self._last_kind = record.kind

    def _open_lockbox(self, record: _Record) -> None:
        """Some banks repeat the header before each batch."""
        if self._last_kind != "7":
            self._deposit, self._first_of_lockbox = record.deposit(), len(self.batches)
        elif record.deposit() != self._deposit:
            raise record.refusal(f"lockbox {self._deposit[0]} has had no total, of type 8.")

    def _batch_of(self, record: _Record) -> BankBatch:
        if self._last_kind in "57":
            self.batches.append(BankBatch(*self._deposit, record.batch()))
        if record.batch() != (batch := self.batches[-1]).number:
            raise record.refusal(f"it is of batch {record.batch()}, within batch {batch.number}.")
        return batch

    def _add_remark(self, record: _Record) -> None:
        checks = self._batch_of(record).checks
        if record.item() != (check := checks[-1]).item:
            raise record.refusal(f"it is of item {record.item()}, but follows item {check.item}.")
        checks[-1] = check._replace(remarks=(*check.remarks, record.text[11:]))

    def _prove(self, record: _Record, batches: Sequence[BankBatch], *, count_ends: int) -> None:
        if record.deposit() != self._deposit:
            self._note(record, "its lockbox or its deposit date differs from the header's.")
        count = sum(len(batch.checks) for batch in batches)
        self._compare_count(record, (21, count_ends), count, "checks")
        stated = record.number(count_ends + 1, count_ends + 10, "total") * CENT
        if stated != (found := sum((batch.total for batch in batches), NO_MONEY)):
            sums = f"{format_money(stated)}, but the checks come to {format_money(found)}"
            self._note(record, f"its total is {sums}.")

    def _compare_count(
        self, record: _Record, columns: tuple[int, int], found: int, things: str
    ) -> None:
        """A count that is too long for its columns keeps its last digits."""
        first, last = columns
        stated = record.number(first, last, f"count of {things}")
        if stated != found % 10 ** (last - first + 1):
            self._note(record, f"its count of {things} is {stated:,}, but the file has {found:,}.")

    def _note(self, record: _Record, fault: str) -> None:
        self.faults.append(str(record.refusal(fault)))
