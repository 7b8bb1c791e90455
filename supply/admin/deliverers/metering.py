"""A point's volumes and charts, and challenges to its meter."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from common.periods import Period, add_months
from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, badge, money, page_url
from orders.admin.base import DatedJob
from supply.admin.base import ROWS
from supply.models.deliverers.deliveries import Challenge, MeterChart
from supply.models.deliverers.points import ReceiptPoint
from supply.operations.deliverers.challenges import Finding, challenge_meter, record_meter_test
from supply.operations.deliverers.charts import discard_chart, file_chart, send_chart_copies
from supply.operations.deliverers.deliveries import NewDelivery, record_delivery
from supply.queries.deliverers.deliveries import Volume, estimates_of, volumes


class _MeterJob(DatedJob[ReceiptPoint]):
    permission = "supply.add_delivery"
    group = "Metering"

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return target.start_date is not None


class EnterVolume(_MeterJob):
    title = "Enter a volume"

    day = fields.day("Day")
    mcf = fields.quantity("Mcf metered that day")
    reason = fields.reason(required=False, help_text="Only to correct a day that has a volume.")

    def sections(self) -> Iterator[Section]:
        month = Period(add_months(self.today, -1), self.today + timedelta(days=1))
        yield _days_grid("The last month", volumes(self.target, month))

    def perform(self, day: date, mcf: Decimal, reason: str) -> str:
        record_delivery(NewDelivery(self.target, day, mcf), reason=reason, **self.stamp)
        return f"The volume of {day} is recorded."


class TakeChallenge(_MeterJob):
    title = "Take a challenge to the meter"
    permission = "supply.add_challenge"

    requested_on = fields.day("When the deliverer asked for a test")
    grounds = fields.reason("Its grounds")

    def prepare(self) -> None:
        self.start_today("requested_on")

    def perform(self, **request: Any) -> Done:
        challenge = challenge_meter(self.target, **request, **self.dated)
        return Done("The meter is waiting for its test.", page_url(challenge))


class FileChart(_MeterJob):
    title = "File a chart"

    first_day = fields.day("First day")
    last_day = fields.day("Last day")
    filed_at = fields.text("Where the original is filed")

    def perform(self, **chart: Any) -> str:
        filed = file_chart(self.target, **chart, **self.dated)
        return f"Keep the chart through {filed.keep_through}."


class SendCopies(_MeterJob):
    title = "Send copies of charts"
    explanation = "It writes the covering letter, and says which charts to copy."

    requested_on = fields.day("Date of the written request")
    first_day = fields.day("First day")
    last_day = fields.day("Last day")

    def perform(self, **request: Any) -> str:
        charts = send_chart_copies(self.target, **request, **self.dated)
        places = "; ".join(f"{each.start_date} ({each.filed_at})" for each in charts)
        return f"The letter is written. Enclose copies of the charts that start on {places}."


class DiscardChart(_MeterJob):
    title = "Discard a chart"

    chart = forms.ModelChoiceField(MeterChart.objects.none())

    def prepare(self) -> None:
        self.offer("chart", self.target.charts.filter(discarded_on=None).order_by("start_date"))

    def perform(self, chart: MeterChart) -> str:
        discard_chart(chart, **self.dated)
        return f"{chart} may be discarded."


class RecordTest(DatedJob[Challenge]):
    title = "Record the test"
    permission = "supply.change_challenge"
    explanation = "The result decides who pays, and whether volumes are estimated again."

    tested_on = fields.day("Tested")
    error_percent = forms.DecimalField(
        label="Error, in percent",
        max_digits=7,
        decimal_places=4,
        help_text="At the average hourly flow since the last test: 4 if fast, -4 if slow.",
    )
    error_since = fields.day("When the error began", required=False, help_text="If that is known.")
    cost = fields.amount("Cost of the test")
    witness = fields.text("The deliverer's representative", required=False)
    adjusted = fields.tick("The meter was adjusted to record correctly")

    @classmethod
    def applies_to(cls, target: Challenge) -> bool:
        return target.tested_on is None

    def prepare(self) -> None:
        self.start_today("tested_on")

    def perform(self, **finding: Any) -> str:
        tested = record_meter_test(self.target, Finding(**finding), **self.dated)
        if tested.estimated_from:
            return f"The company pays, and volumes are estimated from {tested.estimated_from}."
        return "The volumes stand, and the test is invoiced to the deliverer."


POINT_JOBS = (EnterVolume, TakeChallenge, FileChart, SendCopies, DiscardChart)


def sections(point: ReceiptPoint) -> Iterator[Section]:
    today = point.utility.today()
    year = volumes(point, Period(add_months(today.replace(day=1), 1 - ROWS), date.max))
    months = [(month, list(days)) for month, days in groupby(year, lambda v: f"{v.date:%Y-%m}")]
    yield Grid(
        "Volumes",
        ("Month", "Days>", "Metered Mcf>", "Mcf after any test>"),
        [
            (month, len(days), sum(v.metered for v in days), sum(v.mcf for v in days))
            for month, days in reversed(months)
        ],
    )
    yield Grid(
        "Meter challenges",
        ("Challenge", "Requested", "Tested", "Found"),
        [
            (each, each.requested_on, each.tested_on, _outcome(each))
            for each in point.challenges.order_by("-pk")[:ROWS]
        ],
    )
    yield Grid(
        "Latest charts on file",
        ("First day", "Last day", "Filed at", "Keep through"),
        point.charts.filter(discarded_on=None)
        .order_by("-start_date")
        .values_list("start_date", "end_date", "filed_at", "keep_through")[:ROWS],
    )


@admin.register(Challenge)
class ChallengeAdmin(RecordAdmin):
    list_display = ("meter", "point", "requested_on", "tested_on", "found")
    list_filter = (("tested_on", admin.EmptyFieldListFilter),)
    list_select_related = ("point",)
    ordering = ("-pk",)
    search_fields = ("meter", "point__code", "point__deliverer__name")
    search_help_text = "A meter's number, a point's code, or the deliverer's name"
    jobs = (RecordTest,)

    def found(self, record: Challenge) -> str:
        return _outcome(record)

    def sections(self, request: HttpRequest, record: Challenge) -> Iterator[Section]:
        cost = record.cost
        yield Details(
            "Meter challenge",
            {
                "Point": record.point,
                "Deliverer": record.point.deliverer,
                "Requested": record.requested_on,
                "Grounds": record.grounds,
                "Tested": record.tested_on,
                "Witness": record.witness,
                "Found": _outcome(record),
                "Cost": cost and money(cost.amount),
                "Borne by": cost and ("The deliverer" if cost.posting_id else "The company"),
                "Volumes estimated from": record.estimated_from,
            },
        )
        yield _days_grid("Volumes estimated again", estimates_of(record))


def _days_grid(title: str, days: list[Volume]) -> Grid:
    return Grid(title, ("Day", "Metered Mcf>", "Mcf after any test>"), days)


def _outcome(challenge: Challenge) -> str:
    if challenge.tested_on is None:
        return badge("Waiting for its test", "active")
    return badge(challenge.finding.capitalize(), "bad" if challenge.estimated_from else "good")
