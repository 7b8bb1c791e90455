"""Requests to deviate, and the limits that a point has of its own."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, get_args

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, Tone, badge, page_url
from orders.admin.base import DatedJob
from supply.admin.base import ROWS
from supply.admin.deliverers.track_record import track_record
from supply.models.deliverers.deviations import DeviationRequest, PointLimit
from supply.models.deliverers.points import ReceiptPoint
from supply.operations.deliverers import deviations as operations
from supply.queries.deliverers.points import terms_on
from supply.queries.quality.specifications import specification_on
from supply.rules.quality import Limit
from tariffs.book.quality import QualityUnit

_FINDING = "finding_"
_TONES: dict[str, Tone] = {"waiting": "active", "granted": "good"}


class _LimitJob(DatedJob[ReceiptPoint]):
    permission = "supply.change_deviationrequest"
    group = "Limits"


class TakeRequest(_LimitJob):
    title = "Take a request to deviate"
    permission = "supply.add_deviationrequest"
    explanation = "One request for each parameter. Invoice any study of it to the deliverer."

    received_on = fields.day("Received")
    writing = fields.reason("The deliverer's written request")
    parameter = forms.ChoiceField()
    low = fields.rate("Lowest value asked for", required=False)
    high = fields.rate("Highest value asked for", required=False)
    first_day = fields.day("From")
    last_day = fields.day("Through")

    def prepare(self) -> None:
        self.start_today("received_on", "first_day")
        parameters = specification_on(self.target, self.today).parameters.values()
        self.offer(
            "parameter", [(p.code, f"{p.name}: {p.limit} {p.unit}") for p in parameters if p.limit]
        )

    def perform(self, received_on: date, writing: str, **wish: Any) -> Done:
        request = operations.request_deviation(
            self.target,
            operations.Wish(**wish),
            writing=writing,
            received_on=received_on,
            **self.dated,
        )
        return Done("The request is waiting for a decision.", page_url(request))


class AgreeLimit(_LimitJob):
    title = "Agree on a limit"

    parameter = forms.ChoiceField()
    high = fields.rate("Agreed limit")
    shown_harmless = fields.tick(
        "It has been shown that the gas will not harm service, our equipment or appliances"
    )
    reason = fields.reason("The agreement, and its grounds")

    def prepare(self) -> None:
        filed = terms_on(self.utility, self.today).parameters.items()
        self.offer(
            "parameter", [(code, f"{p.name} ({p.unit})") for code, p in filed if p.agreement]
        )

    def perform(self, **agreed: Any) -> str:
        limit = operations.agree_limit(self.target, **agreed, **self.dated)
        return f"{limit.name} must now be {limit.limit} {limit.unit}."


class AddConstituent(_LimitJob):
    title = "Test for another constituent"
    explanation = "One that the tariff lists keeps the tariff's unit and limit."

    name = fields.text("Constituent", 80)
    high = fields.rate(
        "Highest value allowed", required=False, help_text="If blank, the lab's finding decides."
    )
    unit = forms.ChoiceField(
        required=False, choices=[(unit, unit) for unit in ("", *get_args(QualityUnit))]
    )
    reason = fields.reason("Why it may be present")

    def perform(self, **constituent: Any) -> str:
        added = operations.add_constituent(self.target, **constituent, **self.dated)
        return f"{added.name} is added to the tests."


class EndLimit(_LimitJob):
    title = "End a limit"
    explanation = "It holds through today."

    limit = forms.ModelChoiceField(PointLimit.objects.none())
    reason = fields.reason()

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return target.own_limits.exclude(end_date__lte=target.utility.today()).exists()

    def prepare(self) -> None:
        self.offer("limit", self.target.own_limits.exclude(end_date__lte=self.today))

    def perform(self, limit: PointLimit, reason: str) -> str:
        operations.end_limit(limit, reason=reason, **self.dated)
        return "The limit ends with today."


class _Decide(DatedJob[DeviationRequest]):
    permission = "supply.change_deviationrequest"

    reason = fields.reason("Reason for the decision", help_text="The deliverer reads all of this.")

    @classmethod
    def applies_to(cls, target: DeviationRequest) -> bool:
        return target.decided_on is None

    def prepare(self) -> None:
        factors = terms_on(self.utility, self.today).deviation_factors.items()
        findings = {_FINDING + code: fields.reason(words) for code, words in factors}
        self.fields = {**findings, **self.fields}

    def sections(self) -> Iterator[Section]:
        yield _request_details(self.target)
        yield from track_record([self.target.point])


class Grant(_Decide):
    title = "Grant it"

    last_day = fields.day("Through", help_text="It may be cut short, but not lengthened.")
    harmless = fields.tick(
        "It will not harm system operations, our equipment, customers' appliances or service"
    )

    def prepare(self) -> None:
        super().prepare()
        self.initial["last_day"] = self.target.last_day

    def perform(self, reason: str, last_day: date, harmless: bool, **findings: str) -> str:
        operations.grant_deviation(
            self.target,
            _by_factor(findings),
            harmless=harmless,
            last_day=last_day,
            reason=reason,
            **self.dated,
        )
        return f"The deviation is granted through {last_day}."


class Deny(_Decide):
    title = "Deny it"

    def perform(self, reason: str, **findings: str) -> str:
        operations.deny_deviation(self.target, _by_factor(findings), reason=reason, **self.dated)
        return "The request is denied."


POINT_JOBS = (TakeRequest, AgreeLimit, AddConstituent, EndLimit)


def sections(point: ReceiptPoint) -> Iterator[Section]:
    yield Grid(
        "Limits of its own",
        ("Kind", "Parameter", "Limit", "From", "Through", "Grounds"),
        [
            (
                e.get_kind_display(),
                e.name,
                f"{e.limit} {e.unit}",
                e.start_date,
                e.last_day,
                e.grounds,
            )
            for e in point.own_limits.order_by("-pk")
        ],
    )
    yield Grid(
        "Requests to deviate",
        ("Request", "Received", "Asked for", "Status"),
        [
            (each, each.received_on, _asked(each.low, each.high, each.unit), _status(each))
            for each in point.deviation_requests.order_by("-pk")[:ROWS]
        ],
    )


@admin.register(DeviationRequest)
class DeviationRequestAdmin(RecordAdmin):
    list_display = ("name", "point", "received_on", "first_day", "last_day", "state")
    list_filter = ("status",)
    list_select_related = ("point",)
    ordering = ("-pk",)
    search_fields = ("point__code", "point__deliverer__name")
    search_help_text = "A point's code, or the deliverer's name"
    jobs = (Grant, Deny)

    @admin.display(description="Status", ordering="status")
    def state(self, record: DeviationRequest) -> str:
        return _status(record)

    def sections(self, request: HttpRequest, record: DeviationRequest) -> Iterator[Section]:
        yield _request_details(record)
        yield Grid("What was weighed", ("Factor", "Finding"), record.findings)


def _request_details(request: DeviationRequest) -> Details:
    granted = request.granted
    return Details(
        "Request to deviate",
        {
            "Point": request.point,
            "Deliverer": request.point.deliverer,
            "Status": _status(request),
            "Received": request.received_on,
            "Parameter": request.name,
            "Asked for": _asked(request.low, request.high, request.unit),
            "Days asked for": f"{request.first_day} through {request.last_day}",
            "In its words": request.writing,
            "Decided": request.decided_on and f"{request.decided_on} by {request.decided_by}",
            "Days granted": granted and f"{granted.start_date} through {granted.last_day}",
            "Reason": request.reason,
        },
    )


def _asked(low: Decimal | None, high: Decimal | None, unit: str) -> str:
    return f"{Limit(low, high)} {unit}"


def _status(request: DeviationRequest) -> str:
    return badge(request.get_status_display(), _TONES.get(request.status, "plain"))


def _by_factor(findings: dict[str, str]) -> dict[str, str]:
    return {name.removeprefix(_FINDING): text for name, text in findings.items()}
