"""What every operation on a deliverer starts and ends with: a lock, and a record of who and why."""

from common.refusals import Refusal
from supply.models import Deliverer, DelivererEvent, ReceiptPoint


def lock_deliverer(deliverer: Deliverer) -> Deliverer:
    return Deliverer.objects.select_for_update(no_key=True).get(pk=deliverer.pk)


def lock_point(point: ReceiptPoint) -> ReceiptPoint:
    """Its deliverer's lock covers it, so that a bar cannot cross with an acceptance."""
    return lock_deliverer(point.deliverer).points.get(pk=point.pk)


def note(about: Deliverer | ReceiptPoint, summary: str, *, actor: str, reason: str = "") -> None:
    point = about if isinstance(about, ReceiptPoint) else None
    deliverer = about if isinstance(about, Deliverer) else about.deliverer
    DelivererEvent.objects.create(
        deliverer=deliverer, point=point, summary=summary, actor=actor, reason=reason.strip()
    )


def refuse_if_barred(deliverer: Deliverer) -> None:
    if deliverer.barred_on:
        raise Refusal(f"{deliverer} was barred for good on {deliverer.barred_on}.")
