"""What a crew's steps share."""

from typing import ClassVar

from django import forms
from django.db.models import QuerySet

from orders.models import Crew, Order
from orders.queries.crews import ever_held_by, is_in_hand
from orders.views.base import CrewJob


class Step(CrewJob[Order]):
    is_one_tap: ClassVar[bool] = False
    """Its button on the order's page sends it, with no page of its own."""
    can_be_next: ClassVar[bool] = True
    """If it is the first that is offered, it stands out as the thing to do."""

    @classmethod
    def reach(cls, crew: Crew) -> QuerySet[Order]:
        """The orders for which it may be sent, since the crew's page may be out of date."""
        return ever_held_by(crew)

    @classmethod
    def is_offered(cls, order: Order, crew: Crew) -> bool:
        return is_in_hand(order, crew)


class OnWhatWasSeen(Step):
    version = forms.IntegerField(widget=forms.HiddenInput)

    def prepare(self) -> None:
        self.initial["version"] = self.target.version
