from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.models import Route
from accounts.operations.reads import NewRead, record_reads
from common.outcomes import Outcome
from common.refusals import Refusal
from orders.queries.routes import stops_on


class RouteRead(NamedTuple):
    meter: str
    value: Decimal
    done_at: datetime


@transaction.atomic
def upload_route_reads(
    route: Route, reads: Sequence[RouteRead], *, actor: str, now: datetime
) -> list[Outcome]:
    """A result for each, in order. A bad read does not stop the rest."""
    meters = {stop.meter.number: stop.meter for stop in stops_on(route)}
    calendar = route.utility.calendar
    outcomes: dict[int, Outcome] = {}
    good = {}
    for index, read in enumerate(reads):
        if read.meter not in meters:
            outcomes[index] = Refusal(f"Meter {read.meter} is not on route {route.code}.")
        elif (day := calendar.day_of(read.done_at)) > calendar.day_of(now):
            outcomes[index] = Refusal(f"{day} is in the future. Check the device's clock.")
        else:
            good[index] = NewRead(meters[read.meter], day, read.value)
    outcomes.update(zip(good, record_reads(list(good.values()), actor=actor), strict=True))
    return [outcomes[index] for index in range(len(reads))]
