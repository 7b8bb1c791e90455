from http import HTTPStatus
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django_filters import rest_framework as filters
from rest_framework import serializers

from accounts.models import Meter, Read
from accounts.operations.reads import NewRead, record_reads
from accounts.queries import ByNumber
from accounts.rules.reads import ReadType
from common.api.batches import Batch, Entry, ResultSerializer, ResultsSerializer, pass_on
from common.api.fields import Body, Choice, Day, Number, Record, Text
from common.api.views import Listing, Write
from common.outcomes import Outcome, Stored, only
from common.refusals import Refusal


class ReadSerializer(Record):
    meter = serializers.CharField(source="meter.number")
    read = Number(source="value")

    class Meta:
        model = Read
        fields = ("id", "meter", "date", "read", "type", "void", "entered_at", "entered_by")


class NewReadSerializer(Body):
    meter = Text(64)
    date = Day()
    read = Number(help_text="What the register shows.")
    type = Choice(ReadType, default=ReadType.ACTUAL)


class NewReadsSerializer(Body):
    reads = Batch(NewReadSerializer())


class _Filters(filters.FilterSet):  # type: ignore[misc]
    meter = filters.CharFilter("meter__number")
    since = filters.DateFilter("date", "gte")
    until = filters.DateFilter("date", "lte")

    class Meta:
        model = Read
        fields = ("type", "void")


class Reads(Listing, Write):
    """List meter reads.

    A read that was corrected stays in the list, marked `void`.
    """

    scope = "reads"
    read_permission = "accounts.view_read"
    write_permission = "accounts.add_read"
    queryset = Read.objects.select_related("meter")
    serializer_class = ReadSerializer
    filterset_class = _Filters
    takes = NewReadSerializer
    answers = {HTTPStatus.CREATED: ResultSerializer, HTTPStatus.OK: ResultSerializer}

    def perform(self, **entry: Any) -> HttpResponse:
        """Add a read.

        The answer is 200 if it was there already. The bill run judges whether it is believable.
        """
        stored = only(_record([entry], self.actor))
        return self.answer(stored, HTTPStatus.CREATED if stored is Stored.ADDED else HTTPStatus.OK)


class ReadBatch(Write):
    scope = "reads"
    write_permission = "accounts.add_read"
    takes = NewReadsSerializer
    answers = {HTTPStatus.OK: ResultsSerializer}

    def perform(self, reads: list[Entry | Refusal]) -> HttpResponse:
        """Add many reads, with a result for each."""
        return self.answer({"results": _record(reads, self.actor)})


def _record(entries: list[Entry | Refusal], actor: str) -> list[Outcome]:
    found = pass_on(entries, _find_meters)
    return pass_on(found, lambda reads: record_reads(reads, actor=actor, now=timezone.now()))


def _find_meters(entries: list[Entry]) -> list[NewRead | Refusal]:
    meters = ByNumber(Meter.objects.all(), [entry["meter"] for entry in entries])

    def find(entry: Entry) -> NewRead | Refusal:
        try:
            meter = meters.get(entry["meter"])
        except Refusal as refusal:
            return refusal
        return NewRead(meter, entry["date"], entry["read"], entry["type"])

    return [find(entry) for entry in entries]
