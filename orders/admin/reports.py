"""Work that a crew did, and that could not be applied to its order."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone

from common.staff import fields
from common.staff.jobs import Done
from common.staff.records import RecordAdmin
from common.staff.sections import Details, Notice, Section, Tone, badge, page_url
from orders.admin import order_sections
from orders.admin.base import TimedJob, badges, local
from orders.admin.work_fields import WorkFields, attach_photos
from orders.models import FieldReport
from orders.operations.completion import apply_report, dismiss_report
from orders.queries.premises import meters_at
from orders.rules.orders import Status
from orders.rules.work import stray_fields


class _Settlement(TimedJob[FieldReport]):
    permission = "orders.dispatch_order"

    @classmethod
    def applies_to(cls, target: FieldReport) -> bool:
        return target.settled_at is None


class Apply(WorkFields, _Settlement):
    title = "Apply the report"
    explanation = (
        "These are the crew's values. Correct any that are wrong: the report stays as it was "
        "sent. The order is then completed, even if it had been cancelled, unless it was to "
        "shut the gas off."
    )

    @classmethod
    def applies_to(cls, target: FieldReport) -> bool:
        return super().applies_to(target) and target.order.status != Status.COMPLETED

    def prepare(self) -> None:
        order = self.target.order
        self.ask_for_work(order, meters_at(order), self.target.work)

    def sections(self) -> Iterator[Section]:
        yield _why_not_applied(self.target)
        if stray := stray_fields(self.target.order.kind, self.target.work):
            names = ", ".join(stray).replace("_", " ")
            yield Notice(
                f"This kind of order has no use for {names}, so that is left out.", "warning"
            )

    def perform(self, **_: Any) -> Done:
        work = self.described_work(self.now)
        order = apply_report(self.target, work, **self.stamp)
        attach_photos(self.request, order, work.done_at)
        return Done(f"The report is applied, and the order is {order.status}.", page_url(order))


class _SetAside(_Settlement):
    title = "Set aside"
    explanation = "Nothing in it is applied. It stays on the order's page."

    reason = fields.reason()

    def sections(self) -> Iterator[Section]:
        yield _as_sent(self.target)

    def perform(self, reason: str) -> Done:
        dismiss_report(self.target, reason=reason, **self.stamp)
        return Done("The report is set aside.", page_url(self.target.order))


def _why_not_applied(report: FieldReport) -> Notice:
    tone: Tone = "plain" if report.settled_at else "bad"
    return Notice("It could not be applied when it came in.", tone, report.reasons)


def _as_sent(report: FieldReport) -> Details:
    return order_sections.work_details("As the crew sent it", report.work, report.order.utility)


@admin.register(FieldReport)
class FieldReportAdmin(RecordAdmin):
    list_display = ("__str__", "state", "crew", "why", "received")
    list_filter = ("crew",)
    list_select_related = ("crew", "order__utility__edition")
    ordering = (F("settled_at").desc(nulls_first=True), "pk")
    jobs = (Apply, _SetAside)

    def state(self, report: FieldReport) -> str:
        return badge("Settled") if report.settled_at else badge("To settle", "bad")

    @admin.display(description="Why it was not applied")
    def why(self, report: FieldReport) -> str:
        return " ".join(report.reasons)

    @admin.display(ordering="received_at")
    def received(self, report: FieldReport) -> str:
        return local(report.received_at, report.order.utility)

    def sections(self, request: HttpRequest, record: FieldReport) -> Iterator[Section]:
        order = record.order
        yield _why_not_applied(record)
        yield Details(
            "Report",
            {
                "Order": order,
                "Its status now": badges(order, timezone.now()),
                "Address": order.address,
                "From": f"{record.actor}, with {record.crew}",
                "Received": self.received(record),
                "Settled": local(record.settled_at, order.utility),
                "Resolution": record.resolution,
            },
        )
        yield _as_sent(record)
        yield from order_sections.photos(order)
        yield order_sections.history(order)
