"""The volumes that a receipt point's meter recorded, a day at a time."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db import transaction

from accounts.operations.alerts import raise_alert
from common.numbers import QUANTITY_PLACES, grouped, round_to
from common.outcomes import Outcome, Stored, attempt_each
from common.refusals import Refusal, refuse_future, require_reason
from supply.models import Delivery, ReceiptPoint
from supply.operations.deliverers.records import lock_point, note


class NewDelivery(NamedTuple):
    point: ReceiptPoint
    date: date
    mcf: Decimal


@transaction.atomic
def record_delivery(new: NewDelivery, *, actor: str, now: datetime, reason: str = "") -> Stored:
    """With a reason, it replaces the day's volume."""
    new = _checked(new._replace(point=lock_point(new.point)), now)
    earlier = new.point.deliveries.filter(date=new.date, replaced=False).first()
    if earlier and earlier.mcf == new.mcf:
        return Stored.ALREADY_THERE
    if earlier:
        if not reason:
            raise _contradiction(earlier)
        require_reason(reason)
        earlier.replaced = True
        earlier.save(update_fields=["replaced"])
        change = f"from {grouped(earlier.mcf)} to {grouped(new.mcf)} Mcf"
        note(new.point, f"Corrected {new.date} {change}.", actor=actor, reason=reason)
    return _add(new, actor, now)


@transaction.atomic
def record_deliveries(entries: list[NewDelivery], *, actor: str, now: datetime) -> list[Outcome]:
    """For a file, which may be loaded again: a volume that was corrected stays corrected."""
    in_order = sorted({each.point for each in entries}, key=lambda point: point.deliverer_id)
    points = {point: lock_point(point) for point in in_order}

    def record(new: NewDelivery) -> Stored:
        new = _checked(new._replace(point=points[new.point]), now)
        known = list(new.point.deliveries.filter(date=new.date).order_by("pk"))
        if any(each.mcf == new.mcf for each in known):
            return Stored.ALREADY_THERE
        if known:
            raise _contradiction(known[-1])
        return _add(new, actor, now)

    return attempt_each(record, entries)


def _checked(new: NewDelivery, now: datetime) -> NewDelivery:
    point = new.point
    if new.mcf < 0:
        raise Refusal("A volume cannot be negative.")
    refuse_future(point.utility.calendar.day_of(now), new.date)
    if point.start_date is None:
        raise Refusal(f"Gas has not been accepted at {point}. Accept it on the point's page first.")
    if new.date < point.start_date:
        raise Refusal(f"Gas was first accepted at {point} on {point.start_date}, after {new.date}.")
    return new._replace(mcf=round_to(new.mcf, QUANTITY_PLACES))


def _contradiction(known: Delivery) -> Refusal:
    return Refusal(
        f"{known.point} already has {grouped(known.mcf)} Mcf for {known.date}. "
        "If that is a mistake, correct it on the point's page, with a reason."
    )


def _add(new: NewDelivery, actor: str, now: datetime) -> Stored:
    point = new.point
    Delivery.objects.create(**new._asdict(), entered_by=actor)
    # Gas flows for a part of a refusal's first and last days.
    refusals = point.stoppages.filter(start_date__lt=new.date).exclude(end_date__lte=new.date)
    if stoppage := refusals.filter(daily_limit__lt=new.mcf).first():
        raise_alert(
            point.utility,
            "Refused gas is flowing",
            f"{point} delivered {grouped(new.mcf)} Mcf on {new.date}, despite the refusal of "
            f"{stoppage.start_date}. See to order {stoppage.order_id}.",
            key=f"refused-gas:{stoppage.pk}",
            now=now,
            about=point,
        )
    return Stored.ADDED
