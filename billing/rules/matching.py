"""Which accounts a check pays. Whatever is not certain is left for a person."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from billing.rules.scan_lines import ScanLine, read_scan_line
from common.money import CENT, format_money
from common.refusals import Refusal

_MEMO_WIDTH = 30
_SCAN_LINE = re.compile(r"(?<!\d)\d{10} ?\d{10} ?\d{10,15} ?\d(?!\d)", re.ASCII)
_AMOUNT = r"(?:\s+\$?(?P<dollars>\d[\d,]{0,12}\.\d\d)|\s+(?P<cents>0\d{9}))?"
_LABELLED = re.compile(
    r"\b(?:account|acct|acc|a/c)(?![a-z])[\s.]*(?:(?:number|num|no)\b)?[\s.:#]*"
    rf"(?P<number>(?=[\w/.-]*\d)[\w/.-]*\w){_AMOUNT}(?![\w.,]\w)",
    re.ASCII | re.IGNORECASE,
)
_BARE = re.compile(rf"#?(?P<number>.+?){_AMOUNT}", re.ASCII)
_LIKE_A_NUMBER = re.compile(r"(?<![\w.$])\d{5,}(?!\w|\.\d)", re.ASCII)


class Claim(NamedTuple):
    """What came with a check, taken as naming an account."""

    text: str
    amount: Decimal | None = None
    stub: ScanLine | None = None
    may_be_a_memo: bool = False
    """It counts only if it is an account's number."""
    fault: str = ""

    @property
    def is_scanned(self) -> bool:
        """Well or badly."""
        return _SCAN_LINE.fullmatch(self.text) is not None


class Division(NamedTuple):
    parts: dict[int, Decimal]
    """By the account's key."""
    query: str = ""
    """Why the rest, if there is any, must wait."""


def claims_in(remarks: Iterable[str]) -> list[Claim]:
    return [claim for line in _rejoined(remarks) for claim in _claims_on(line)]


def divide(amount: Decimal, claims: Sequence[Claim], find: Callable[[Claim], int]) -> Division:
    """`find` gives the key of the account that a claim names, or refuses."""
    stated: dict[int, Decimal] = defaultdict(Decimal)
    named, faults, unplaced = set(), [], Decimal(0)
    for claim in claims:
        try:
            named.add(key := find(claim))
        except Refusal as refusal:
            if not claim.may_be_a_memo:
                faults.append(str(refusal))
                unplaced += claim.amount or 0
        else:
            if claim.amount:
                stated[key] += claim.amount
    if not named:
        return Division({}, " ".join(faults) or "Nothing that came with it names an account.")
    if len(named) == 1 and not faults:
        return Division({named.pop(): amount})
    if named == stated.keys() and sum(stated.values()) + unplaced == amount:
        return Division(dict(stated), " ".join(faults) if unplaced else "")
    unclear = f"It names more than one account, without sums that come to {format_money(amount)}."
    return Division({}, " ".join([unclear, *faults]))


def slips_of(number: str) -> set[str]:
    """The numbers that one wrong, swapped, missing or extra digit would turn into this one."""
    slips = set()
    for place in range(len(number) + 1):
        head, tail = number[:place], number[place:]
        slips |= {head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]}
        slips |= {head + digit + rest for digit in "0123456789" for rest in (tail, tail[1:])}
    return slips - {number}


def _rejoined(remarks: Iterable[str]) -> list[str]:
    """A scan line is longer than the usual memo field, so it runs on into the next record."""
    lines: list[str] = []
    for remark in remarks:
        cut = len(lines[-1]) if lines else 0
        if cut and cut % _MEMO_WIDTH == 0:
            found = _SCAN_LINE.finditer(lines[-1] + remark)
            if any(each.start() < cut < each.end() for each in found):
                lines[-1] += remark
                continue
        lines.append(remark)
    return lines


def _claims_on(line: str) -> Iterator[Claim]:
    yield from map(_stub, _SCAN_LINE.findall(line))
    line = _SCAN_LINE.sub(" ", line).strip()
    if labelled := list(_LABELLED.finditer(line)):
        yield from (Claim(each["number"], _amount(each)) for each in labelled)
        line = _LABELLED.sub(" ", line)
    elif whole := _BARE.fullmatch(line):
        number, amount = whole["number"], _amount(whole)
        is_one_code = " " not in number and any(each.isdigit() for each in number)
        yield Claim(number, amount, may_be_a_memo=not is_one_code)
        if is_one_code:
            return
    # Such a number may be a second account, so the first cannot be given the whole check.
    for stray in _LIKE_A_NUMBER.findall(line):
        yield Claim(stray, fault=f"It is not clear whether {stray} is an account that it pays.")


def _stub(text: str) -> Claim:
    try:
        stub = read_scan_line(text)
    except Refusal as refusal:
        return Claim(text, fault=str(refusal))
    return Claim(text, stub.amount, stub)


def _amount(found: re.Match[str]) -> Decimal | None:
    if dollars := found["dollars"]:
        return Decimal(dollars.replace(",", ""))
    return int(found["cents"]) * CENT if found["cents"] else None
