"""Working every bill out again from what was stored with it, for `audit`."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from django.db.models import TextField
from django.db.models.functions import Cast

from accounts.models import Read
from billing.models import Bill, BillLine, LedgerRow
from billing.rules.chart import Entry, Kind, entries_for
from billing.rules.parts import Part
from billing.rules.readings import Reading, total_usage
from common.db.bulk import batches
from common.db.side_streams import SideStream
from common.exports import streamed
from common.numbers import plain
from common.periods import Period
from common.refusals import Refusal
from common.units import Unit
from tariffs.models import Edition
from tariffs.rating import Tariff

_BATCH = 1000
_UNREADABLE = (Refusal, ArithmeticError, AttributeError, LookupError, TypeError, ValueError)
_FIGURES = ("code", "quantity", "rate", "amount", "category")
_Rows = list[tuple[Any, ...]]


class _Terms(NamedTuple):
    """All that a bill's lines depend on, beside its book."""

    parts_json: str
    start_date: date
    end_date: date
    usage: Decimal
    unit: str
    priced_on: date


class _Priced(NamedTuple):
    figures: _Rows
    entries: list[Entry]
    faults: list[str]


def bills_recomputed() -> Iterator[str]:
    editions = Edition.objects.in_bulk()
    # Neighbours are often billed alike. The memory lasts for one audit only.
    price = lru_cache(maxsize=2048)(lambda key, terms: _price(editions[key].tariff, terms))
    lines = SideStream(BillLine.objects.order_by("bill_id", "pk").values_list("bill", *_FIGURES))
    ledger = SideStream(
        LedgerRow.objects.filter(posting__kind=Kind.BILL, posting__reverses=None)
        .filter(posting__bill__isnull=False)
        .order_by("posting__bill_id")
        .values_list("posting__bill", "debit", "credit", "amount")
    )
    bills = Bill.objects.order_by("pk").annotate(parts_json=Cast("stored_parts", TextField()))
    rows = bills.values_list("pk", "edition", "stored_readings", *_Terms._fields)
    for batch in batches(streamed(rows), _BATCH):
        measured: list[tuple[int, Reading]] = []
        for key, edition, stored_readings, *stored_terms in batch:
            terms = _Terms(*stored_terms)
            try:
                readings = [Reading.load(each) for each in stored_readings]
                measured += [(key, each) for each in readings]
                faults = [
                    *_against_readings(terms, readings),
                    *_against_price(price(edition, terms), lines.skip_to(key), ledger.skip_to(key)),
                ]
            except _UNREADABLE as error:
                faults = [f"cannot be recomputed: {error}"]
            for fault in faults:
                yield f"Bill {key} {fault}."
        yield from _against_reads(measured)


def _price(tariff: Tariff, terms: _Terms) -> _Priced:
    stored, start, end, usage, unit, priced_on = terms
    parts = [Part.load(each, tariff.book) for each in json.loads(stored)]
    faults = []
    if (last := max(part.window.end for part in parts)) != end:
        faults.append(f"ends on {end}, but was priced until {last}")
    if moved := sum(part.usage or 0 for part in parts if part.is_portion):
        rests = {part.usage for part in parts if part.usage is not None and not part.is_portion}
        if rests != {usage - moved}:
            faults.append(f"is for {usage} {unit}, but its schedules share another sum")
    lines = [
        line
        for part in parts
        for line in part.rate(tariff, Period(start, end), usage, Unit(unit), priced_on).lines
    ]
    return _Priced(list(map(attrgetter(*_FIGURES), lines)), entries_for(lines), faults)


def _against_price(priced: _Priced, lines: _Rows, ledger: _Rows) -> Iterator[str]:
    yield from priced.faults
    if priced.figures != lines:
        total = sum(entry.amount for entry in priced.entries)
        yield f"has lines that differ from its tariff's, which come to {total}"
    posted: dict[str, Decimal] = defaultdict(Decimal)
    for debit, credit, amount in ledger:
        posted[credit] += amount
        posted[debit] -= amount
    for gl, amount, _ in priced.entries:
        if posted[gl] != amount:
            yield f"should credit {amount} to {gl}, but credits {posted[gl]}"


def _against_readings(terms: _Terms, readings: list[Reading]) -> Iterator[str]:
    if readings and (usage := total_usage(readings, Unit(terms.unit))) != terms.usage:
        yield f"is for {terms.usage} {terms.unit}, but its reads give {usage}"


def _against_reads(measured: list[tuple[int, Reading]]) -> Iterator[str]:
    """A corrected read is still on record. An estimate may be the run's own, which never was."""
    marks = [
        (key, reading.register, mark)
        for key, reading in measured
        for mark in (reading.opening, reading.closing)
        if not mark.is_estimate
    ]
    meters = {meter.key for _, meter, _ in marks}
    reads = Read.objects.filter(meter__in=meters, date__in={mark.date for *_, mark in marks})
    on_record = set(reads.values_list("meter", "date", "value"))
    for key, meter, mark in marks:
        if (meter.key, mark.date, mark.value) not in on_record:
            yield (
                f"Bill {key} has meter {meter.number} at {plain(mark.value)} on {mark.date}, "
                "but no such read is on record."
            )
