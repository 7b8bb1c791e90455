from datetime import date, datetime
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from common.outcomes import Stored
from common.refusals import Refusal
from supply.models import PointLimit
from supply.operations.quality.results import NewResult, Source, record_results, void_result
from supply.rules.quality import Basis, Method
from tests.supply.quality.results_kit import NOW, alerts, derived, report, stream

DAY = "2026-03-02"
OFF = "Gas off specification"


def void(result):
    void_result(result, reason="Another site's sample", actor="clerk", now=NOW)


def test_what_was_reported_is_kept_beside_what_it_comes_to(point):
    report(point, DAY, ("O2", "10001", "ppmv"), ("HHV", "960", "Btu/scf", Basis.SATURATED))
    oxygen, heat = point.results.order_by("pk")
    assert (oxygen.reported, oxygen.converted, oxygen.verdict) == ("10001 ppmv", "1.0001 %", "fail")
    # 960 x 14.73 / (14.73 - 0.2564)
    assert (round(heat.value, 2), heat.verdict) == (Decimal("977.01"), "pass")
    with pytest.raises(IntegrityError), transaction.atomic():
        point.results.update(verdict="pass")


def test_a_bad_result_is_refused_by_itself(point):
    outcomes = report(point, DAY, ("CO2", "1", "°F"), ("Tea", "1", "%"), ("CO2", "1", "%"))
    assert "cannot be converted" in str(outcomes[0])
    assert "'Tea' is not a parameter" in str(outcomes[1])
    assert (outcomes[2], point.results.count()) == (Stored.ADDED, 1)


def test_diluents_are_totalled_when_the_last_part_comes_by_either_method(point):
    report(point, DAY, ("CO2", "1.9", "%"), ("N2", "3", "%"))
    assert derived(point) == []
    report(point, DAY, ("O2", "5000", "ppmv"), method=Method.FIELD)
    assert derived(point) == [("total-diluents", Decimal("5.4"), "fail")]
    assert len(alerts(OFF)) == 1


def test_two_samples_of_one_day_are_totalled_apart(point):
    for values in (("1", "2", "0.5"), ("2", "3", "0.5")):
        report(point, DAY, *((n, v, "%") for n, v in zip(("CO2", "N2", "O2"), values, strict=True)))
    assert [value for _, value, _ in derived(point)] == [Decimal("3.5"), Decimal("5.5")]


def test_a_composition_gives_its_heat_until_the_heat_is_measured(point):
    report(point, DAY, ("Methane", "100", "%"))
    figures = {code: value for code, value, _ in derived(point)}
    assert set(figures) == {"heat-content", "relative-density", "wobbe-number"}
    assert round(figures["heat-content"]) == 1012  # 1,010 at 14.696 psia
    report(point, DAY, ("HHV", "1011", "Btu/scf"))
    assert {code for code, _, _ in derived(point)} == {"relative-density", "wobbe-number"}


def test_voiding_a_part_takes_its_total_along_and_only_a_person_can_bring_it_back(point):
    parts = ("CO2", "1.9", "%"), ("N2", "3", "%"), ("O2", "0.5", "%")
    report(point, DAY, *parts)
    with pytest.raises(Refusal, match="worked out from others"):
        void(point.results.get(derived=True))
    void(wrong := point.results.get(parameter="nitrogen"))
    assert derived(point) == []
    assert {each.parameter for each in point.summaries.all()} == {"carbon-dioxide", "oxygen"}
    with pytest.raises(Refusal, match="void already"):
        void(wrong)
    assert set(report(point, DAY, *parts)) == {Stored.ALREADY_THERE}
    assert report(point, DAY, parts[1], source=Source.HAND) == [Stored.ADDED]
    assert len(derived(point)) == 1


def test_a_result_is_judged_by_the_limit_of_its_own_day(point):
    span = {"start_date": date(2026, 3, 2), "end_date": date(2026, 3, 3)}
    PointLimit.objects.create(
        point=point, kind="deviation", parameter="carbon-dioxide", high=Decimal(3), **span
    )
    for day in ("2026-03-01", "2026-03-02", "2026-03-03"):
        report(point, day, ("CO2", "2.5", "%"))
    assert [each.verdict for each in point.results.order_by("date")] == ["fail", "pass", "fail"]


def test_a_repeated_reading_adds_nothing_and_a_changed_one_is_refused(point):
    stream(point, ["1.5", "1.6"])
    same, changed = stream(point, ["1.50", "1.7"])
    assert same is Stored.ALREADY_THERE
    assert "on record as 1.6" in str(changed)
    assert "in the future" in str(stream(point, ["1"], first=999)[0])


def test_the_hour_that_clocks_repeat_holds_two_readings(point):
    first = datetime(2025, 11, 2, 1, 30, tzinfo=point.utility.calendar.zone)
    both = [NewResult(first.replace(fold=n), Method.FIELD, "CO2", "1", "%") for n in (0, 1)]
    for expected in (Stored.ADDED, Stored.ALREADY_THERE):
        outcomes = record_results(point, both, source=Source.ANALYSER, actor="analyser", now=NOW)
        assert outcomes == [expected] * 2


def test_summaries_follow_the_utilitys_days_whatever_order_readings_come_in(point):
    stream(point, ["1.2", "1.3"], first=167)  # 23:55 and midnight
    stream(point, ["2.1", "0.9"])
    columns = ("date__day", "count", "failures", "low", "high", "verdict")
    assert list(point.summaries.order_by("date").values_list(*columns)) == [
        (9, 3, 1, Decimal("0.9"), Decimal("2.1"), "pass"),
        (10, 1, 0, Decimal("1.3"), Decimal("1.3"), "pass"),
    ]


def test_an_episode_raises_one_alert_however_long_it_lasts_or_hovers(point):
    stream(point, ["1", "2.1", "1.9", "2.2"])
    stream(point, ["2.3"] * 30, first=4)
    stream(point, ["2.3"], first=90)
    (alert,) = alerts(OFF)
    assert "2.1 % (limit: at most 2)" in alert
    stream(point, [*["1"] * 12, "2.4"], first=91)
    assert len(alerts(OFF)) == 2


@pytest.mark.parametrize(
    ("other", "bound"), [("0,5", "1.5"), ("ND (<0,01)", "1.5"), ("0.5", "1500")]
)
def test_a_bound_is_read_with_its_files_decimal_mark(office, point, other, bound):
    sample = {"point": "P1", "date": DAY, "method": "lab", "unit": "ppmv"}
    values = {"NH3": "<1,500", "Halocarbons": other}
    office.load("gas-results", [sample | {"parameter": k, "value": v} for k, v in values.items()])
    assert point.results.get(parameter="ammonia").value == Decimal(bound)
