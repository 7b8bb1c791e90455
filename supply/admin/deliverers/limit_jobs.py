"""What staff do about the limits that a point has of its own."""

from datetime import date
from typing import Any, get_args

from django import forms

from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import page_url
from orders.admin.base import DatedJob
from supply.models import PointLimit, ReceiptPoint
from supply.operations.deliverers import deviations as operations
from supply.queries.deliverers.points import terms_on
from supply.queries.quality.specifications import specification_on
from tariffs.book.quality import QualityUnit


class _LimitJob(DatedJob[ReceiptPoint]):
    permission = "supply.change_deviationrequest"
    group = "Limits"


class _TakeRequest(_LimitJob):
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


class _AgreeLimit(_LimitJob):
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


class _AddConstituent(_LimitJob):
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


class _EndLimit(_LimitJob):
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


JOBS = (_TakeRequest, _AgreeLimit, _AddConstituent, _EndLimit)
