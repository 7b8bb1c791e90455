from collections import defaultdict
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from accounts.models import Installation, Meter, Read
from accounts.rules.reads import FOR_BILLING, ReadType, Review, check_register, show_register
from common.db.bulk import insert_rows
from common.outcomes import Outcome, Stored, attempt_each, only
from common.refusals import Refusal
from tariffs.queries import utilities


class NewRead(NamedTuple):
    meter: Meter
    date: date
    value: Decimal
    type: ReadType = ReadType.ACTUAL
    review: Review = Review.NONE


class _Known(NamedTuple):
    key: int | None
    value: Decimal
    type: str
    void: bool


def record_read(
    read: NewRead, *, actor: str, now: datetime | None = None, even_if_voided: bool = False
) -> Stored:
    return only(record_reads([read], actor=actor, now=now, even_if_voided=even_if_voided))


@transaction.atomic
def record_reads(
    reads: list[NewRead], *, actor: str, now: datetime | None = None, even_if_voided: bool = False
) -> list[Outcome]:
    """Reads are only stored here. The bill run judges whether they are believable.

    A voided read does not come back with the file that brought it, but a person may enter it again.
    Given `now`, a read that is dated after it is refused.
    """
    batch = _Batch(reads, now, even_if_voided)
    outcomes = attempt_each(batch.add, reads)
    batch.save(actor)
    return outcomes


@transaction.atomic
def replace_read(read: Read, *, value: Decimal, type: ReadType, review: Review, actor: str) -> Read:
    check_register(value, read.meter.dials)
    void_read(read)
    return Read.objects.create(
        meter=read.meter, date=read.date, value=value, type=type, review=review, entered_by=actor
    )


def void_read(read: Read) -> None:
    if not Read.objects.filter(pk=read.pk, void=False).update(void=True):
        raise Refusal(f"The read {read} has been replaced already.")


def review_read(read: Read, review: Review) -> None:
    if not Read.objects.filter(pk=read.pk, void=False).update(review=review):
        raise Refusal(f"The read {read} has been replaced already.")


class _Batch:
    def __init__(self, reads: list[NewRead], now: datetime | None, even_if_voided: bool) -> None:
        self._today = {each.pk: each.calendar.day_of(now) for each in utilities()} if now else {}
        keys = {read.meter.pk for read in reads}
        meters = Meter.objects.filter(pk__in=keys).order_by("pk")
        list(meters.select_for_update(no_key=True).values_list("pk"))
        installations = Installation.objects.filter(meter__in=keys).values_list("meter")
        self._first_set: dict[int, date] = dict(installations.annotate(Min("start_date")))
        self._known: dict[tuple[int, date], list[_Known]] = defaultdict(list)
        stored = Read.objects.filter(meter__in=keys, date__in={read.date for read in reads})
        if even_if_voided:
            stored = stored.filter(void=False)
        for meter, day, *known in stored.values_list(
            "meter", "date", "pk", "value", "type", "void"
        ):
            self._known[meter, day].append(_Known(*known))
        self._new: list[NewRead] = []
        self._superseded: list[int] = []

    def add(self, read: NewRead) -> Stored:
        meter, place = read.meter, (read.meter.pk, read.date)
        if read.date > self._today.get(meter.utility_id, date.max):
            raise Refusal(f"A read cannot be dated in the future: {read.date}.")
        check_register(read.value, meter.dials)
        if read.date < (first_set := self._first_set.get(meter.pk, date.min)):
            raise Refusal(f"Meter {meter} was first set on {first_set}, after {read.date}.")
        known = self._known[place]
        live = next((each for each in known if not each.void), None)
        if any(each.void and each.value == read.value and each.type == read.type for each in known):
            return Stored.ALREADY_THERE
        if live and not _supersedes(read, live):
            if live.value == read.value:
                return Stored.ALREADY_THERE
            raise Refusal(
                f"Meter {meter} already reads {show_register(live.value, meter.dials)} on "
                f"{read.date}, not {show_register(read.value, meter.dials)}. "
                "Keep one of them: a stored read can be corrected on its page."
            )
        if live:
            known[known.index(live)] = live._replace(void=True)
            self._superseded += [live.key] if live.key else []
        known.append(_Known(None, read.value, read.type, void=False))
        self._new.append(read)
        return Stored.ADDED

    def save(self, actor: str) -> None:
        now = timezone.now()
        Read.objects.filter(pk__in=self._superseded).update(void=True)
        # Of two new reads for one day, the later has superseded the earlier.
        live = {(read.meter.pk, read.date): read for read in self._new}
        insert_rows(
            Read,
            ("meter_id", "date", "value", "type", "review", "void", "entered_at", "entered_by"),
            [
                (read.meter.pk, *read[1:], read is not live[read.meter.pk, read.date], now, actor)
                for read in self._new
            ],
        )


def _supersedes(read: NewRead, stored: _Known) -> bool:
    """Any sight of the register beats an estimate, and the company's beats the customer's."""
    if read.type is ReadType.ESTIMATED:
        return False
    if stored.type == ReadType.ESTIMATED:
        return True
    if stored.type == ReadType.CUSTOMER:
        return read.type is ReadType.ACTUAL
    return (
        read.value == stored.value and read.type in FOR_BILLING and stored.type not in FOR_BILLING
    )
