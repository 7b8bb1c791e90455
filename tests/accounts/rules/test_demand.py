from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from accounts.rules.demand import DemandTerms, InitialDemand, determine_demand, profile
from accounts.rules.estimation import Usage
from accounts.rules.weather import Climate, days_of
from common.periods import Period, add_months
from common.refusals import Refusal

TERMS = DemandTerms(
    winter_months=(11, 12, 1, 2, 3),
    base_months=(7, 8, 9),
    degree_day_base=Decimal(65),
    expires_months=12,
    floor=Decimal(14),
)
NO_WEATHER = Climate({})


def bill(month):
    """The period whose closing read is on the 25th of a month such as "2026-01"."""
    end = date.fromisoformat(f"{month}-25")
    return Period(add_months(end, -1), end)


def bills(first, last):
    period = bill(first)
    while period.end <= bill(last).end:
        yield period
        period = Period(period.end, add_months(period.end, 1))


# Each day of a winter bill has 30 degree days, except that January 2026 has one of 58 and one
# of 2, which leave its total alone.
CLIMATE = Climate(
    {
        day: Decimal(35 if period.end.month in TERMS.winter_months else 70)
        for period in bills("2024-01", "2027-12")
        for day in days_of(period)
    }
    | {date(2026, 1, 20): Decimal(7), date(2026, 1, 21): Decimal(63)}
)


def used(first, last, *, summer=12, winter=57):
    """Daily rates. As they stand, 3MBU is 12 and HUDD is (57 − 12) ÷ 30 = 1.5."""
    return [
        Usage(
            *each, each.days * Decimal(winter if each.end.month in TERMS.winter_months else summer)
        )
        for each in bills(first, last)
    ]


def metered(month, usual, peak):
    days = days_of(bill(month))
    return dict.fromkeys(days, Decimal(usual)) | {days[10]: Decimal(peak)}


def demand(history, *, daily_use=None, climate=CLIMATE, initial=None, terms=TERMS):
    return determine_demand(
        history[-1].period,
        history=history,
        daily_use=daily_use or {},
        climate=climate,
        initial=initial,
        terms=terms,
    )


def stated(quantity, month):
    return InitialDemand("stated", bill(month).start, Decimal(quantity))


def hurdle(month, design=68):
    return InitialDemand("new", bill(month).start, None, Decimal(10), Decimal(2), Decimal(design))


def test_the_formula_uses_the_periods_coldest_day():
    result = demand(used("2025-07", "2026-01"))
    assert (result.quantity, result.rule, result.stale) == (12 + 1.5 * 58, "formula", False)
    assert result.explanation == "3MBU 12 + HUDD 1.5 × 58 degree days on 2026-01-20"


@pytest.mark.parametrize(("month", "expected"), [("2026-07", 99), ("2026-12", 99), ("2027-01", 57)])
def test_a_winter_peak_ratchets_for_twelve_bills(month, expected):
    assert demand(used("2025-07", month)).quantity == expected


def test_later_usage_does_not_restate_a_past_month():
    history = used("2025-07", "2026-01") + used("2026-02", "2026-09", summer=2, winter=20)
    assert demand(history).quantity == 12 + 1.5 * 58


def test_a_winter_before_any_summer_waits_for_the_first_base_use():
    history = used("2026-01", "2026-07") + used("2026-08", "2026-09", summer=30)
    assert demand(history).quantity == 12 + 1.5 * 58


def test_a_fully_metered_period_uses_its_actual_peak_even_below_the_formula():
    result = demand(used("2025-07", "2026-01"), daily_use=metered("2026-01", 56, "80.5"))
    assert (result.quantity, result.rule) == (81, "actual_peak")
    assert result.explanation == "Highest metered winter day: 80.5 Ccf on 2026-01-04"


@pytest.mark.parametrize(("peak", "expected"), [(80, (99, "formula")), (120, (120, "actual_peak"))])
def test_a_patchy_period_uses_the_greater_of_its_peak_and_the_formula(peak, expected):
    result = demand(used("2025-07", "2026-01"), daily_use={date(2026, 1, 5): Decimal(peak)})
    assert (result.quantity, result.rule) == expected


def test_a_summer_peak_never_ratchets():
    result = demand(used("2025-07", "2026-07"), daily_use=metered("2026-07", 2, 300))
    assert result.quantity == 99


def test_a_new_customer_starts_at_the_design_day():
    result = demand(used("2025-05", "2025-05"), initial=hurdle("2025-05"))
    assert (result.quantity, result.rule) == (10 + 2 * 68, "initial")
    assert result.explanation == (
        "Estimated for the new service on 2025-04-25:"
        " 3MBU 10 + HUDD 2 × 68 degree days on the design day"
    )


def test_the_entered_base_use_stands_in_until_a_summer_is_billed():
    history = used("2026-01", "2026-01", winter=100)
    assert demand(history, initial=hurdle("2026-01")).quantity == 10 + (100 - 10) / 30 * 58


def test_the_entered_heat_factor_stands_in_while_winter_is_only_estimated():
    history = [each._replace(estimated=True) for each in used("2026-01", "2026-01", winter=100)]
    assert demand(history, initial=hurdle("2026-01", design=50)).quantity == 10 + 2 * 58


@pytest.mark.parametrize(("quantity", "rule"), [(98, "formula"), (99, "initial"), (150, "initial")])
def test_a_transferred_figure_stands_until_it_is_surpassed(quantity, rule):
    initial = replace(stated(quantity, "2025-07"), origin="transfer")
    result = demand(used("2025-07", "2026-01"), initial=initial)
    assert (result.quantity, result.rule) == (max(quantity, 99), rule)


@pytest.mark.parametrize(("month", "expected"), [("2026-06", 150), ("2026-07", 99)])
def test_the_initial_figure_expires_once_more_than_twelve_months_old(month, expected):
    result = demand(used("2025-07", month), initial=stated(150, "2025-07"))
    assert (result.quantity, result.stale) == (expected, False)


def test_an_expired_figure_with_nothing_to_replace_it_is_carried_as_stale():
    result = demand(used("2025-07", "2026-07"), climate=NO_WEATHER, initial=stated(150, "2025-07"))
    assert (result.quantity, result.rule, result.stale) == (150, "initial", True)
    assert "carried forward" in result.explanation


def test_the_tariffs_minimum_holds_over_the_initial_figure():
    result = demand(used("2025-07", "2025-07"), initial=stated(5, "2025-07"))
    assert (result.quantity, result.rule) == (14, "minimum")


def test_the_average_of_the_latest_twelve_months_holds_over_a_quiet_winter():
    history = used("2024-07", "2025-06", summer=900, winter=0)
    history += used("2025-07", "2026-06", summer=365, winter=0)
    summer_days = 365 - (31 + 30 + 31 + 31 + 28)
    result = demand(
        history,
        daily_use={
            day: Decimal(0) for day in days_of(Period(date(2025, 10, 25), date(2026, 3, 25)))
        },
    )
    assert (result.quantity, result.rule) == (summer_days, "average_use")


@pytest.mark.parametrize(
    ("history", "climate"),
    [
        pytest.param(used("2025-07", "2026-01"), NO_WEATHER, id="no weather"),
        pytest.param(used("2025-11", "2026-01"), CLIMATE, id="no summer"),
        pytest.param(used("2025-07", "2025-09"), CLIMATE, id="no winter"),
    ],
)
def test_with_nothing_to_go_on_the_refusal_says_what_to_enter(history, climate):
    with pytest.raises(Refusal, match="Enter the account's initial MDQ"):
        demand(history, climate=climate)


def test_the_seasons_and_the_base_temperature_come_from_the_terms():
    terms = replace(TERMS, winter_months=(1,), base_months=(10,), degree_day_base=Decimal(50))
    result = demand(used("2025-10", "2026-01"), terms=terms)
    degree_days = 29 * 15 + 43
    assert result.quantity == round(12 + (57 - 12) * 31 / degree_days * 43)


def test_a_profile_uses_only_the_latest_summer_and_winter():
    history = used("2024-07", "2025-06", summer=90, winter=400) + used("2025-07", "2026-06")
    assert profile(history, CLIMATE, TERMS) == (12, Decimal("1.5"))


def test_a_profile_is_not_misled_by_estimates():
    november, december = used("2025-11", "2025-12")
    history = [
        *used("2025-07", "2025-10"),
        november._replace(ccf=november.ccf - 500, estimated=True),
        december._replace(ccf=december.ccf + 500),
        Usage(*bill("2026-01"), Decimal(9999), estimated=True),
    ]
    assert profile(history, CLIMATE, TERMS) == (12, Decimal("1.5"))


def test_a_summer_bill_that_trues_up_the_spring_is_not_base_use():
    june, july = used("2025-06", "2025-07", summer=40)
    history = [june._replace(estimated=True), july, *used("2025-08", "2025-09")]
    assert profile(history, CLIMATE, TERMS) == (12, None)


def test_the_heat_factor_is_never_negative():
    assert profile(used("2025-07", "2026-03", winter=5), CLIMATE, TERMS) == (12, 0)


def test_a_profile_needs_a_summer():
    assert profile(used("2025-11", "2026-03"), CLIMATE, TERMS) == (None, None)
