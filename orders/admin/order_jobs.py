"""What the office does to an order."""

from collections.abc import Iterator
from datetime import date, time
from typing import Any

from django import forms
from django.urls import reverse

from common.db.choices import choices_of
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done
from common.staff.sections import Notice, Section
from orders.admin import order_sections
from orders.admin.base import TimedJob, raised
from orders.admin.work_fields import WorkFields, attach_photos
from orders.models import ConstructionLimit, Crew, Order
from orders.operations import dispatch
from orders.operations.completion import complete_order
from orders.operations.construction import record_winter_decision
from orders.operations.raising import raise_order
from orders.queries.premises import meters_at
from orders.rules.orders import NEEDS_NO_ACCOUNT, OPEN, STARTS_SERVICE, Kind, Priority
from tariffs.models import Utility
from tariffs.queries import utilities


class RaiseWithoutAccount(TimedJob[None]):
    title = "Raise an order with no account"
    permission = "orders.add_order"
    explanation = (
        "Such as a leak in the street. For work at a customer's premises, start from the "
        "account. A leak is always an emergency, and is offered to every crew."
    )

    kind = forms.ChoiceField(
        choices=[each for each in choices_of(Kind) if each[0] in NEEDS_NO_ACCOUNT],
        initial=Kind.LEAK.value,
    )
    utility = forms.ModelChoiceField(utilities())
    address = fields.text("Address or place", 300)
    instructions = fields.reason("Instructions for the crew", required=False)
    contact_name = fields.text("Who called", required=False)
    contact_phone = fields.text("Their phone", 40, required=False)
    priority = forms.ChoiceField(choices=choices_of(Priority), initial=Priority.NORMAL.value)

    def prepare(self) -> None:
        with_crews = Utility.objects.filter(crews__active=True).distinct()
        if len(with_crews) == 1:
            self.initial = {"utility": with_crews[0]}

    def perform(self, kind: str, priority: str, **details: Any) -> Done:
        return raised(raise_order(Kind(kind), priority=Priority(priority), **details, **self.stamp))


class OpenOrderJob(TimedJob[Order]):
    permission = "orders.dispatch_order"

    @classmethod
    def applies_to(cls, target: Order) -> bool:
        return target.is_open

    def sections(self) -> Iterator[Section]:
        yield from order_sections.obstacles(self.target, self.now)
        yield order_sections.summary(self.target, self.now)


class Schedule(OpenOrderJob):
    title = "Schedule"

    day = fields.day("Day")
    crew = forms.ModelChoiceField(Crew.objects.none(), required=False, empty_label="None yet")
    offered = fields.tick("Offer it to every crew instead")
    window_start = fields.clock("Appointment from", required=False)
    window_end = fields.clock("Appointment until", required=False)

    def prepare(self) -> None:
        order, calendar = self.target, self.target.utility.calendar
        self.offer("crew", order.utility.crews.filter(active=True))
        first_day = calendar.day_of(max(self.now, order.not_before or self.now))
        kept = ("crew", "offered", "window_start", "window_end")
        self.initial = {name: getattr(order, name) for name in kept}
        self.initial["day"] = max(order.scheduled_date or first_day, first_day)

    def perform(
        self,
        day: date,
        crew: Crew | None,
        offered: bool,
        window_start: time | None,
        window_end: time | None,
    ) -> Done:
        if (window_start is None) != (window_end is None):
            raise Refusal("Give both ends of the appointment, or neither.")
        window = (window_start, window_end) if window_start and window_end else None
        order = dispatch.schedule_order(
            self.target, day, crew=crew, window=window, offer=offered, **self.stamp
        )
        came_from = self.request.GET.get("board")
        board = reverse("admin:orders_order_board", query={"day": came_from}) if came_from else ""
        taker = f", with {crew}" if crew else ", and offered to every crew" * order.offered
        return Done(f"Order {order.pk} is scheduled for {day}{taker}.", board)


class BuildInWinter(OpenOrderJob):
    title = "Decide to build in winter"
    explanation = "The tariff does not oblige the company to build in its winter months."

    decision = fields.reason("Who decided, and why")

    @classmethod
    def applies_to(cls, target: Order) -> bool:
        limit = ConstructionLimit.objects.filter(order=target).first()
        return target.is_open and limit is not None and limit.awaits_decision

    def perform(self, decision: str) -> str:
        record_winter_decision(self.target, decision=decision, **self.stamp)
        return "The work may go ahead in winter."


class Amend(OpenOrderJob):
    title = "Amend"
    permission = "orders.change_order"

    priority = forms.ChoiceField(choices=choices_of(Priority))
    instructions = fields.reason("Instructions for the crew", required=False)

    def prepare(self) -> None:
        self.initial = {"priority": self.target.priority, "instructions": self.target.instructions}

    def perform(self, priority: str, instructions: str) -> str:
        dispatch.amend_order(
            self.target, priority=Priority(priority), instructions=instructions, **self.stamp
        )
        return "Saved."


class Complete(WorkFields, OpenOrderJob):
    title = "Complete"
    explanation = "For work that was reported by phone, by radio or on paper."

    def prepare(self) -> None:
        self.ask_for_work(self.target, meters_at(self.target))

    def perform(self, **_: Any) -> str:
        work = self.described_work(self.now)
        attach_photos(self.request, complete_order(self.target, work, **self.stamp), work.done_at)
        return "The order is completed."


class Cancel(OpenOrderJob):
    title = "Cancel the order"
    permission = "orders.change_order"

    reason = fields.reason()

    def sections(self) -> Iterator[Section]:
        order = self.target
        also = [f"{each}, is cancelled too." for each in order.followers.filter(status__in=OPEN)]
        if order.kind in STARTS_SERVICE and order.application:
            also.append(f"{order.application}, is withdrawn, with any other order for it.")
            if order.stop_request:
                also.append("The customer who is leaving gets another order to stop.")
        if also:
            yield Notice("If you cancel it:", "warning", also)
        yield order_sections.summary(order, self.now)

    def perform(self, reason: str) -> str:
        dispatch.cancel_order(self.target, reason=reason, **self.stamp)
        return "The order is cancelled."
