"""The maximum daily quantity (MDQ) on which a demand charge is billed.

Tariffs call the daily base use 3MBU (three-month base use), and the heat factor HUDD (heat use
per degree day). Only recorded weather is used here: an MDQ is never normalised.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from typing import Literal, NamedTuple

from accounts.rules.estimation import Usage, average_daily_ccf, between_actual_reads
from accounts.rules.weather import Climate, days_of
from common.numbers import QUANTITY_PLACES, ZERO, grouped, round_to
from common.periods import Period, add_months
from common.refusals import Refusal

_MONTHS_IN_A_YEAR = 12

Origin = Literal["stated", "transfer", "new"]

_SOURCES: dict[Origin, str] = {
    "stated": "Stated for the account",
    "transfer": "Taken over from the last occupant",
    "new": "Estimated for the new service",
}


@dataclass(frozen=True, slots=True)
class DemandTerms:
    """The tariff's figures. Months are billing months, 1 to 12; `floor` is in Ccf."""

    winter_months: Collection[int]
    base_months: Collection[int]
    degree_day_base: Decimal
    expires_months: int
    floor: Decimal


@dataclass(frozen=True, slots=True)
class InitialDemand:
    """What was known before the account had a history: a quantity, or the formula's parts."""

    origin: Origin
    since: date
    quantity: Decimal | None = None
    base_use: Decimal | None = None
    heat_factor: Decimal | None = None
    design_degree_days: Decimal | None = None


class DemandRule(StrEnum):
    INITIAL = "initial"
    ACTUAL_PEAK = "actual_peak"
    FORMULA = "formula"
    AVERAGE_USE = "average_use"
    MINIMUM = "minimum"


@dataclass(frozen=True, slots=True)
class Demand:
    """`stale` means that the initial figure has expired and nothing could replace it."""

    quantity: Decimal
    rule: DemandRule
    explanation: str
    stale: bool = False


class Profile(NamedTuple):
    """3MBU and HUDD, each None if it cannot be worked out."""

    base_use: Decimal | None
    heat_factor: Decimal | None


class _Candidate(NamedTuple):
    ccf: Decimal
    rule: DemandRule
    explanation: str


def determine_demand(
    period: Period,
    *,
    history: Sequence[Usage],
    daily_use: Mapping[date, Decimal],
    climate: Climate,
    initial: InitialDemand | None,
    terms: DemandTerms,
) -> Demand:
    """The greatest of the initial figure, each recent winter period's peak, and the floors.

    `history` ends with the period being billed, and should reach back two years.
    """
    history = sorted(usage for usage in history if usage.end <= period.end)
    peaks = []
    for winter in _ratcheting_periods(period, history, terms):
        metered = [(daily_use[day], day) for day in days_of(winter) if day in daily_use]
        if metered:
            peaks.append(_actual_peak(metered))
        if len(metered) < winter.days:
            peaks.extend(_formula_peak(winter, history, climate, initial, terms))

    expired = initial is not None and period.end > add_months(initial.since, terms.expires_months)
    opening = [] if initial is None or (expired and peaks) else [*_initial(initial, expired)]
    if not opening and not peaks:
        raise Refusal(
            f"No maximum daily quantity can be set for {period}. Enter the account's initial MDQ"
            " (for a new service, its 3MBU, HUDD and design day), or load a winter's daily reads,"
            " or load its summer and winter usage with that winter's weather."
        )

    # A tie goes to the earlier candidate: a figure stands until it is surpassed.
    best = max([*opening, *peaks, *_floors(period, history, terms)], key=lambda each: each.ccf)
    return Demand(round_to(best.ccf, 0), best.rule, best.explanation, stale=expired and not peaks)


def profile(history: Sequence[Usage], climate: Climate, terms: DemandTerms) -> Profile:
    """An account's own 3MBU and HUDD, such as the next occupant may take over."""
    figures = _profile(history, climate, None, terms)
    return Profile(*(None if each is None else round_to(each, QUANTITY_PLACES) for each in figures))


def _ratcheting_periods(
    period: Period, history: Sequence[Usage], terms: DemandTerms
) -> list[Period]:
    return sorted(
        billed
        for billed in {period, *(usage.period for usage in history)}
        if _last_day(billed).month in terms.winter_months
        and _months_between(billed, period) < terms.expires_months
    )


def _initial(initial: InitialDemand, expired: bool) -> Iterator[_Candidate]:
    source = f"{_SOURCES[initial.origin]} on {initial.since}"
    if expired:
        source += " and carried forward for want of winter data"
    base_use, heat_factor, design = (
        initial.base_use,
        initial.heat_factor,
        initial.design_degree_days,
    )
    if initial.quantity is not None:
        words = f"{source}: {_show(initial.quantity)} Ccf"
        yield _Candidate(initial.quantity, DemandRule.INITIAL, words)
    elif base_use is not None and heat_factor is not None and design is not None:
        words = f"{source}: {_show_formula(base_use, heat_factor, design)} on the design day"
        yield _Candidate(base_use + heat_factor * design, DemandRule.INITIAL, words)


def _actual_peak(metered: Sequence[tuple[Decimal, date]]) -> _Candidate:
    ccf, day = max(metered, key=lambda read: read[0])
    words = f"Highest metered winter day: {_show(ccf)} Ccf on {day}"
    return _Candidate(ccf, DemandRule.ACTUAL_PEAK, words)


def _formula_peak(
    winter: Period,
    history: Sequence[Usage],
    climate: Climate,
    initial: InitialDemand | None,
    terms: DemandTerms,
) -> Iterator[_Candidate]:
    """The period's figure, if it has one, from the earliest history that could give it.

    Later usage must not restate a past month, or the ratchet would drift from bill to bill.
    """
    coldest = climate.coldest_day(winter, terms.degree_day_base)
    if coldest is None:
        return
    known_then = sum(usage.end <= winter.end for usage in history)
    for known in range(known_then, len(history) + 1):
        base_use, heat_factor = _profile(history[:known], climate, initial, terms)
        if base_use is not None and heat_factor is not None:
            words = f"{_show_formula(base_use, heat_factor, coldest.degree_days)} on {coldest.day}"
            yield _Candidate(
                base_use + heat_factor * coldest.degree_days, DemandRule.FORMULA, words
            )
            return


def _floors(period: Period, history: Sequence[Usage], terms: DemandTerms) -> Iterator[_Candidate]:
    year = [each for each in history if _months_between(each, period) < _MONTHS_IN_A_YEAR]
    if days := sum(usage.days for usage in year):
        average = average_daily_ccf(year)
        words = f"Average daily use over the latest {days} days: {_show(average)} Ccf"
        yield _Candidate(average, DemandRule.AVERAGE_USE, words)
    words = f"The tariff's minimum of {_show(terms.floor)} Ccf"
    yield _Candidate(terms.floor, DemandRule.MINIMUM, words)


def _profile(
    history: Sequence[Usage], climate: Climate, initial: InitialDemand | None, terms: DemandTerms
) -> Profile:
    """Each initial figure stands in until actual use can replace it."""
    base_use, heat_factor = (initial.base_use, initial.heat_factor) if initial else (None, None)
    if summer := _latest_season(history, terms.base_months):
        base_use = average_daily_ccf(summer)
    if base_use is None:
        return Profile(None, heat_factor)

    heating_ccf = degree_days = ZERO
    for usage in _latest_season(history, terms.winter_months):
        recorded = climate.recorded_degree_days(usage.period, terms.degree_day_base)
        if recorded is not None:
            heating_ccf += usage.ccf - base_use * usage.days
            degree_days += recorded
    return Profile(base_use, max(heating_ccf, ZERO) / degree_days if degree_days else heat_factor)


def _latest_season(history: Sequence[Usage], months: Collection[int]) -> list[Usage]:
    """A season's worth of the latest measured use that was billed wholly in these months."""
    season: list[Usage] = []
    bills = 0
    for measured in reversed(between_actual_reads(history)):
        billed_in = [
            _last_day(each).month for each in history if measured.start < each.end <= measured.end
        ]
        if all(month in months for month in billed_in):
            season.append(measured)
            bills += len(billed_in)
        if bills >= len(months):
            break
    return season


def _last_day(period: Period | Usage) -> date:
    """Its month is the billing month, so March is still March when it is read on April 1."""
    return period.end - timedelta(days=1)


def _months_between(earlier: Period | Usage, later: Period) -> int:
    """In billing months, so that a read a day early or late changes nothing."""
    first, last = _last_day(earlier), _last_day(later)
    return (last.year - first.year) * _MONTHS_IN_A_YEAR + last.month - first.month


def _show_formula(base_use: Decimal, heat_factor: Decimal, degree_days: Decimal) -> str:
    return (
        f"3MBU {_show(base_use)} + HUDD {_show(heat_factor, places=4)}"
        f" × {_show(degree_days)} degree days"
    )


def _show(figure: Decimal, places: int = 2) -> str:
    return grouped(round_to(figure, places))
