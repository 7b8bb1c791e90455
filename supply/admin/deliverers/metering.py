"""A point's meter: its volumes, its charts, and taking a challenge to it."""

from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from typing import Any

from django import forms

from common.periods import Period, add_months
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import Grid, Section, page_url
from orders.admin.base import DatedJob
from supply.admin.base import ROWS
from supply.admin.deliverers.challenges import days_grid, outcome_badge
from supply.models import MeterChart, ReceiptPoint
from supply.operations.deliverers.challenges import challenge_meter
from supply.operations.deliverers.charts import discard_chart, file_chart, send_chart_copies
from supply.operations.deliverers.deliveries import NewDelivery, record_delivery
from supply.queries.deliverers.deliveries import volumes


class _MeterJob(DatedJob[ReceiptPoint]):
    permission = "supply.add_delivery"
    group = "Metering"

    @classmethod
    def applies_to(cls, target: ReceiptPoint) -> bool:
        return target.start_date is not None


class _EnterVolume(_MeterJob):
    title = "Enter a volume"

    day = fields.day("Day")
    mcf = fields.quantity("Mcf metered that day")
    reason = fields.reason(required=False, help_text="Only to correct a day that has a volume.")

    def sections(self) -> Iterator[Section]:
        month = Period(add_months(self.today, -1), self.today + timedelta(days=1))
        yield days_grid("The last month", volumes(self.target, month))

    def perform(self, day: date, mcf: Decimal, reason: str) -> str:
        record_delivery(NewDelivery(self.target, day, mcf), reason=reason, **self.stamp)
        return f"The volume of {day} is recorded."


class _TakeChallenge(_MeterJob):
    title = "Take a challenge to the meter"
    permission = "supply.add_challenge"

    requested_on = fields.day("When the deliverer asked for a test")
    grounds = fields.reason("Its grounds")

    def prepare(self) -> None:
        self.start_today("requested_on")

    def perform(self, **request: Any) -> Done:
        challenge = challenge_meter(self.target, **request, **self.dated)
        return Done("The meter is waiting for its test.", page_url(challenge))


class _FileChart(_MeterJob):
    title = "File a chart"

    first_day = fields.day("First day")
    last_day = fields.day("Last day")
    filed_at = fields.text("Where the original is filed")

    def perform(self, **chart: Any) -> str:
        filed = file_chart(self.target, **chart, **self.dated)
        return f"Keep the chart through {filed.keep_through}."


class _SendCopies(_MeterJob):
    title = "Send copies of charts"
    explanation = "It writes the covering letter, and says which charts to copy."

    requested_on = fields.day("Date of the written request")
    first_day = fields.day("First day")
    last_day = fields.day("Last day")

    def perform(self, **request: Any) -> str:
        charts = send_chart_copies(self.target, **request, **self.dated)
        places = "; ".join(f"{each.start_date} ({each.filed_at})" for each in charts)
        return f"The letter is written. Enclose copies of the charts that start on {places}."


class _DiscardChart(_MeterJob):
    title = "Discard a chart"

    chart = forms.ModelChoiceField(MeterChart.objects.none())

    def prepare(self) -> None:
        self.offer("chart", self.target.charts.filter(discarded_on=None).order_by("start_date"))

    def perform(self, chart: MeterChart) -> str:
        discard_chart(chart, **self.dated)
        return f"{chart} may be discarded."


JOBS = (_EnterVolume, _TakeChallenge, _FileChart, _SendCopies, _DiscardChart)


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
            (each, each.requested_on, each.tested_on, outcome_badge(each))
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
