"""What the screens about deliverers share."""

from datetime import date
from functools import cached_property
from typing import Any, TypeVar

from django import forms
from django.db.models import QuerySet

from common.staff import fields
from common.staff.sections import Grid, Tone, badge, link, money, unbroken
from orders.admin.base import TimedJob
from supply.models.deliverers.points import DelivererCost, DelivererEvent, ReceiptPoint
from supply.rules.deliverers.points import Status
from tariffs.models import Utility

_Target = TypeVar("_Target")

ROWS = 12
_TONES: dict[str, Tone] = {
    Status.ACCEPTED: "good",
    Status.PARTLY_REFUSED: "warning",
    Status.REFUSED: "bad",
    Status.BARRED: "bad",
}


class SupplyJob(TimedJob[_Target]):
    """Its target is a deliverer, a point, or something that has a point."""

    @cached_property
    def utility(self) -> Utility:
        utility: Utility = getattr(self.target, "point", self.target).utility  # type: ignore[union-attr]
        return utility

    @cached_property
    def today(self) -> date:
        return self.utility.calendar.day_of(self.now)

    @property
    def dated(self) -> dict[str, Any]:
        return {"actor": self.actor, "today": self.today}

    def start_today(self, *names: str) -> None:
        self.initial.update(dict.fromkeys(names, self.today))


class ContactFields(forms.Form):
    address = fields.text("Address for invoices and letters", 300)
    email = forms.EmailField(label="E-mail", required=False, max_length=254)
    phone = fields.text("Phone", 40, required=False)


def status_badge(point: ReceiptPoint) -> str:
    return badge(point.get_status_display(), _TONES.get(point.status, "plain"))


def costs_grid(costs: QuerySet[DelivererCost]) -> Grid:
    return Grid(
        "Costs",
        ("Date", "Point", "For", "Borne by", "Amount>", "Unpaid>"),
        [
            (
                each.date,
                each.point,
                link(each.posting, each.description) if each.posting else each.description,
                "The deliverer" if each.posting else "The company",
                money(each.amount),
                money(each.posting.open_amount) if each.posting else "",
            )
            for each in costs.select_related("point", "posting").order_by("-pk")[:ROWS]
        ],
    )


def events_grid(events: QuerySet[DelivererEvent]) -> Grid:
    rows = [
        (e.recorded_at, e.point and unbroken(e.point.code), e.summary, e.reason, e.actor)
        for e in events.select_related("point").order_by("-pk")
    ]
    return Grid("Who did what", ("When", "Point", "What", "Why", "Who"), rows)
