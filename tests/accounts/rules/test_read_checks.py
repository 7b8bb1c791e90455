from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from accounts.rules.estimation import Usage, UsageModel
from accounts.rules.read_checks import check_usage, is_plausible_rollover
from accounts.rules.weather import Climate, days_of
from benchmarks.estimator import read_climates, read_eversource, read_national_grid
from common.periods import Period, add_months

JANUARY, FEBRUARY, JULY, AUGUST, SEPTEMBER = 1, 2, 7, 8, 9
NEXT_YEAR = 12

MEANS = [28, 26, 37, 48, 58, 68, 74, 73, 64, 53, 43, 33]
HOUSE = [410, 439, 310, 190, 80, 25, 14, 13, 30, 130, 240, 350]
HEATING_ONLY = [400, 420, 300, 170, 50, 0, 0, 0, 0, 110, 220, 340]
GRAIN_DRYER = [0, 0, 0, 0, 0, 0, 0, 500, 9000, 7000, 0, 0]

NO_WEATHER = Climate({})
CLIMATE = Climate(
    {
        day: Decimal(MEANS[day.month - 1])
        for day in days_of(Period(date(2025, 1, 1), date(2029, 1, 1)))
    }
)
with_and_without_weather = pytest.mark.parametrize("climate", [CLIMATE, NO_WEATHER])


def month(number):
    """Month 1 is January 2025."""
    return Period(add_months(date(2025, 1, 1), number - 1), add_months(date(2025, 1, 1), number))


def billed(year, months, scale=1):
    return [Usage(*month(n), Decimal(year[(n - 1) % 12] * scale)) for n in months]


def year_before(number, year=HOUSE):
    return billed(year, range(number - 12, number))


def verdict(ccf, number, history, climate=CLIMATE, *, residential=True, prior=None):
    finding = check_usage(
        Decimal(ccf), month(number), history, climate, residential=residential, prior=prior
    )
    return finding and finding.kind


def rolled_over(ccf, number, history, *, residential=True, register=10_000):
    return is_plausible_rollover(
        Decimal(ccf),
        month(number),
        history,
        CLIMATE,
        register_ccf=Decimal(register),
        residential=residential,
    )


@with_and_without_weather
@pytest.mark.parametrize(("scale", "residential"), [(1, True), (10, False)])
@pytest.mark.parametrize("year", [HOUSE, HEATING_ONLY])
def test_ordinary_years_raise_nothing_whenever_they_start(year, scale, residential, climate):
    for first in range(1, 13):
        history = []
        for number in range(first, first + 15):
            [usage] = billed(year, [number], scale)
            assert verdict(usage.ccf, number, history, climate, residential=residential) is None
            history.append(usage)


@with_and_without_weather
@pytest.mark.parametrize(("scale", "residential"), [(1, True), (10, False)])
@pytest.mark.parametrize("year", [HOUSE, HEATING_ONLY])
def test_february_is_not_high_when_only_august_is_known(year, scale, residential, climate):
    august = billed(year, [AUGUST], scale)
    february = FEBRUARY + NEXT_YEAR
    assert verdict(439 * scale, february, august, climate, residential=residential) is None


def test_even_a_first_winter_has_a_limit():
    august = billed(HOUSE, [AUGUST], 10)
    assert verdict(9000, FEBRUARY + NEXT_YEAR, august, residential=False) == "high"


@pytest.mark.parametrize(("ccf", "expected"), [(30 * 30, None), (30 * 30 + 1, "high")])
def test_with_a_short_history_thirty_ccf_a_day_always_passes(ccf, expected):
    assert verdict(ccf, SEPTEMBER, billed(HOUSE, [JULY, AUGUST])) == expected


def test_figures_entered_for_a_new_service_widen_its_first_winter():
    august, february = billed(HOUSE, [AUGUST]), FEBRUARY + NEXT_YEAR
    hurdle = UsageModel(Decimal(1), Decimal(4))
    assert verdict(4400, february, august, residential=False) == "high"
    assert verdict(4400, february, august, residential=False, prior=hurdle) is None


def test_with_no_history_only_a_home_can_be_high():
    assert verdict(100 * 31, JANUARY, []) is None
    assert verdict(100 * 31 + 1, JANUARY, []) == "high"
    assert verdict(10**6, JANUARY, [], residential=False) is None


@with_and_without_weather
@pytest.mark.parametrize(("ccf", "number"), [(439, JULY), (4390, FEBRUARY)])
def test_a_full_year_exposes_use_that_is_out_of_season_or_tenfold(ccf, number, climate):
    assert verdict(ccf, number + NEXT_YEAR, year_before(number + NEXT_YEAR), climate) == "high"


def test_a_finding_says_what_was_expected_and_why():
    steady = [Usage(*month(n), Decimal(10 * month(n).days)) for n in range(1, 13)]
    finding = check_usage(Decimal(3100), month(13), steady, CLIMATE, residential=False)
    assert finding.expected == 310
    assert finding.message == (
        "3,100 Ccf from 2026-01-01 to 2026-02-01 is unusually high:"
        " about 310 Ccf was expected, going by 12 periods of metered use."
    )


@pytest.mark.parametrize(("ccf", "number"), [(16_000, SEPTEMBER), (20, JANUARY), (0, FEBRUARY)])
def test_a_grain_dryer_is_judged_by_its_own_season(ccf, number):
    history = year_before(number + NEXT_YEAR, GRAIN_DRYER)
    assert verdict(ccf, number + NEXT_YEAR, history, residential=False) is None


@pytest.mark.parametrize("months", [range(2, 14), range(8, 14), [13]])
@pytest.mark.parametrize(("ccf", "expected"), [(0, "zero"), (40, "low"), (250, None)])
def test_a_winter_with_little_use_is_flagged(ccf, expected, months):
    assert verdict(ccf, FEBRUARY + NEXT_YEAR, billed(HOUSE, months)) == expected


def test_a_meter_that_stopped_in_summer_is_flagged_in_winter():
    history = billed(HOUSE, range(1, 8)) + billed([0] * 12, range(8, 13))
    assert verdict(0, JANUARY + NEXT_YEAR, history) == "zero"


def test_only_the_accounts_own_history_can_make_a_zero_odd():
    assert verdict(0, JANUARY, [], prior=UsageModel(Decimal(5), Decimal(1))) is None


def test_a_true_up_is_judged_together_with_its_estimates():
    def after_estimates_of(ccf):
        estimates = [Usage(*month(n), Decimal(ccf), estimated=True) for n in range(13, 19)]
        return billed(HOUSE, range(1, 13)) + estimates

    assert verdict(1200, JULY + NEXT_YEAR, after_estimates_of(40)) is None
    assert verdict(0, JULY + NEXT_YEAR, after_estimates_of(245)) is None
    assert verdict(9000, JULY + NEXT_YEAR, after_estimates_of(40)) == "high"


def test_two_reads_on_one_day_can_be_checked():
    day = month(13).start
    assert (
        check_usage(Decimal(0), Period(day, day), year_before(13), CLIMATE, residential=True)
        is None
    )


@pytest.mark.parametrize(("ccf", "number"), [(430, FEBRUARY), (135, 10)])
def test_use_like_last_months_or_last_years_needs_no_model(ccf, number):
    # Fitting a model would ask the climate for degree days.
    assert verdict(ccf, number + NEXT_YEAR, year_before(number + NEXT_YEAR), climate=None) is None


@pytest.mark.parametrize("number", range(13, 25))
def test_a_small_rollover_is_plausible_in_any_month(number):
    assert rolled_over(120, number, [])
    assert rolled_over(120, number, year_before(number))


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.integers(0, 50_000), max_size=12), st.booleans())
def test_a_read_just_below_the_last_is_never_a_rollover(amounts, residential):
    history = billed(amounts, range(1, len(amounts) + 1))
    assert not rolled_over(9977, len(amounts) + 1, history, residential=residential)


def test_over_a_quarter_turn_needs_a_peak_to_support_it():
    january = [Usage(*month(JANUARY), Decimal(3100))]
    assert rolled_over(2500, FEBRUARY, [], residential=False)
    assert not rolled_over(2501, FEBRUARY, [], residential=False)
    assert rolled_over(150 * 28, FEBRUARY, january, residential=False)
    assert not rolled_over(150 * 28 + 1, FEBRUARY, january, residential=False)


def test_a_home_with_no_history_rolls_over_at_thirty_ccf_a_day_at_most():
    assert rolled_over(30 * 31, JANUARY, [])
    assert not rolled_over(30 * 31 + 1, JANUARY, [])


def test_a_rollover_that_would_be_high_is_not_plausible():
    assert not rolled_over(439, JULY + NEXT_YEAR, year_before(JULY + NEXT_YEAR))


@pytest.mark.parametrize("read_household", [read_eversource, read_national_grid])
def test_a_real_household_billed_from_no_history_raises_nothing(read_household, samples):
    history = read_household(samples)
    findings = [
        check_usage(usage.ccf, usage.period, history[:known], climate, residential=True)
        for climate in [NO_WEATHER, *read_climates(samples).values()]
        for known, usage in enumerate(history)
    ]
    assert set(findings) == {None}
