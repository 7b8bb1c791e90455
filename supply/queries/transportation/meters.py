"""An agreement's daily consumption, set against its account's bills."""

from datetime import date, timedelta

from billing.queries.balances import live_bills
from common.numbers import ZERO
from common.periods import Period
from common.units import Unit, approximate
from supply.models import TransportAgreement
from supply.rules.transportation.balancing import Figure
from supply.rules.transportation.meters import Difference, Metered, differences
from tariffs.book.terms import metering_on

LOOK_BACK = timedelta(days=365)


def meter_differences(agreement: TransportAgreement, today: date) -> list[Difference]:
    """Of the bills that end within the look back."""
    since, unit = today - LOOK_BACK, Unit(agreement.unit)
    # Further back, for a period that began before then or follows estimates.
    earliest = since - LOOK_BACK
    billed = live_bills(agreement.account).filter(end_date__gte=earliest)
    bills = [
        Metered(Period(start, end), approximate(usage, Unit(its_unit), unit), is_estimated)
        for start, end, usage, its_unit, is_estimated in billed.values_list(
            "start_date", "end_date", "usage", "unit", "estimated"
        )
    ]
    figures = agreement.figures.filter(kind=Figure.CONSUMED, replaced=False, date__gte=earliest)
    percent = metering_on(agreement.utility.book.metering, today).tolerance_percent or ZERO
    found = differences(bills, dict(figures.values_list("date", "value")), percent)
    return [each for each in found if each.period.end >= since]
