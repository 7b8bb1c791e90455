"""The register of a meter's original charts, and copies for the deliverer."""

from datetime import date

from django.db import transaction

from common.periods import add_months
from common.refusals import Refusal, refuse_future
from supply.documents import deliverers as letters
from supply.models import MeterChart, ReceiptPoint
from supply.operations.deliverers.accounts import account_of, write_to
from supply.operations.deliverers.records import lock_point, note
from supply.queries.deliverers.points import terms_on


@transaction.atomic
def file_chart(
    point: ReceiptPoint, first_day: date, last_day: date, *, filed_at: str, actor: str, today: date
) -> MeterChart:
    refuse_future(today, last_day)
    if last_day < first_day:
        raise Refusal("The last day is before the first.")
    point = lock_point(point)
    # One chart comes off on the day that the next goes on.
    overlapping = point.charts.filter(start_date__lt=last_day, end_date__gt=first_day)
    if other := (overlapping | point.charts.filter(start_date=first_day)).first():
        raise Refusal(f"{other} is on file already.")
    years = terms_on(point.utility, today).meters.chart_years
    chart = point.charts.create(
        start_date=first_day,
        end_date=last_day,
        filed_at=filed_at,
        keep_through=add_months(last_day, 12 * years),
    )
    note(point, f"Filed the chart of {first_day} to {last_day}.", actor=actor)
    return chart


@transaction.atomic
def discard_chart(chart: MeterChart, *, actor: str, today: date) -> None:
    point = lock_point(chart.point)
    if today <= chart.keep_through:
        raise Refusal(f"{chart} must be kept through {chart.keep_through}.")
    if not point.charts.filter(pk=chart.pk, discarded_on=None).update(discarded_on=today):
        raise Refusal(f"{chart} has been discarded already.")
    note(point, f"{chart} was discarded.", actor=actor)


@transaction.atomic
def send_chart_copies(
    point: ReceiptPoint,
    first_day: date,
    last_day: date,
    *,
    requested_on: date,
    actor: str,
    today: date,
) -> list[MeterChart]:
    """Writes the covering letter, and returns the charts to copy."""
    refuse_future(today, requested_on)
    point = lock_point(point)
    kept = point.charts.filter(start_date__lte=last_day, end_date__gte=first_day, discarded_on=None)
    if not (charts := list(kept.order_by("start_date"))):
        raise Refusal(f"No chart of {first_day} to {last_day} is on file.")
    account_of(point.deliverer, actor=actor, today=today)
    letter = letters.chart_copies(point, requested_on, charts)
    write_to(point.deliverer, *letter, actor=actor, today=today)
    summary = f"Sent copies of the charts of {first_day} to {last_day}."
    note(point, summary, actor=actor, reason=f"Asked for in writing on {requested_on}")
    return charts
