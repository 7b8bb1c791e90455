"""Watching the floor on heating value, and publishing a month's value for bills."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from django.db import models, transaction

from accounts.operations.alerts import raise_alert
from common.numbers import grouped, round_to
from common.refusals import Refusal, refuse_future, refuse_if_any, require_reason
from supply.models import HeatReading, ReceiptPoint
from supply.queries.deliverers.heating import heat_inputs, heating_month
from supply.queries.deliverers.points import terms_on
from supply.rules.heat import as_btu_per_cf, heat_in, is_fuel_gas
from supply.rules.quality.substances import HEAT_CONTENT
from tariffs.book import version_on
from tariffs.models import Utility
from tariffs.operations.prices import NewPrice, publish_price

# Results can arrive weeks after their sample.
_LOOK_BACK = timedelta(days=45)


@transaction.atomic
def record_heat(
    utility: Utility,
    place: str,
    day: date,
    btu_per_cf: Decimal,
    *,
    actor: str,
    now: datetime,
    mcf: Decimal | None = None,
) -> HeatReading:
    """With a volume it counts in the month's average. Without one it is only watched."""
    refuse_future(utility.calendar.day_of(now), day)
    if not is_fuel_gas(btu_per_cf):
        raise Refusal(f"No fuel gas has {grouped(btu_per_cf)} Btu/scf. Check the unit.")
    reading, is_new = utility.heat_readings.get_or_create(
        place=place.strip(),
        date=day,
        withdrawn="",
        defaults={"btu_per_cf": btu_per_cf, "mcf": mcf, "entered_by": actor},
    )
    if not is_new:
        raise Refusal(f"{reading} is on record. If it is a mistake, withdraw it first.")
    _watch(utility, reading, reading.place, day, btu_per_cf, f"reading:{reading.pk}", now)
    return reading


def withdraw_heat(reading: HeatReading, *, reason: str, actor: str, today: date) -> None:
    require_reason(reason)
    live = HeatReading.objects.filter(pk=reading.pk, withdrawn="")
    if not live.update(withdrawn=f"By {actor} on {today}: {reason}"):
        raise Refusal(f"{reading} has been withdrawn already.")


def watch_floor(utility: Utility, today: date, actor: str) -> int:
    """Customers near a point may burn its gas unblended. One alert for a point in a month."""
    if (terms := version_on(utility.book.gas_quality, today)) is None:
        return 0
    raised, now = 0, utility.calendar.at(today)
    for point in ReceiptPoint.objects.filter(deliverer__utility=utility).exclude(start_date=None):
        days = point.summaries.filter(
            parameter=HEAT_CONTENT, date__range=(today - _LOOK_BACK, today)
        ).filter(date__gte=point.start_date)
        for day, low in days.order_by("date").values_list("date", "low"):
            if low is None:
                continue
            heat = as_btu_per_cf(low, terms.parameters[HEAT_CONTENT].unit)
            shut_in = point.stoppages.filter(daily_limit=0, start_date__lt=day)
            if _is_under(utility, day, heat) and not shut_in.exclude(end_date__lte=day).exists():
                key = f"point:{point.pk}:{day:%Y-%m}"
                raised += _watch(utility, point, point.code, day, heat, key, now)
    return raised


@transaction.atomic
def publish_heating_value(
    utility: Utility, day: date, *, actor: str, today: date
) -> list[NewPrice]:
    """The volume-weighted value of the day's month, in the unit of each input that takes it."""
    book, month = utility.book, heating_month(utility, day)
    if not (names := heat_inputs(utility)):
        raise Refusal(f"No bill of {utility} uses a heating value, so there is none to publish.")
    if today < month.period.end:
        raise Refusal(f"{day:%B %Y} is not over.")
    refuse_if_any(month.gaps)
    if (total := month.total) is None:
        raise Refusal(f"No volume of gas is on record for {day:%B %Y}.")
    prices = []
    for name in names:
        spec = book.inputs[name]
        # A month's gas is billed after the month.
        by_bill_date = (book.rate_changes if spec.as_of == "book" else spec.as_of) == "bill-date"
        effective = month.period.end if by_bill_date else month.period.start
        value = spec.rounded(heat_in(total.btu_per_cf, spec.unit))
        prices.append(NewPrice(utility, name, effective, value))
        publish_price(prices[-1], actor=actor)
    return prices


def _is_under(utility: Utility, day: date, btu_per_cf: Decimal) -> bool:
    terms = version_on(utility.book.gas_quality, day)
    return terms is not None and btu_per_cf < terms.heating_floor


def _watch(
    utility: Utility,
    about: models.Model,
    place: str,
    day: date,
    btu_per_cf: Decimal,
    key: str,
    now: datetime,
) -> bool:
    if not _is_under(utility, day, btu_per_cf):
        return False
    floor = terms_on(utility, day).heating_floor
    text = (
        f"The gas at {place} had {grouped(round_to(btu_per_cf, 2))} Btu/scf on {day}. "
        f"Customers must get at least {grouped(floor)}."
    )
    topic = "Heating value under the floor"
    return raise_alert(utility, topic, text, key=f"heat-floor:{key}", now=now, about=about)
