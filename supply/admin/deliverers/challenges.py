"""Challenges to a point's meter, and their tests."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from common.staff import fields
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Grid, Section, badge, money
from orders.admin.base import DatedJob
from supply.models import Challenge
from supply.operations.deliverers.challenges import Finding, record_meter_test
from supply.queries.deliverers.deliveries import Volume, estimates_of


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
        return outcome_badge(record)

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
                "Found": outcome_badge(record),
                "Cost": cost and money(cost.amount),
                "Borne by": cost and ("The deliverer" if cost.posting_id else "The company"),
                "Volumes estimated from": record.estimated_from,
            },
        )
        yield days_grid("Volumes estimated again", estimates_of(record))


def days_grid(title: str, days: list[Volume]) -> Grid:
    return Grid(title, ("Day", "Metered Mcf>", "Mcf after any test>"), days)


def outcome_badge(challenge: Challenge) -> str:
    if challenge.tested_on is None:
        return badge("Waiting for its test", "active")
    return badge(challenge.finding.capitalize(), "bad" if challenge.estimated_from else "good")
