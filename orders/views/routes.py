"""Reading a route, a page of stops at a time."""

import uuid
from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize

from accounts.models import Installation, Read, Route
from accounts.rules.reads import BY_THE_COMPANY
from common.refusals import Refusal
from common.staff.jobs import Done
from orders.admin.work_fields import ReadFields, read_name
from orders.models import Crew
from orders.operations.routes import RouteRead, upload_route_reads
from orders.queries.routes import stops_on
from orders.views.base import CrewJob, crew_page, move_on

_STOPS_ON_A_PAGE = 10


class _ReadRoute(ReadFields, CrewJob[Route]):
    title = "Save these reads"

    def prepare(self) -> None:
        stops = Paginator(stops_on(self.target), _STOPS_ON_A_PAGE)
        self.page: Page[Installation] = stops.get_page(self.request.GET.get("page"))
        meters = [stop.meter for stop in self.page]
        today = self.crew.utility.calendar.day_of(self.now)
        taken = Read.objects.filter(meter__in=meters, date=today, void=False)
        shown = {
            read.meter: read.shown
            for read in taken.filter(type__in=BY_THE_COMPANY).select_related("meter")
        }
        self.ask_for_reads(meter.number for meter in meters)
        for stop in self.page:
            meter, field = stop.meter, self.fields[read_name(stop.meter.number)]
            field.label = stop.account.premises.address
            field.help_text = f"Meter {meter}, {meter.dials} dials"
            if meter in shown:
                field.widget.attrs["placeholder"] = f"✓ Read today: {shown[meter]}"

    def pages(self) -> Iterator[tuple[int, int, int]]:
        """Each one's number, and its first and last stops."""
        return ((p.number, p.start_index(), p.end_index()) for p in self.page.paginator)

    def perform(self, **_: Any) -> Done:
        reads = [RouteRead(*each, self.now) for each in self.described_reads().items()]
        outcomes = upload_route_reads(self.target, reads, **self.stamp)
        for read, outcome in zip(reads, outcomes, strict=True):
            if isinstance(outcome, Refusal):
                self.add_error(read_name(read.meter), str(outcome))
        saved = len(reads) - len(self.errors)
        following = f"?page={self.page.next_page_number()}" if self.page.has_next() else ""
        return Done(
            f"Saved {saved} read{pluralize(saved)}.", following and self.request.path + following
        )

    def submit(self) -> Done | None:
        """A bad read does not stop the rest. It comes back on a form that can be sent again."""
        done = super().submit()
        if done and self.errors:
            messages.warning(self.request, f"{done.message} The marked ones were not.")
            self.resend_with(token=uuid.uuid4())
            return None
        return done


@crew_page
def route_page(request: HttpRequest, crew: Crew, route_id: int) -> HttpResponse:
    route = get_object_or_404(crew.routes, pk=route_id)
    job = _ReadRoute(request, route, crew)
    if done := job.submit():
        return move_on(request, done, request.get_full_path())
    return render(request, "orders/crew/route.html", {"crew": crew, "route": route, "job": job})
