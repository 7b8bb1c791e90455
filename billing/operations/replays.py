"""Replaying a year's bills under a draft: load a chunk, price it twice, store the results."""

import logging
from collections import Counter, defaultdict
from datetime import date, timedelta
from decimal import ROUND_UP, Decimal

from django.db import transaction
from django.utils import timezone

from billing.models import BillLine, Replay, ReplayChunk, ReplayedBill
from billing.models.replays import ReplayRevenue, ReplayUsage
from billing.queries.replays import bills_to_replay
from billing.rules.replaying import Comparison, RateCase
from billing.rules.rerating import Billed
from billing.rules.typical_bills import usage_levels
from common.db.bulk import batches, insert_rows
from common.money import CENT, NO_MONEY
from common.numbers import percent_change
from common.periods import add_months
from common.refusals import Refusal
from tariffs.models import Draft, Edition

_CHUNK_SIZE = 2000
_SIDES = ("billed", "present", "proposed")

_logger = logging.getLogger(__name__)


@transaction.atomic
def start_replay(
    draft: Draft,
    *,
    last_date: date,
    rates_date: date | None,
    actor: str,
    chunk_size: int = _CHUNK_SIZE,
) -> Replay:
    """Of the twelve months that end on `last_date`."""
    if draft.base is None:
        raise Refusal("The draft is for a new utility, which has no bills.")
    if (currency := draft.base.tariff.book.currency) != draft.tariff.book.currency:
        raise Refusal(f"The bills are in {currency}, and the draft is not.")
    replay = Replay.objects.create(
        draft=draft,
        first_date=add_months(last_date, -12) + timedelta(days=1),
        last_date=last_date,
        rates_date=rates_date,
        started_by=actor,
    )
    every_key = bills_to_replay(replay).values_list("pk", flat=True).iterator(10_000)
    chunks = [
        ReplayChunk(replay=replay, first_bill=keys[0], last_bill=keys[-1], bills=len(keys))
        for keys in batches(every_key, chunk_size)
    ]
    if not chunks:
        raise Refusal(f"{draft.code} has no bills from {replay.first_date} to {last_date}.")
    ReplayChunk.objects.bulk_create(chunks, batch_size=2000)
    return replay


def replay_chunk(chunk_id: int) -> None:
    """Safe to repeat. It prices before it takes a lock, so that it never holds up the office."""
    waiting = ReplayChunk.objects.filter(pk=chunk_id, finished_at=None)
    if (chunk := waiting.select_related("replay__draft__base").first()) is None:
        return
    results = _price(chunk)
    with transaction.atomic():
        if waiting.update(finished_at=timezone.now()):
            results.save()


def _price(chunk: ReplayChunk) -> "_Results":
    replay = chunk.replay
    case, results = RateCase(*replay.books, replay.rates_date), _Results(replay.pk)
    span = (chunk.first_bill, chunk.last_bill)
    in_chunk = bills_to_replay(replay).filter(pk__range=span)
    bills = list(in_chunk)
    editions = Edition.objects.in_bulk({bill.edition_id for bill in bills})
    classes = {}
    for bill in bills:
        bill.edition = editions[bill.edition_id]
        try:
            stored = bill.billed
            comparison = case.replay(stored, bill.customer_class)
        except Refusal as refusal:
            results.add_problem(bill.pk, str(refusal))
        except Exception as error:  # One bill must never stop the rest.
            _logger.exception("Bill %s could not be replayed", bill.pk)
            results.add_problem(bill.pk, f"It failed with {type(error).__name__}: see the log.")
        else:
            results.add(bill.pk, bill.customer_class, stored, comparison)
            classes[bill.pk] = bill.customer_class
    lines = BillLine.objects.filter(bill__in=classes).order_by()
    for key, schedule, category, amount in lines.values_list(
        "bill", "schedule", "category", "amount"
    ):
        results.revenue[classes[key], schedule, category]["billed"] += amount
    return results


class _Results:
    def __init__(self, replay_id: int) -> None:
        self._replay_id = replay_id
        self._bills: list[tuple[object, ...]] = []
        self._usage: Counter[tuple[object, ...]] = Counter()
        self._newest: dict[tuple[object, ...], int] = {}
        self.revenue: dict[tuple[str, str, str], dict[str, Decimal]] = defaultdict(
            lambda: dict.fromkeys(_SIDES, NO_MONEY)
        )

    def add(self, key: int, customer_class: str, bill: Billed, comparison: Comparison) -> None:
        totals = comparison.totals()
        percent = percent_change(*totals)
        self._bills.append((key, *totals, percent and percent.quantize(CENT, ROUND_UP), ""))
        for side, lines in comparison._asdict().items():
            for schedule, line in lines:
                self.revenue[customer_class, schedule, line.category][side] += line.amount
        for level in usage_levels(bill):
            self._usage[customer_class, *level] += 1
            self._newest[customer_class, *level] = key

    def add_problem(self, key: int, problem: str) -> None:
        self._bills.append((key, None, None, None, problem))

    def save(self) -> None:
        replay, group = self._replay_id, ("replay_id", "customer_class", "schedule")
        insert_rows(
            ReplayedBill,
            ("replay_id", "bill_id", "present", "proposed", "percent", "problem"),
            [(replay, *row) for row in self._bills],
        )
        insert_rows(
            ReplayRevenue,
            (*group, "category", *_SIDES),
            [(replay, *key, *sums.values()) for key, sums in self.revenue.items()],
        )
        insert_rows(
            ReplayUsage,
            (*group, "unit", "level", "bills", "newest_bill"),
            [(replay, *key, count, self._newest[key]) for key, count in self._usage.items()],
        )
