"""Histories, weather and sums that the journeys of the bill run share."""

from datetime import timedelta
from fractions import Fraction
from itertools import accumulate, pairwise

from dateutil.relativedelta import relativedelta

from tests.arithmetic import cents, ohio_bill
from tests.office import on

STATION = "TOWN"
MEANS = [28, 26, 37, 48, 58, 68, 74, 73, 64, 53, 43, 33]
"""°F, from January."""
HOUSE = [410, 439, 310, 190, 80, 25, 14, 13, 30, 130, 240, 350]
"""Ccf, by the month in which a period starts."""


def months(start, count):
    return list(pairwise(on(start) + relativedelta(months=n) for n in range(count + 1)))


def days(start, end):
    return [on(start) + timedelta(days=n) for n in range((on(end) - on(start)).days)]


def monthly_reads(uses, start="2026-01-05", read=1000):
    ends = [end for _, end in months(start, len(uses))]
    return {end: read + used for end, used in zip(ends, accumulate(uses), strict=True)}


def daily_reads(uses, start="2026-01-05", read=1000):
    return {on(start) + timedelta(days=n): read + u for n, u in enumerate(accumulate(uses), 1)}


def load_weather(office, start, end, mean=lambda day: MEANS[day.month - 1]):
    rows = [{"date": day, "station": STATION, "temperature": mean(day)} for day in days(start, end)]
    office.load("weather", rows)


def load_past_year(office, account, use):
    """`use` gives the Ccf between two dates."""
    year = months(account.start_date - relativedelta(years=1), 12)
    row = {"account": account.number, "unit": "ccf"}
    office.load("usage", [row | {"start": a, "end": b, "usage": use(a, b)} for a, b in year])


def like_a_house(start, end):
    return HOUSE[start.month - 1]


def open_steady(office, **columns):
    """An account that has used 4 Ccf a day in every season, so that it is estimated at that."""
    office.price()
    account = office.open(**columns)
    load_past_year(office, account, lambda start, end: 4 * (end - start).days)
    return account


def billed(office, account):
    return [(str(b.end_date), b.usage, b.total, b.estimated) for b in office.bills(account)]


def actual(end, ccf, **more):
    """What `billed` should show for General Service."""
    return end, ccf, ohio_bill(ccf, **more), False


def estimate(end, ccf, **more):
    return end, ccf, ohio_bill(ccf, **more), True


def rate_20_bill(m3, days, contract_demand=20_000, months=1, heat_value=None):
    """North West, under both first blocks: bundled service, or sales if given a heat value."""
    m3 = Fraction(m3)
    heat = Fraction(heat_value or 0) / Fraction("37.89")
    charges = sum(
        cents(quantity * Fraction(rate))
        for quantity, rate in [
            (months, "1162.11"),
            (contract_demand * months, "0.370326"),
            (m3, "0.007812"),
            (contract_demand * months, "0.325267"),
            (min(m3, Fraction(contract_demand * days * 4, 10)), "0.018300"),
            (m3 * heat, "0.110054"),
        ]
    )
    return charges + cents(Fraction(charges) * Fraction("0.13"))
