"""Reading routes. A reader gets addresses and meters, and no name or earlier read."""

from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from rest_framework import serializers

from accounts.models import Route
from common.api.batches import Batch, Entry, ResultsSerializer, pass_on
from common.api.fields import Body, Record
from common.api.views import Listing, Single, Write
from common.outcomes import Outcome
from common.refusals import Refusal
from orders.api.base import CrewEndpoint
from orders.api.reports import MeterReadSerializer, Report
from orders.operations.routes import RouteRead, upload_route_reads
from orders.queries.routes import stops_on


class StopSerializer(serializers.Serializer):
    address = serializers.CharField(source="account.premises.address")
    meter = serializers.CharField(source="meter.number")
    dials = serializers.IntegerField(source="meter.dials")
    unit = serializers.CharField(source="meter.unit")


class _Stops(serializers.ListSerializer):
    def get_attribute(self, instance: Route) -> Any:
        return stops_on(instance)


class RouteSerializer(Record):
    class Meta:
        model = Route
        fields = ("id", "code", "description")


class RouteWithStopsSerializer(Record):
    stops = _Stops(child=StopSerializer())

    class Meta:
        model = Route
        fields = (*RouteSerializer.Meta.fields, "stops")


class RouteReadSerializer(MeterReadSerializer, Report):
    pass


class RouteReadsSerializer(Body):
    reads = Batch(RouteReadSerializer())


class _RouteEndpoint(CrewEndpoint):
    def get_queryset(self) -> QuerySet[Route]:
        return self.crew.routes.all()


class Routes(_RouteEndpoint, Listing):
    """List the crew's reading routes."""

    serializer_class = RouteSerializer


class OneRoute(_RouteEndpoint, Single):
    """Get a route, with its meters in walking order."""

    serializer_class = RouteWithStopsSerializer


class RouteReads(_RouteEndpoint, Write):
    takes = RouteReadsSerializer
    answers = {HTTPStatus.OK: ResultsSerializer}

    def perform(self, reads: list[Entry | Refusal]) -> HttpResponse:
        """Upload a route's reads, with a result for each."""
        route = self.get_object()

        def upload(entries: list[Entry]) -> list[Outcome]:
            taken = [RouteRead(each["meter"], each["read"], each["done_at"]) for each in entries]
            return upload_route_reads(route, taken, actor=self.actor, now=self.now)

        return self.answer({"results": pass_on(reads, upload)})
