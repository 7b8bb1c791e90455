"""Whether the usage behind a read is believable for its account.

A high finding holds the bill, so every doubt is settled in favour of the read.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from enum import StrEnum

from accounts.rules.estimation import Usage, UsageModel, between_actual_reads, coldness, fit
from accounts.rules.weather import Climate
from common.numbers import ZERO, grouped, round_to
from common.periods import Period

_YEAR = timedelta(days=365)

# Daily use within this factor of a like period's passes without a model.
_FAMILIAR_FACTOR = Decimal("1.5")

# About ten months. One long period blurs its seasons, so it counts for a quarter at most.
_DAYS_TO_KNOW_THE_SEASONS = 300
_MOST_DAYS_COUNTED_IN_A_PERIOD = 92
# Weather is comparable when its degree days are within this factor.
_COMPARABLE_COLD_FACTOR = Decimal("1.25")

_HIGH_FACTOR = 3
# A heated building's coldest month can use some 35 times the gas of its warmest.
_HIGH_FACTOR_BEFORE_FIRST_COLD = 50
# Heat goes on and off at will in spring and autumn, so a small part of the peak is never high.
_ORDINARY_SHARE_OF_PEAK = Decimal("0.25")
_NEVER_HIGH_CCF = Decimal(150)
_LARGE_HOME_DAILY_CCF = Decimal(30)
_IMPOSSIBLE_HOME_DAILY_CCF = Decimal(100)

_LOW_SHARE = Decimal("0.25")
_SUBSTANTIAL_CCF = 20

# Nearly a full turn is what a read slightly below the last one looks like.
_MOST_OF_A_TURN = Decimal("0.9")
_ORDINARY_SHARE_OF_A_TURN = Decimal("0.25")
# From just short of zero to just past it is hard to reach by misreading.
_SMALL_SHARE_OF_A_TURN = Decimal("0.05")
_ROLLOVER_PEAK_FACTOR = Decimal("1.5")


class FindingKind(StrEnum):
    HIGH = "high"
    LOW = "low"
    ZERO = "zero"


@dataclass(frozen=True, slots=True)
class Finding:
    """`expected` is in whole Ccf, for the period that was checked."""

    kind: FindingKind
    expected: Decimal
    message: str


def check_usage(
    ccf: Decimal,
    period: Period,
    history: Sequence[Usage],
    climate: Climate,
    *,
    residential: bool,
    prior: UsageModel | None = None,
    stated_daily_ccf: Decimal = ZERO,
) -> Finding | None:
    """What is odd about using `ccf` in the period, if anything.

    `stated_daily_ccf` is the demand on the account's contract, if it has one.
    """
    past, usage = _since_last_actual_read(ccf, period, history)
    if _is_familiar(usage, past):
        return None
    # The history and the model must agree. The history is asked first, as a fit is slow.
    limit = _high_limit(usage.period, past, climate, stated_daily_ccf, residential=residential)
    seems_high = limit is not None and usage.ccf > max(limit, _NEVER_HIGH_CCF)
    seems_low = _falls_short(usage, _use_in_like_periods(usage, past, climate))
    if not (seems_high or seems_low):
        return None
    model = fit(past, climate, prior=prior, residential=residential)
    if model is None:
        return None
    forecast = model.expected(usage.period, climate)

    if seems_high and usage.ccf > forecast * _HIGH_FACTOR:
        kind = FindingKind.HIGH
    elif seems_low and _falls_short(usage, forecast):
        kind = FindingKind.LOW if usage.ccf else FindingKind.ZERO
    else:
        return None
    expected = round_to(model.expected(period, climate), 0)
    return Finding(kind, expected, _describe(kind, usage, forecast, model.basis))


def is_plausible_rollover(
    ccf: Decimal,
    period: Period,
    history: Sequence[Usage],
    climate: Climate,
    *,
    register_ccf: Decimal,
    residential: bool,
    prior: UsageModel | None = None,
    stated_daily_ccf: Decimal = ZERO,
) -> bool:
    """Whether a register that turns over at `register_ccf` really passed zero, using `ccf`."""
    past, usage = _since_last_actual_read(ccf, period, history)
    supported = max(
        register_ccf * _ORDINARY_SHARE_OF_A_TURN,
        _peak_daily_ccf(past) * usage.days * _ROLLOVER_PEAK_FACTOR,
        stated_daily_ccf * usage.days,
    )
    if ccf > min(supported, register_ccf * _MOST_OF_A_TURN):
        return False
    is_a_lot = usage.daily_ccf > _LARGE_HOME_DAILY_CCF and not _peak_daily_ccf(past)
    if residential and is_a_lot and ccf > register_ccf * _SMALL_SHARE_OF_A_TURN:
        return False
    finding = check_usage(
        ccf,
        period,
        history,
        climate,
        residential=residential,
        prior=prior,
        stated_daily_ccf=stated_daily_ccf,
    )
    return finding is None or finding.kind is not FindingKind.HIGH


def _since_last_actual_read(
    ccf: Decimal, period: Period, history: Sequence[Usage]
) -> tuple[list[Usage], Usage]:
    """The measured past, and the usage to judge.

    A read that follows estimates also makes up their error, so it is judged together with them.
    """
    earlier = [usage for usage in history if usage.end <= period.start]
    # Two reads on one day are judged as a day's use.
    end = max(period.end, period.start + timedelta(days=1))
    *past, latest = between_actual_reads([*earlier, Usage(period.start, end, max(ccf, ZERO))])
    return past, latest


def _is_familiar(usage: Usage, past: Sequence[Usage]) -> bool:
    # A stopped meter repeats its zero, so only last year can vouch for one.
    if past and usage.ccf and _is_close(usage, past[-1]):
        return True
    midpoint_last_year = usage.start + timedelta(days=usage.days // 2) - _YEAR
    return any(old.start <= midpoint_last_year < old.end and _is_close(usage, old) for old in past)


def _is_close(usage: Usage, other: Usage) -> bool:
    rate = other.daily_ccf
    return rate / _FAMILIAR_FACTOR <= usage.daily_ccf <= rate * _FAMILIAR_FACTOR


def _high_limit(
    period: Period,
    past: Sequence[Usage],
    climate: Climate,
    stated_daily_ccf: Decimal,
    *,
    residential: bool,
) -> Decimal | None:
    """The most Ccf that the history supports, or None if too little is known to say."""
    at_peak = _peak_daily_ccf(past) * period.days
    if _knows_the_seasons(past):
        # The model cannot see a season that is not the weather's, such as a harvest.
        season = _a_year_before(period, past)
        last_year = min(
            _peak_daily_ccf(season) * period.days, sum((old.ccf for old in season), ZERO)
        )
        return max(last_year * _HIGH_FACTOR, at_peak * _ORDINARY_SHARE_OF_PEAK)
    if at_peak:
        coldest_seen = max(coldness(usage.period, climate) for usage in past)
        first_cold = coldness(period, climate) > coldest_seen * _COMPARABLE_COLD_FACTOR
        return max(
            at_peak * (_HIGH_FACTOR_BEFORE_FIRST_COLD if first_cold else _HIGH_FACTOR),
            max(_LARGE_HOME_DAILY_CCF, stated_daily_ccf) * period.days,
        )
    return _IMPOSSIBLE_HOME_DAILY_CCF * period.days if residential else None


def _use_in_like_periods(usage: Usage, past: Sequence[Usage], climate: Climate) -> Decimal:
    """The least that they would have used in as many days."""
    alike = _a_year_before(usage.period, past) or _nearest_in_weather(usage.period, past, climate)
    return min((old.daily_ccf for old in alike), default=ZERO) * usage.days


def _falls_short(usage: Usage, promised: Decimal) -> bool:
    return promised >= _SUBSTANTIAL_CCF and usage.ccf < promised * _LOW_SHARE


def _knows_the_seasons(past: Sequence[Usage]) -> bool:
    days = sum(min(usage.days, _MOST_DAYS_COUNTED_IN_A_PERIOD) for usage in past)
    return days >= _DAYS_TO_KNOW_THE_SEASONS


def _a_year_before(period: Period, past: Sequence[Usage]) -> list[Usage]:
    start, end = period.start - _YEAR, period.end - _YEAR
    return [usage for usage in past if usage.period.overlap(start, end)]


def _nearest_in_weather(period: Period, past: Sequence[Usage], climate: Climate) -> list[Usage]:
    """The coldest past period, if there is one, that was not much colder than this."""
    ceiling = coldness(period, climate) * _COMPARABLE_COLD_FACTOR
    no_colder = [usage for usage in past if coldness(usage.period, climate) <= ceiling]
    return sorted(no_colder, key=lambda usage: coldness(usage.period, climate))[-1:]


def _peak_daily_ccf(periods: Sequence[Usage]) -> Decimal:
    return max((usage.daily_ccf for usage in periods), default=ZERO)


def _describe(kind: FindingKind, usage: Usage, forecast: Decimal, basis: str) -> str:
    used = f"{grouped(round_to(usage.ccf, 1))} Ccf from {usage.period}"
    opening = {
        FindingKind.HIGH: f"{used} is unusually high",
        FindingKind.LOW: f"{used} is unusually low",
        FindingKind.ZERO: f"The meter shows no use from {usage.period}",
    }[kind]
    return f"{opening}: about {grouped(round_to(forecast, 0))} Ccf was expected, going by {basis}."
