"""Taking an order, going to it, and giving it back."""

from typing import Any, ClassVar

from django import forms
from django.db.models import QuerySet
from django.urls import reverse

from common.db.choices import choices_of
from common.refusals import Refusal
from common.staff import fields
from common.staff.jobs import Done
from orders.admin.work_fields import attach_photos, photos_field
from orders.documents.crews import about_move, withholding_reasons
from orders.models import Crew, Order
from orders.operations import field
from orders.queries.crews import is_in_hand, visible_to
from orders.rules.orders import Obstacle, Status
from orders.views.steps.base import OnWhatWasSeen, Step


class Take(Step):
    title = "Take this order"
    is_one_tap = True

    @classmethod
    def reach(cls, crew: Crew) -> QuerySet[Order]:
        return visible_to(crew)

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return order.offered

    def perform(self) -> str:
        with withholding_reasons(self.target, self.now):
            field.claim_order(self.target, self.crew, **self.stamp)
        return "It is yours."


class _Move(OnWhatWasSeen):
    status: ClassVar[Status]

    def move(self, version: int, **details: Any) -> None:
        try:
            seen: dict[str, Any] = {"version": version, "done_at": self.now}
            field.move_order(self.target, self.crew, self.status, **seen, **details, **self.stamp)
        except Refusal as refusal:
            # The form comes back under the order as it now stands.
            self.resend_with(version=self.target.version)
            raise about_move(self.target, self.status, self.now, refusal) from None


class SetOut(_Move):
    title = "On our way"
    status = Status.EN_ROUTE
    is_one_tap = True

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return is_in_hand(order, crew) and order.status == Status.ASSIGNED

    def perform(self, version: int) -> str:
        self.move(version)
        return "Marked en route."


class Arrive(_Move):
    title = "We are on site"
    status = Status.ON_SITE
    is_one_tap = True

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return is_in_hand(order, crew) and order.status != Status.ON_SITE

    def perform(self, version: int) -> str:
        self.move(version)
        return "Marked on site."


class GiveUp(_Move):
    title = "Could not complete"
    status = Status.COULD_NOT_COMPLETE

    obstacle = forms.ChoiceField(
        label="Why not?", choices=choices_of(Obstacle), widget=forms.RadioSelect
    )
    notes = fields.reason("Notes", required=False)
    photos = photos_field()

    def perform(self, version: int, obstacle: str, notes: str, **_: Any) -> Done:
        self.move(version, obstacle=Obstacle(obstacle), notes=notes)
        attach_photos(self.request, self.target, self.now)
        return Done(f"Order {self.target.pk} is back with the dispatcher.", reverse("crew:today"))
