"""Reading a NACHA file. No message quotes a record, which may hold an account number."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from billing.rules.debits.nacha import FILLER, RECORD_LENGTH, entry_hash
from common.money import CENT
from common.refusals import Refusal

_ANSWERS = {"99": "R", "98": "C"}
"""The addenda that answer an entry, and the letter with which their codes begin."""


@dataclass(frozen=True, kw_only=True)
class Entry:
    company_id: str
    is_debit: bool
    routing_number: str
    account_number: str = field(repr=False)
    amount: Decimal
    reference: str
    name: str
    trace: str
    addenda: int = 0
    code: str = ""
    """Of a return or a change, such as R01 or C01. An ordinary entry has none."""
    original_trace: str = ""
    corrected: str = field(default="", repr=False)

    @property
    def is_change(self) -> bool:
        return self.code.startswith("C")


def read_file(content: bytes) -> list[Entry]:
    """Every entry, once the control totals agree. Some banks send batches with no file around."""
    reader = _Reader()
    for number, record in enumerate(_records(content), start=1):
        try:
            reader.take(record)
        except Refusal as refusal:
            raise Refusal(f"Record {number} of the bank file {refusal}") from None
    return reader.finish()


class _Reader:
    def __init__(self) -> None:
        self._entries: list[Entry] = []
        self._batch: list[Entry] | None = None
        self._company_id = ""
        self._unproved: list[list[Entry]] = []
        self._awaits_control = self._has_begun = False

    def take(self, record: str) -> None:
        if not record.strip() or record == FILLER:
            return
        if len(record) != RECORD_LENGTH:
            raise Refusal(f"has {len(record)} characters. A NACHA record has {RECORD_LENGTH}.")
        self._has_begun = True
        match record[0], self._batch:
            case "1", None if not self._awaits_control:
                self._awaits_control, self._unproved = True, []
            case "5", None:
                self._batch, self._company_id = [], record[40:50].strip()
            case "6", list(batch):
                batch.append(_entry(record, self._company_id))
            case "7", list(batch) if batch:
                batch[-1] = _with_addenda(batch[-1], record)
            case "8", list(batch):
                _prove(batch, count=record[4:10], totals=record[10:44])
                self._entries += batch
                self._unproved.append(batch)
                self._batch = None
            case "9", None:
                self._end_file(record)
            case _:
                raise Refusal("is out of place, or is not a NACHA record.")

    def finish(self) -> list[Entry]:
        if not self._has_begun:
            raise Refusal("The bank file is empty.")
        if self._batch is not None or self._awaits_control:
            raise Refusal("The bank file is cut short: it ends before its control totals.")
        return self._entries

    def _end_file(self, record: str) -> None:
        if (stated := _number(record[1:7], "batch count")) != (found := len(self._unproved)):
            raise Refusal(f"gives {stated} as the batch count, but the file has {found}.")
        entries = [each for batch in self._unproved for each in batch]
        _prove(entries, count=record[13:21], totals=record[21:55])
        self._awaits_control, self._unproved = False, []


def _records(content: bytes) -> Iterator[str]:
    """They come on lines, perhaps without their trailing blanks, or run together."""
    for line in content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a\x00\r\n").splitlines():
        text = line.decode("latin-1")
        if len(line) % RECORD_LENGTH:
            text = line.decode(errors="replace").rstrip()
        text = "".join(each if each.isprintable() else " " for each in text)
        if len(text) % RECORD_LENGTH and len(text) < 2 * RECORD_LENGTH:
            yield text.ljust(RECORD_LENGTH)
            continue
        for start in range(0, len(text) or 1, RECORD_LENGTH):
            yield text[start : start + RECORD_LENGTH].ljust(RECORD_LENGTH)


def _entry(record: str, company_id: str) -> Entry:
    _number(record[3:11], "routing number")
    return Entry(
        company_id=company_id,
        is_debit=_number(record[1:3], "transaction code") % 10 >= 5,
        routing_number=record[3:12],
        account_number=record[12:29].strip(),
        amount=_number(record[29:39], "amount") * CENT,
        reference=record[39:54].strip(),
        name=record[54:76].strip(),
        trace=record[79:94].strip(),
    )


def _with_addenda(entry: Entry, record: str) -> Entry:
    entry = replace(entry, addenda=entry.addenda + 1)
    if (letter := _ANSWERS.get(record[1:3])) is None:
        return entry
    if not re.fullmatch(f"{letter}[0-9]{{2}}", code := record[3:6]):
        raise Refusal(f"has no reason code such as {letter}01.")
    corrected = record[35:64] if letter == "C" else ""
    return replace(entry, code=code, original_trace=record[6:21].strip(), corrected=corrected)


def _prove(entries: Sequence[Entry], *, count: str, totals: str) -> None:
    def cents(*, debits: bool) -> int:
        return sum(int(each.amount / CENT) for each in entries if each.is_debit is debits)

    for name, text, found in (
        ("count of records", count, sum(1 + each.addenda for each in entries)),
        ("entry hash", totals[:10], entry_hash(each.routing_number for each in entries)),
        ("debits in cents", totals[10:22], cents(debits=True)),
        ("credits in cents", totals[22:], cents(debits=False)),
    ):
        if (stated := _number(text, name)) != found:
            raise Refusal(f"gives {stated} as the {name}, but its entries come to {found}.")


def _number(text: str, name: str) -> int:
    if not re.fullmatch(r"[0-9]+", text):
        raise Refusal(f"has something other than digits as its {name}.")
    return int(text)
