from datetime import date
from decimal import Decimal

import pytest

from accounts.models import Alert
from common.periods import Period
from supply.operations.deliverers import charts, heating
from supply.operations.deliverers.challenges import Finding, challenge_meter, record_meter_test
from supply.operations.deliverers.deliveries import NewDelivery, record_delivery
from supply.queries.deliverers.deliveries import volumes
from supply.queries.deliverers.heating import heating_month
from tariffs.models import Utility
from tests.office import RATE_20, by_clerk, on
from tests.supply.deliverers.kit import (
    CLERK,
    NOW,
    deliver,
    delivering,
    last_letter,
    measure,
    ohio,
    refused,
)

FLOOR = Alert.objects.filter(key__startswith="heat-floor")


def challenged(point, error, asked="2026-05-31", done="2026-06-03", adjusted=True, **more):
    challenge = challenge_meter(point, on(asked), grounds="It reads oddly", **CLERK)
    finding = Finding(on(done), Decimal(error), Decimal(300), adjusted, **more)
    return record_meter_test(challenge, finding, **CLERK)


def mcf(point):
    return [each.mcf for each in volumes(point, Period(date.min, date.max))]


@pytest.mark.parametrize(
    ("error", "owed", "volume"),
    [("2", 300, "1000"), ("-2", 300, "1000"), ("2.01", 0, "980.296"), ("-2.01", 0, "1020.512")],
)
def test_the_tolerance_decides_who_pays_and_whether_volumes_stand(office, error, owed, volume):
    point = delivering(office)
    deliver(office, {"2026-05-20": 1000})

    challenge = challenged(point, error)

    assert office.balance(challenge.point.deliverer.account) == owed
    assert mcf(point) == [Decimal(volume)]


def test_estimates_reach_thirty_days_before_the_request_and_stop_at_the_test(office):
    point = delivering(office)
    deliver(office, dict.fromkeys(["2026-04-30", "2026-05-01"], 104))

    challenged(point, 4)
    deliver(office, dict.fromkeys(["2026-06-02", "2026-06-03"], 104))

    assert mcf(point) == [104, 100, 100, 104]
    assert "from May 1, 2026" in last_letter(point)


def test_estimates_never_pass_a_day_when_the_meter_was_right(office):
    point = delivering(office)

    first = challenged(point, 4, error_since=on("2026-05-25"))
    second = challenged(point, -5, "2026-06-10", "2026-06-12")

    assert (first.estimated_from, second.estimated_from) == (on("2026-05-25"), on("2026-06-03"))


def test_a_meter_is_adjusted_whatever_its_error(office):
    with refused("must be adjusted"):
        challenged(delivering(office), 1, adjusted=False)


def test_a_corrected_volume_outlives_a_second_load_of_its_file(office):
    point = delivering(office)
    deliver(office, {"2026-05-20": 1000})
    correction = NewDelivery(point, on("2026-05-20"), Decimal(100))
    with refused("already has 1,000 Mcf"):
        record_delivery(correction, **NOW)

    record_delivery(correction, reason="A zero too many", **NOW)

    assert deliver(office, {"2026-05-20": 1000}).startswith("0 added")
    assert mcf(point) == [100]


def test_a_chart_is_kept_three_years_and_copied_on_request(office):
    point, days = delivering(office), (on("2026-03-01"), on("2026-03-31"))
    chart = charts.file_chart(point, *days, filed_at="Drawer 2", **CLERK)
    asked = {"requested_on": on("2026-06-10"), **CLERK}

    assert charts.send_chart_copies(point, days[1], on("2026-04-30"), **asked) == [chart]
    assert "Mar 31, 2029" in last_letter(point)
    with refused("must be kept through 2029-03-31"):
        charts.discard_chart(chart, **by_clerk("2029-03-31"))
    charts.discard_chart(chart, **by_clerk("2029-04-01"))
    with refused("No chart"):
        charts.send_chart_copies(point, *days, **asked)


def test_a_sample_under_the_floor_raises_an_alert(office):
    heating.record_heat(ohio(), "Elm Street", on("2026-06-01"), Decimal(900), **NOW)
    assert not FLOOR.exists()
    heating.record_heat(ohio(), "Elm Street", on("2026-06-02"), Decimal("899.9"), **NOW)
    assert "899.9 Btu/scf on 2026-06-02" in FLOOR.get().text
    with refused("Check the unit"):
        heating.record_heat(ohio(), "Elm Street", on("2026-06-03"), Decimal("38.5"), **NOW)


def test_the_daily_round_watches_the_floor_at_points_that_deliver(office):
    delivering(office)
    measure(office, "2026-06-10", 900)
    office.daily("2026-06-10")
    assert not FLOOR.exists()

    measure(office, "2026-06-11", 899)
    for day in ("2026-06-11", "2026-06-12"):
        office.daily(day)

    assert "LF-1 had 899 Btu/scf" in FLOOR.get().text


def test_a_month_is_weighted_by_the_volume_of_every_source(office):
    delivering(office)
    deliver(office, {"2026-05-01": 100, "2026-05-02": 200, "2026-05-03": 100, "2026-06-01": 900})
    heating.record_heat(ohio(), "Gate", on("2026-05-31"), Decimal(1040), mcf=Decimal(600), **NOW)
    assert "no heating value" in heating_month(ohio(), on("2026-05-01")).gaps[0]

    for day, heat in (("2026-05-01", 970), ("2026-05-01", 990), ("2026-05-03", 1000)):
        measure(office, day, heat)

    # (300 × 980 + 100 × 1,000 + 600 × 1,040) ÷ 1,000
    assert heating_month(ohio(), on("2026-05-01")).total == (1000, 1018)
    with refused("No bill of .* uses a heating value"):
        heating.publish_heating_value(ohio(), on("2026-05-01"), **CLERK)


def test_the_published_value_is_in_the_inputs_unit_and_prices_the_months_bill(office):
    plant = office.open(**RATE_20 | {"supply": "sales", "start_date": "2026-05-01"})
    utility = Utility.objects.get(code=RATE_20["utility"])
    for place, heat, volume in (("East", 1000, 300), ("West", 1040, 100)):
        day = on("2026-05-31")
        heating.record_heat(utility, place, day, Decimal(heat), mcf=Decimal(volume), **NOW)
    with refused("May 2026 is not over"):
        heating.publish_heating_value(utility, on("2026-05-09"), **by_clerk("2026-05-31"))

    (price,) = heating.publish_heating_value(utility, on("2026-05-09"), **CLERK)
    office.read_and_bill(plant, {"2026-06-01": 501_000})

    # 1,010 Btu × 1,055.05585262 J ÷ 0.028316846592 m³
    assert (price.value, price.effective_date) == (Decimal("37.631535"), on("2026-06-01"))
    assert len(office.bills(plant)) == 1
