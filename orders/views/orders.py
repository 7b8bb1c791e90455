"""A crew's day, and each of its orders."""

import math
from datetime import datetime
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_safe

from common.staff.sections import money
from orders.admin.base import appointment, badges, local, window
from orders.documents.crews import about_report
from orders.models import Crew, Order
from orders.queries.briefings import briefing
from orders.queries.crews import (
    by_urgency,
    ever_held_by,
    is_in_hand,
    unsettled_report,
    visible_to,
    work_in_hand,
)
from orders.queries.guard import go_ahead_covering
from orders.rules.orders import SHUTS_OFF, Priority, Status
from orders.views.base import crew_page, move_on
from orders.views.photos import photo_response
from orders.views.steps import STEPS

_SECONDS_BETWEEN_CHECKS = 30


@crew_page
def today(request: HttpRequest, crew: Crew) -> HttpResponse:
    now, calendar = timezone.now(), crew.utility.calendar
    day = calendar.day_of(now)
    in_hand = list(by_urgency(work_in_hand(crew, day), now))
    rest = [order for order in in_hand if order.priority != Priority.EMERGENCY]
    done = crew.orders.filter(done_at__gte=calendar.at(day)).select_related("utility__edition")
    lists = {
        "Emergencies": [order for order in in_hand if order not in rest],
        "Your orders": [order for order in rest if not order.offered],
        "On offer": [order for order in rest if order.offered],
        "Done today": list(done.order_by("-done_at")),
    }
    page = {
        "crew": crew,
        "day": day,
        "has_work": bool(in_hand),
        "lists": {name: [_heading(o, now) for o in orders] for name, orders in lists.items()},
        "reports": crew.reports.filter(settled_at=None)
        .values("order")
        .distinct()
        .order_by("order"),
        "routes": crew.routes.all(),
    }
    return render(request, "orders/crew/today.html", page)


@crew_page
@require_safe
def order_page(request: HttpRequest, crew: Crew, order_id: int) -> HttpResponse:
    order = get_object_or_404(visible_to(crew) | ever_held_by(crew), pk=order_id)
    offered = [
        step
        for step in STEPS
        if step.is_offered(order, crew) and step.reach(crew).filter(pk=order.pk).exists()
    ]
    steps = [
        {
            "title": step.title,
            "is_next": step is offered[0] and step.can_be_next,
            "url": reverse("crew:step", args=[order.pk, step.slug()]),
            "form": step(request, order, crew) if step.is_one_tap else None,
        }
        for step in offered
    ]
    photos = order.photos.order_by("pk") if order.crew_id == crew.pk else ()
    page = {**_about(order, crew), "steps": steps, "photos": photos}
    return render(request, "orders/crew/order.html", page)


@crew_page
def take_step(request: HttpRequest, crew: Crew, order_id: int, slug: str) -> HttpResponse:
    if (step := next((each for each in STEPS if each.slug() == slug), None)) is None:
        raise Http404
    order = get_object_or_404(step.reach(crew), pk=order_id)
    back = reverse("crew:order", args=[order.pk])
    # Whatever is sent goes to its operation, which knows what to do if it comes too late.
    if request.method != "POST" and (step.is_one_tap or not step.is_offered(order, crew)):
        return redirect(back)
    job = step(request, order, crew)
    if done := job.submit():
        return move_on(request, done, back)
    if step.is_one_tap:
        reasons = " ".join(str(error) for errors in job.errors.values() for error in errors)
        messages.error(request, f"That was not recorded. {reasons}")
        return redirect(back)
    page = {**_about(order, crew), "job": job, "back": back}
    return render(request, "orders/crew/step.html", page)


@crew_page
def photo(request: HttpRequest, crew: Crew, order_id: int, photo_id: int) -> FileResponse:
    return photo_response(get_object_or_404(crew.orders, pk=order_id), photo_id)


def _about(order: Order, crew: Crew) -> dict[str, Any]:
    """All that a page may say of an order. No template is handed the order itself."""
    now = timezone.now()
    is_visible = visible_to(crew).filter(pk=order.pk).exists()
    told, report = briefing(order, crew, now), unsettled_report(order, crew)
    return {
        "crew": crew,
        "order": _heading(order, now) if is_visible else _name(order),
        "briefing": told,
        "go_ahead": order.needs_go_ahead and is_in_hand(order, crew) and _go_ahead(order, now),
        "to_collect": money(told.amount_to_collect),
        "not_applied": about_report(report) if report else (),
    }


def _go_ahead(order: Order, now: datetime) -> dict[str, object]:
    """While one holds, the page reloads to show at once if it runs out or is revoked."""
    zone = order.utility.calendar.zone
    if live := go_ahead_covering(order, now):
        seconds = (live.expires_at - now).total_seconds()
        return {
            "until": f"{live.expires_at.astimezone(zone):%H:%M}",
            "minutes_left": max(1, math.ceil(seconds / 60)),
            "reload_in": min(_SECONDS_BETWEEN_CHECKS, int(seconds) + 1),
        }
    today = order.utility.calendar.at(order.utility.calendar.day_of(now))
    last = order.go_aheads.filter(granted_at__gte=today).order_by("pk").last()
    return {"ran_out": f"{last.expires_at.astimezone(zone):%H:%M}" if last else ""}


def _name(order: Order) -> dict[str, object]:
    is_called_off = order.kind in SHUTS_OFF and order.status == Status.CANCELLED
    return {
        "id": order.pk,
        "kind": order.get_kind_display(),
        "must_stay_on": is_called_off and not order.shutoffs.exists(),
    }


def _heading(order: Order, now: datetime) -> dict[str, object]:
    is_for_today = order.scheduled_date == order.utility.calendar.day_of(now)
    is_early = order.is_open and order.not_before and now < order.not_before
    return {
        **_name(order),
        "address": order.address,
        "badges": badges(order, now),
        "is_emergency": order.is_open and order.priority == Priority.EMERGENCY,
        "ground": order.get_ground_display(),
        "meter_id": order.meter_id,
        "when": window(order) if is_for_today else appointment(order),
        "not_before": local(order.not_before, order.utility) if is_early else "",
        "deadline": local(order.due_at, order.utility) if order.is_open else "",
    }
