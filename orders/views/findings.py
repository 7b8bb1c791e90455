"""A hazard or tampering that a crew came upon."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from common.staff import fields
from orders.admin.work_fields import attach_photos, photos_field
from orders.models import Crew
from orders.operations.findings import send_finding
from orders.rules.orders import Kind
from orders.rules.work import Work
from orders.views.base import CrewJob, crew_page, move_on


class _ReportFinding(CrewJob[None]):
    title = "Send the report"
    hides_optional = True

    kind = forms.ChoiceField(
        label="What did you find?",
        choices=[(Kind.LEAK.value, "A leak or other hazard"), (Kind.TAMPERING.value, "Tampering")],
        widget=forms.RadioSelect,
    )
    meter = fields.text("Meter's number", 64, required=False)
    address = fields.text("Or the address or place", 300, required=False)
    notes = fields.reason("Describe it")
    shut_off = fields.tick("We shut the gas off")
    photos = photos_field()

    def perform(
        self, kind: str, meter: str, address: str, notes: str, shut_off: bool, **_: Any
    ) -> str:
        work = Work(done_at=self.now, notes=notes, shut_off=shut_off, reads={})
        order = send_finding(
            self.crew, Kind(kind), work, meter=meter, address=address, **self.stamp
        )
        attach_photos(self.request, order, self.now)
        return f"The dispatcher has your report, on order {order.pk}."


@crew_page
def finding(request: HttpRequest, crew: Crew) -> HttpResponse:
    job, back = _ReportFinding(request, None, crew), reverse("crew:today")
    if done := job.submit():
        return move_on(request, done, back)
    return render(request, "orders/crew/finding.html", {"crew": crew, "job": job, "back": back})
