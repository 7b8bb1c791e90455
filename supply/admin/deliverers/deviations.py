"""Requests to deviate: deciding them, and showing them with a point's own limits."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from django.contrib import admin
from django.http import HttpRequest

from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, Tone, badge
from orders.admin.base import DatedJob
from supply.admin.base import ROWS
from supply.admin.deliverers.track_record import track_record
from supply.models import DeviationRequest, ReceiptPoint
from supply.operations.deliverers import deviations as operations
from supply.queries.deliverers.points import terms_on
from supply.rules.quality import Limit

_FINDING = "finding_"
_TONES: dict[str, Tone] = {"waiting": "active", "granted": "good"}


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


class _Grant(_Decide):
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


class _Deny(_Decide):
    title = "Deny it"

    def perform(self, reason: str, **findings: str) -> str:
        operations.deny_deviation(self.target, _by_factor(findings), reason=reason, **self.dated)
        return "The request is denied."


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
    jobs = (_Grant, _Deny)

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
