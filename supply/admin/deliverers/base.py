"""What the screens about deliverers share."""

from django.db.models import QuerySet

from common.staff.sections import Grid, Tone, badge, link, money, unbroken
from supply.admin.base import ROWS
from supply.models import DelivererCost, DelivererEvent, ReceiptPoint
from supply.rules.deliverers.points import Status

_TONES: dict[str, Tone] = {
    Status.ACCEPTED: "good",
    Status.PARTLY_REFUSED: "warning",
    Status.REFUSED: "bad",
    Status.BARRED: "bad",
}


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
