from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.urls import URLPattern
from django.utils import timezone

from common.staff.records import RecordAdmin
from common.staff.sections import Section, unbroken
from orders.admin import cost_jobs, go_aheads, order_jobs, order_sections
from orders.admin.base import appointment, badges, local
from orders.admin.board import board_page, may_see_board
from orders.models import Order
from orders.rules.orders import OPEN
from orders.views.photos import photo_response


class _NeedFilter(admin.SimpleListFilter):
    title = "need"
    parameter_name = "need"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("open", "Open"), ("overdue", "Overdue"), ("crew", "Has no crew")]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if not (need := self.value()):
            return queryset
        narrowed = {"overdue": Q(due_at__lt=timezone.now()), "crew": Q(crew=None)}
        return queryset.filter(narrowed.get(need, Q()), status__in=OPEN)


@admin.register(Order)
class OrderAdmin(RecordAdmin):
    list_display = ("name", "state", "address", "crew_name", "scheduled", "deadline")
    list_filter = (_NeedFilter, "status", "kind", "priority", "crew", "utility")
    list_select_related = ("crew", "utility__edition")
    search_fields = ("id__exact", "account__number__exact", "address", "contact_name")
    search_help_text = "An order's or account's number, an address, or a name"
    jobs = (
        order_jobs.Schedule,
        order_jobs.BuildInWinter,
        order_jobs.Complete,
        order_jobs.Amend,
        cost_jobs.RecordCosts,
        cost_jobs.StrikeOutCost,
        cost_jobs.WaiveCharges,
        order_jobs.Cancel,
        *go_aheads.JOBS,
    )
    list_jobs = (order_jobs.RaiseWithoutAccount,)

    def get_urls(self) -> list[URLPattern]:
        return [
            self.route("board/", self.board_view, "board"),
            self.route("<int:object_id>/photos/<int:photo_id>/", self.photo_view, "photo"),
            *super().get_urls(),
        ]

    @admin.display(description="Order", ordering="pk")
    def name(self, order: Order) -> str:
        return unbroken(str(order))

    @admin.display(description="Status", ordering="status")
    def state(self, order: Order) -> str:
        return badges(order, timezone.now())

    @admin.display(description="Crew", ordering="crew__name")
    def crew_name(self, order: Order) -> str:
        return unbroken(order.crew.name) if order.crew else ""

    @admin.display(ordering="scheduled_date")
    def scheduled(self, order: Order) -> str:
        return appointment(order)

    @admin.display(ordering="due_at")
    def deadline(self, order: Order) -> str:
        return local(order.due_at, order.utility)

    def sections(self, request: HttpRequest, record: Order) -> Iterator[Section]:
        now = timezone.now()
        yield from order_sections.obstacles(record, now)
        yield order_sections.summary(record, now)
        yield order_sections.particulars(record)
        yield order_sections.go_aheads(record.go_aheads.all(), record.utility)
        if work := record.work:
            # Its costs are among those that follow.
            done = work.model_copy(update={"costs": ()})
            yield order_sections.work_details("Work done", done, record.utility)
        yield order_sections.costs(record)
        yield order_sections.charges(record)
        yield from order_sections.photos(record)
        yield order_sections.reports(record)
        yield order_sections.history(record)

    def board_view(self, request: HttpRequest) -> HttpResponse:
        if not may_see_board(request):
            raise PermissionDenied
        page = board_page(request, timezone.now())
        return self.render(request, "orders/board.html", None, **page)

    def photo_view(self, request: HttpRequest, object_id: int, photo_id: int) -> FileResponse:
        return photo_response(self.visible_record(request, object_id), photo_id)
