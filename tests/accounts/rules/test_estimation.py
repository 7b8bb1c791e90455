import math
from datetime import date, timedelta
from decimal import Decimal
from statistics import correlation, linear_regression

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from accounts.rules.estimation import TYPICAL_HOME, Usage, UsageModel, between_actual_reads, fit
from accounts.rules.weather import Climate
from common.periods import Period, add_months

FIRST_DAY = date(2024, 1, 1)
TEMPERATURES = {
    FIRST_DAY + timedelta(days=n): Decimal(
        round(50 - 24 * math.cos((n - 20) * math.tau / 365) + 7 * math.sin(n))
    )
    for n in range(3 * 366)
}
CLIMATE = Climate(TEMPERATURES)
HURDLE = UsageModel(Decimal(10), Decimal(2), basis="the Hurdle Rate figures")


def month(number):
    """Month 1 is January 2024."""
    return Period(add_months(FIRST_DAY, number - 1), add_months(FIRST_DAY, number))


def building(months, base_load, heat_factor, balance=60):
    def ccf(period):
        days = [
            degrees for day, degrees in TEMPERATURES.items() if period.start <= day < period.end
        ]
        return sum(Decimal(base_load) + Decimal(heat_factor) * max(balance - t, 0) for t in days)

    return [Usage(*month(number), ccf(month(number))) for number in months]


def figures(model):
    return round(model.base_load, 4), round(model.heat_factor, 4), model.balance_temperature


def test_a_model_expects_its_base_load_plus_its_heating():
    climate = Climate({date(2026, 1, 1): Decimal(30), date(2026, 1, 2): Decimal(70)})
    assert HURDLE.expected(Period(date(2026, 1, 1), date(2026, 1, 3)), climate) == 2 * 10 + 2 * 35


@pytest.mark.parametrize("balance", [52, 60, 68])
def test_a_year_of_history_recovers_the_building(balance):
    model = fit(
        building(range(1, 13), "0.5", "0.25", balance), CLIMATE, prior=HURDLE, residential=True
    )
    assert figures(model) == (Decimal("0.5"), Decimal("0.25"), balance)
    assert model.basis == "12 periods of metered use"


def test_where_every_balance_fits_alike_the_usual_one_is_taken():
    """No day is as warm as 50 °F, so a higher balance only trades base load for heating."""
    arctic = Climate({day: degrees - 40 for day, degrees in TEMPERATURES.items()})
    history = building(range(1, 13), 10, "0.5", balance=100)
    model = fit(history, arctic, prior=None, residential=False)
    assert figures(model) == (10, Decimal("0.5"), 60)


def test_an_uneven_history_gets_the_line_that_ordinary_regression_finds():
    history = [
        usage._replace(ccf=usage.ccf + 7 * (index % 5))
        for index, usage in enumerate(building(range(1, 13), 2, "0.25", balance=57))
    ]

    def line_at(balance):
        """A period stands once for each of its days."""
        cold = building(range(1, 13), 0, 1, balance)
        xs, ys = ([float(e.daily_ccf) for e in of for _ in range(e.days)] for of in (cold, history))
        slope, intercept = linear_regression(xs, ys)
        return correlation(xs, ys), intercept, slope, balance

    _, *expected = max(map(line_at, range(50, 71)))
    model = fit(history, CLIMATE, prior=None, residential=True)
    assert list(map(float, figures(model))) == pytest.approx(expected, abs=1e-4)


def test_one_warm_and_one_cold_period_give_both_figures():
    model = fit(building([8, 13], 3, 1), CLIMATE, prior=None, residential=False)
    assert figures(model) == (3, 1, 60)


def test_a_process_load_has_no_heat_factor():
    model = fit(building(range(1, 13), 40, 0), CLIMATE, prior=HURDLE, residential=False)
    assert figures(model)[:2] == (40, 0)


def test_a_load_that_peaks_in_summer_is_given_its_average():
    dryer = [Usage(*month(n), Decimal(9150 if n in (8, 9) else 0)) for n in range(1, 13)]
    model = fit(dryer, CLIMATE, prior=None, residential=False)
    assert figures(model)[:2] == (2 * 9150 / Decimal(366), 0)


def test_a_line_that_would_dip_below_zero_starts_at_zero():
    history = [Usage(*month(1), Decimal(300)), Usage(*month(4), Decimal(10))]
    model = fit(history, CLIMATE, prior=None, residential=True)
    assert model.base_load == 0
    assert 200 < model.expected(month(1), CLIMATE) < 300


def test_summer_alone_sets_the_base_load_and_borrows_the_heat_factor():
    model = fit(building([7, 8], 4, 2, 65), CLIMATE, prior=HURDLE, residential=False)
    assert figures(model) == (4, 2, 65)
    assert (
        model.basis == "2 periods of metered use, with the heat factor of the Hurdle Rate figures"
    )


def test_a_home_seen_only_in_summer_is_still_expected_to_heat():
    model = fit(building([7], "0.4", 0), CLIMATE, prior=None, residential=True)
    assert model.heat_factor == TYPICAL_HOME.heat_factor


def test_a_business_seen_only_in_summer_is_given_no_invented_heating():
    model = fit(building([7], 9, 0), CLIMATE, prior=None, residential=False)
    assert figures(model)[:2] == (9, 0)


def test_winter_alone_scales_the_prior():
    model = fit(building([1, 2], 15, 3, 65), CLIMATE, prior=HURDLE, residential=False)
    assert figures(model) == (15, 3, 65)


def test_a_prior_of_nothing_cannot_be_scaled_so_the_average_is_used():
    nothing = UsageModel(Decimal(0), Decimal(0))
    model = fit(building([1], 7, 0), CLIMATE, prior=nothing, residential=True)
    assert figures(model)[:2] == (7, 0)


@pytest.mark.parametrize(
    ("prior", "residential", "expected"),
    [
        (HURDLE, True, HURDLE),
        (HURDLE, False, HURDLE),
        (None, True, TYPICAL_HOME),
        (None, False, None),
    ],
)
def test_with_nothing_measured_the_fallback_is_used(prior, residential, expected):
    only_a_guess = [Usage(*month(1), Decimal(500), estimated=True)]
    assert fit([], CLIMATE, prior=prior, residential=residential) == expected
    assert fit(only_a_guess, CLIMATE, prior=prior, residential=residential) == expected


def test_estimates_are_joined_to_the_period_that_trues_them_up():
    history = [
        Usage(*month(4), Decimal(50), estimated=True),
        Usage(*month(3), Decimal(5)),
        Usage(*month(2), Decimal(200), estimated=True),
        Usage(*month(1), Decimal(100), estimated=True),
    ]
    assert between_actual_reads(history) == [Usage(month(1).start, month(3).end, Decimal(305))]


def test_an_estimate_is_not_joined_across_a_gap():
    history = [Usage(*month(1), Decimal(100), estimated=True), Usage(*month(3), Decimal(70))]
    assert between_actual_reads(history) == history[1:]


def test_a_period_of_no_days_is_left_out():
    assert between_actual_reads([Usage(FIRST_DAY, FIRST_DAY, Decimal(0))]) == []


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.dictionaries(st.integers(1, 24), st.tuples(st.integers(0, 10**6), st.booleans())),
    st.sampled_from([CLIMATE, Climate({})]),
)
def test_no_history_gives_a_negative_figure(months, climate):
    history = [Usage(*month(n), Decimal(ccf), estimated) for n, (ccf, estimated) in months.items()]
    model = fit(history, climate, prior=None, residential=True)
    assert model.base_load >= 0
    assert model.heat_factor >= 0
