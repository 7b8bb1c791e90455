"""The dispatchers' board. It takes the same few queries however much work there is."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from django import forms
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import Truncator

from common.staff import fields
from common.staff.sections import Grid, Included, Section, anchor, link, list_url, unbroken
from orders.admin.base import appointment, badges, local, window
from orders.admin.order_jobs import RaiseWithoutAccount, Schedule
from orders.models import Crew, FieldReport, Order, OrderEvent
from orders.queries.crews import by_urgency
from orders.rules.orders import OPEN, WITH_A_CREW, Priority, Status
from tariffs.queries import utilities

_ROWS = 40
_DAY = timedelta(days=1)


class _Day(forms.Form):
    day = fields.day("Day")


def may_see_board(request: HttpRequest) -> bool:
    return request.user.has_perms(
        f"orders.view_{name}" for name in ("order", "crew", "fieldreport")
    )


def board_page(request: HttpRequest, now: datetime) -> dict[str, Any]:
    crews = list(Crew.objects.filter(active=True).select_related("utility__edition"))
    today = min(each.today() for each in [crew.utility for crew in crews] or utilities())
    asked = _Day(request.GET)
    day = asked.cleaned_data["day"] if asked.is_valid() else today
    board = _Board(day, today, now, may_schedule=request.user.has_perm(Schedule.permission))
    may_raise = request.user.has_perm(RaiseWithoutAccount.permission)
    raising = reverse("admin:orders_order_list_job", args=[RaiseWithoutAccount.slug()])
    return {
        "title": "Board",
        "content_title": "Board",
        "opts": None,
        "day": day,
        "today": today,
        "day_before": day - _DAY,
        "day_after": day + _DAY,
        "buttons": {RaiseWithoutAccount.title: raising} if may_raise else {},
        "sections": list(board.sections(crews)),
    }


@dataclass(frozen=True)
class _Board:
    day: date
    today: date
    now: datetime
    may_schedule: bool

    def sections(self, crews: list[Crew]) -> Iterator[Section]:
        orders = Order.objects.filter(status__in=OPEN)
        pressing = Q(priority=Priority.EMERGENCY) | Q(due_at__lt=self.now)
        # Never cut short: this is the list from which nothing may be missed.
        first = list(self._in_order(orders.filter(pressing)))
        yield self._grid("Emergencies and overdue work", first, empty="None.", is_alarming=True)
        yield self._reports()
        rest = orders.exclude(pressing)
        returned = rest.filter(status=Status.COULD_NOT_COMPLETE)
        yield self._some("Could not complete", returned, status__exact=Status.COULD_NOT_COMPLETE)
        yield self._crews(crews)
        unassigned = rest.filter(crew=None).exclude(scheduled_date__gt=self.day)
        yield self._some("Waiting for a crew", unassigned, need="crew")

    def _in_order(self, orders: QuerySet[Order]) -> QuerySet[Order]:
        setbacks = OrderEvent.objects.filter(order=OuterRef("pk")).exclude(obstacle="")
        latest = Subquery(setbacks.order_by("-pk").values("summary")[:1])
        listed = orders.select_related("crew", "utility__edition").annotate(setback=latest)
        return by_urgency(listed, self.now)

    def _some(self, title: str, orders: QuerySet[Order], **filters: str) -> Grid:
        count, shown = orders.count(), list(self._in_order(orders)[:_ROWS])
        if count > _ROWS:
            return self._grid(
                f"{title}: {_ROWS} of {count}", shown, more=list_url(Order, **filters)
            )
        return self._grid(title, shown)

    def _grid(self, title: str, orders: list[Order], **options: Any) -> Grid:
        """A column that is empty all the way down is left out."""
        rows = [self._row(order) for order in orders]
        headers = [name for name in (rows[0] if rows else ()) if any(row[name] for row in rows)]
        return Grid(title, headers, [[row[name] for name in headers] for row in rows], **options)

    def _row(self, order: Any) -> dict[str, object]:
        note = order.instructions
        if order.status == Status.COULD_NOT_COMPLETE:
            note = (order.setback or "").removeprefix(f"{order.get_status_display()}. ")
        first_day = order.not_before and order.utility.calendar.day_of(order.not_before)
        return {
            "Order": link(order),
            "Status": badges(order, self.now),
            "Address": format_html(
                "{}<br><small>{}</small>", order.address, Truncator(note).chars(140)
            ),
            "Crew": order.crew and order.crew.name,
            "When": appointment(order) or (first_day and unbroken(f"From {first_day:%a %Y-%m-%d}")),
            "Deadline": local(order.due_at, order.utility),
            ">": self._schedule_link(order, "Schedule"),
        }

    def _schedule_link(self, order: Order, text: str) -> str:
        if not (self.may_schedule and order.is_open):
            return ""
        address, back = [order.pk, Schedule.slug()], {"board": self.day.isoformat()}
        return anchor(reverse("admin:orders_order_job", args=address, query=back), text)

    def _reports(self) -> Grid:
        waiting = FieldReport.objects.filter(settled_at=None).order_by("pk")
        return Grid(
            "Field reports to settle",
            ("Report", "Crew", "Address", "Why it was not applied", "Received"),
            [
                (
                    report,
                    report.crew.name,
                    report.order.address,
                    " ".join(report.reasons),
                    local(report.received_at, report.order.utility),
                )
                for report in waiting.select_related("crew", "order__utility__edition")
            ],
        )

    def _crews(self, crews: list[Crew]) -> Included:
        """Today also has whatever the crews still hold from earlier days."""
        wanted = Q(scheduled_date=self.day, status__in=[*WITH_A_CREW, Status.COMPLETED])
        if self.day == self.today:
            wanted |= Q(scheduled_date__lt=self.day, status__in=WITH_A_CREW)
        visits: dict[Crew | None, list[Order]] = defaultdict(list, {crew: [] for crew in crews})
        orders = Order.objects.filter(wanted).exclude(crew=None).select_related("crew")
        for order in sorted(by_urgency(orders, self.now), key=lambda order: not order.is_open):
            visits[order.crew].append(order)
        columns = [
            {
                "crew": crew,
                "to_do": sum(order.is_open for order in theirs),
                "visits": [self._card(order) for order in theirs],
            }
            for crew, theirs in visits.items()
        ]
        return Included("orders/sections/crews.html", {"columns": columns})

    def _card(self, order: Order) -> dict[str, object]:
        is_left_over = order.scheduled_date != self.day
        return {
            "link": link(order),
            "badges": badges(order, self.now),
            "address": order.address,
            "when": f"Left from {order.scheduled_date}" if is_left_over else window(order),
            "move": self._schedule_link(order, "Move"),
        }
