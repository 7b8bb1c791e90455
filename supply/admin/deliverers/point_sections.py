"""What a receipt point's page shows, apart from its results."""

from collections.abc import Iterator

from common.staff.sections import Details, Grid, Notice, Section
from supply.admin.base import ROWS
from supply.admin.deliverers import deviations, metering
from supply.admin.deliverers.base import costs_grid, events_grid, status_badge
from supply.models import ReceiptPoint
from supply.queries.deliverers.points import readiness
from supply.rules.deliverers.points import reasons_against_accepting


def sections(point: ReceiptPoint) -> Iterator[Section]:
    yield from unmet_conditions(point)
    shutoff = "Fitted" if point.has_shutoff else "Required" if point.shutoff_required else "None"
    yield Details(
        "Interconnection",
        {
            "Deliverer": point.deliverer,
            "Gas": status_badge(point),
            "Location": point.location,
            "Applied": point.applied_on,
            "Studies finished": point.studied_on,
            "Equipment approved": point.equipped_on,
            "Agreement signed": point.agreement_signed_on,
            "End user": point.end_user,
            "Meter": point.meter,
            "Automatic shut-off": shutoff,
            "First accepted": point.start_date,
        },
    )
    yield Grid(
        "Orders",
        ("Order", "Raised", "Instructions", "Status"),
        [
            (each, each.requested_at, each.instructions, each.get_status_display())
            for each in point.orders.order_by("-pk")[:ROWS]
        ],
    )
    yield from deviations.sections(point)
    yield from metering.sections(point)
    yield costs_grid(point.costs.all())
    yield events_grid(point.events.all())


def unmet_conditions(point: ReceiptPoint) -> Iterator[Section]:
    today = point.utility.today()
    if reasons := reasons_against_accepting(readiness(point, today), today):
        lead = "Gas is accepted, but" if point.is_flowing else "Gas cannot be accepted, as"
        yield Notice(f"{lead} these conditions are not met:", "warning", reasons)
