"""The heating value of the gas that a utility took in."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Count, Sum

from common.periods import Period, month_of
from supply.models import ReceiptPoint
from supply.queries.deliverers.deliveries import volumes
from supply.rules.deliverers.measurement import Gas, blend, heat_on
from supply.rules.heat import as_btu_per_cf
from supply.rules.quality import Form
from supply.rules.quality.substances import HEAT_CONTENT
from tariffs.models import Utility


class Month(NamedTuple):
    period: Period
    sources: dict[str, Gas]
    gaps: list[str]
    """Why the sources are not the whole of the month's gas."""

    @property
    def total(self) -> Gas | None:
        return blend(list(self.sources.values())) if self.sources else None


def heating_month(utility: Utility, day: date) -> Month:
    month = Month(month_of(day), {}, [])
    piped: dict[str, list[Gas]] = {}
    readings = utility.heat_readings.filter(
        withdrawn="", mcf__gt=0, date__gte=month.period.start, date__lt=month.period.end
    )
    for reading in readings.order_by("place"):
        piped.setdefault(reading.place, []).append(Gas(reading.mcf, reading.btu_per_cf))
    month.sources.update({place: blend(parts) for place, parts in piped.items()})
    for point in ReceiptPoint.objects.filter(deliverer__utility=utility).order_by("code"):
        _add_point(month, point)
    return month


def heat_inputs(utility: Utility) -> list[str]:
    """The book's inputs that its schedules take as the heat content."""
    schedules = (each for versions in utility.book.schedules.values() for each in versions)
    return sorted({each.heat_content for each in schedules if each.heat_content})


def _daily_heat(point: ReceiptPoint, period: Period) -> dict[date, Decimal]:
    """The mean of each day's results, in Btu for a dry cubic foot."""
    start, end = map(point.utility.calendar.at, period)
    results = point.results.filter(
        taken_at__gte=start, taken_at__lt=end, parameter=HEAT_CONTENT, form=Form.EXACT, void=False
    )
    days = results.values_list("date", "unit").annotate(Sum("value"), Count("pk"))
    return {day: as_btu_per_cf(total / count, unit) for day, unit, total, count in days}


def _add_point(month: Month, point: ReceiptPoint) -> None:
    days = [each for each in volumes(point, month.period) if each.mcf]
    if not days:
        return
    heats = _daily_heat(point, month.period)
    if not heats:
        month.gaps.append(f"{point} delivered gas, but has no heating value in the month.")
        return
    parts = [Gas(each.mcf, heat_on(heats, each.date)) for each in days]
    month.sources[f"Receipt point {point}"] = blend(parts)
