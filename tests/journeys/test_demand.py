"""MGS-SE section 4: the maximum daily quantity that each bill carries, and the rule that set it."""

from decimal import Decimal

import pytest

from accounts.models import Customer
from accounts.operations.schedules import Terms, change_terms
from billing.operations.rebills import rebill
from billing.operations.service import start_service_after, stop_service
from tests.arithmetic import mgs_se_bill
from tests.journeys.metering import (
    STATION,
    billed,
    daily_reads,
    days,
    load_past_year,
    load_weather,
    monthly_reads,
    months,
)
from tests.office import MGS_SE, by_clerk, on

HURDLE_RATE = {"initial_3mbu": 10, "initial_hudd": 2, "design_degree_days": 68}
# Every other day that a winter bill covers has 30 degree days. Each pair averages 30 too.
ODD_DAYS = {"2026-01-20": 58, "2026-01-21": 2, "2026-02-10": 60, "2026-02-11": 0}


def degree_days(day):
    in_winter = not (3, 5) <= (day.month, day.day) < (10, 5)
    return ODD_DAYS.get(str(day), 30 * in_winter)


def use(start, end):
    """3MBU is 12, and HUDD is 1.5."""
    return sum(12 + Decimal("1.5") * degree_days(day) for day in days(start, end))


def open_with_weather(office, until="2026-04-05", **columns):
    load_weather(office, "2025-01-05", until, lambda day: 65 - degree_days(day))
    return office.open(**MGS_SE, station=STATION, **columns)


def read_as_usual(office, account, count):
    uses = [use(*period) for period in months(account.start_date, count)]
    office.read(account, monthly_reads(uses, account.start_date))


def demands(office, account):
    """Each bill's MDQ and rule, once its total is seen to be section 7's for that MDQ."""
    found = []
    for bill in office.bills(account):
        (part,) = bill.parts
        mdq = int(part.inputs["mdq"])
        assert bill.total == mgs_se_bill(bill.usage, mdq, bill.period.days)
        found.append((mdq, part.demand_rule))
    return found


@pytest.mark.parametrize(
    ("mdq", "ccf", "expected"),
    [(95, 1850, (95, "initial")), (20, 1850, (62, "average_use")), (9, 0, (14, "minimum"))],
)
def test_a_stated_demand_is_billed_unless_a_floor_is_higher(office, mdq, ccf, expected):
    account = office.open(**MGS_SE, mdq=mdq)

    office.read_and_bill(account, {"2026-02-04": 1000 + ccf})

    assert demands(office, account) == [expected]


def test_the_average_floor_looks_back_twelve_months(office):
    account = office.open(**MGS_SE, mdq=14)
    load_past_year(office, account, lambda start, end: 9000 if start.month == 1 else 600)

    office.read_and_bill(account, {"2026-02-05": 1700})

    assert demands(office, account) == [((11 * 600 + 700) // 365, "average_use")]


def test_with_nothing_to_set_a_demand_the_account_is_held_until_one_is_entered(office):
    account = office.open(**MGS_SE)
    office.read_and_bill(account, {"2026-02-04": 2850})
    (held,) = office.export("exceptions")
    assert "initial MDQ" in held["reason"]

    terms = Terms(schedule="mgs-se", inputs=account.spans.get().inputs | {"mdq": 95})
    change_terms(account, terms, start_date=account.start_date, actor="clerk")
    office.bill("2026-02-05")

    assert (demands(office, account), office.problems(account)) == ([(95, "initial")], [])


def test_without_daily_reads_the_formula_sets_it_and_ratchets_for_twelve_bills(office):
    account = open_with_weather(office, until="2027-04-05")
    load_past_year(office, account, use)
    read_as_usual(office, account, 14)

    office.bill("2026-09-06")
    office.bill("2027-03-06")

    coldest, colder, usual = ((int(12 + 1.5 * n), "formula") for n in (58, 60, 30))
    assert demands(office, account) == [coldest, *[colder] * 12, usual]
    explanation = office.bills(account)[0].parts[0].demand_explanation
    assert explanation == "3MBU 12 + HUDD 1.5 × 58 degree days on 2026-01-20"


def test_a_metered_winter_day_surpasses_the_initial_figure_but_a_spring_day_does_not(office):
    account = office.open(**MGS_SE, mdq=95, cycle="A")
    peaks = {"2026-01-20": 90, "2026-02-10": 130, "2026-04-20": 200}
    uses = [peaks.get(str(day), 50) for day in days("2026-01-05", "2026-05-05")]
    office.read(account, daily_reads(uses), "daily")

    office.bill("2026-03-05")
    office.bill("2026-05-05")

    assert demands(office, account) == [(95, "initial"), *[(130, "actual_peak")] * 3]
    assert "130 Ccf on 2026-02-10" in office.bills(account)[-1].parts[0].demand_explanation


@pytest.mark.parametrize(
    ("start", "expected"), [("2026-03-01", (130, "actual_peak")), ("2026-10-01", (95, "initial"))]
)
def test_a_calendar_month_is_billed_as_itself_though_it_is_read_on_the_first(
    office, start, expected
):
    account = office.open(**MGS_SE, mdq=95, cycle="A", start_date=start)
    office.read(account, daily_reads([50] * 10 + [130] + [50] * 20, start), "daily")

    office.bill(months(start, 1)[0][1])

    assert demands(office, account) == [expected]


def test_a_peak_is_remembered_however_many_bills_have_come_since(office):
    account = office.open(**MGS_SE, mdq=95)
    office.read(account, daily_reads([130] + [50] * 29))

    office.bill("2026-02-03")
    office.bill("2026-02-04")

    assert demands(office, account) == [(130, "actual_peak")] * 30


def test_a_month_with_daily_reads_missing_falls_back_on_the_formula(office):
    account = open_with_weather(office, cycle="A")
    load_past_year(office, account, use)
    reads = daily_reads([12 + Decimal("1.5") * 30] * 31)
    del reads[on("2026-01-20")]
    office.read(account, reads, "daily")

    office.bill("2026-02-05")

    assert demands(office, account) == [(99, "formula")]


def test_a_garbled_daily_read_sets_no_peak(office):
    account = office.open(**MGS_SE, mdq=95, cycle="A")
    office.read(account, daily_reads([50] * 31) | {on("2026-01-20"): 9750}, "daily")

    office.bill("2026-02-05")

    assert demands(office, account) == [(95, "initial")]


def test_a_new_customer_has_the_hurdle_rate_figure_until_it_is_twelve_months_old(office):
    account = open_with_weather(office, "2027-05-05", start_date="2026-03-05", **HURDLE_RATE)
    read_as_usual(office, account, 13)

    office.bill("2027-04-06")

    assert demands(office, account) == [*[(10 + 2 * 68, "initial")] * 12, (57, "formula")]
    assert office.problems(account) == []


def test_the_hurdle_rate_figures_estimate_a_new_customers_missing_read(office):
    account = open_with_weather(office, cycle="A", **HURDLE_RATE)

    office.bill("2026-02-08")

    ccf = 31 * (10 + 2 * 30)
    assert billed(office, account) == [("2026-02-05", ccf, mgs_se_bill(ccf, 146), True)]


def test_an_expired_figure_with_no_winter_data_is_carried_forward_and_flagged_once(office):
    account = office.open(**MGS_SE, mdq=95)
    office.read(account, monthly_reads([900] * 14))
    office.bill("2027-01-05")
    assert office.problems(account) == []

    office.bill("2027-03-05")

    assert demands(office, account) == [(95, "initial")] * 14
    assert office.problems(account) == ["stale-demand"]


@pytest.mark.parametrize("similar_use", [True, False])
def test_only_a_transfer_customer_takes_over_the_last_occupants_demand(office, similar_use):
    office.price(utility="southern-connecticut")  # The next occupant starts on company supply.
    left = open_with_weather(office, until="2026-06-05")
    load_past_year(office, left, use)
    read_as_usual(office, left, 3)
    stop_service(left, on("2026-04-05"), **by_clerk("2026-04-05"))
    office.bill("2026-04-05")
    came = start_service_after(
        left,
        Customer(name="Sample Bakery"),
        on("2026-04-05"),
        **by_clerk("2026-04-05", similar_use=similar_use),
    )

    office.read_and_bill(came, {"2026-05-05": 1000 + use("2026-01-05", "2026-05-05")})

    if similar_use:
        (part,) = office.bills(came)[0].parts
        assert (part.inputs["mdq"], part.demand_rule) == (102, "initial")
        assert "last occupant" in part.demand_explanation
    else:
        assert office.problems(came) == ["cannot-price"]


def test_a_rebill_is_not_raised_by_a_later_peak(office):
    account = office.open(**MGS_SE, mdq=40, cycle="A")
    office.read(account, daily_reads([50] * 40 + [130] + [50] * 18), "daily")
    office.bill("2026-03-05")

    rebill(office.bills(account)[0], **by_clerk("2026-03-10", reason="New address"))

    assert demands(office, account) == [(50, "actual_peak"), (130, "actual_peak")]
