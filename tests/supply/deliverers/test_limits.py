from decimal import Decimal

import pytest

from supply.operations.deliverers import deviations
from supply.queries.quality.specifications import specification_on
from tests.office import on
from tests.supply.deliverers.kit import (
    CLERK,
    FINDINGS,
    TODAY,
    delivering,
    last_letter,
    measure,
    refused,
)

WHY = {"reason": "It blends well", **CLERK}


def ask(point, parameter="CO2", first="2026-06-01", last="2026-07-31", writing="Please", **limit):
    limit = {side: Decimal(value) for side, value in (limit or {"high": "2.5"}).items()}
    wish = deviations.Wish(parameter, on(first), on(last), **limit)
    return deviations.request_deviation(
        point, wish, writing=writing, received_on=on(TODAY), **CLERK
    )


def grant(request, **more):
    return deviations.grant_deviation(request, FINDINGS, harmless=True, **WHY, **more)


def limit(point, name, day=TODAY):
    return str(specification_on(point, on(day)).find(name).limit)


def test_a_deviation_holds_for_its_parameter_from_the_decision_through_its_last_day(office):
    point = delivering(office)

    grant(ask(point), last_day=on("2026-07-10"))

    days = ("2026-06-14", TODAY, "2026-07-10", "2026-07-11")
    highs = [limit(point, "CO2", day).removeprefix("at most ") for day in days]
    assert highs == ["2", "2.5", "2.5", "2"]
    assert limit(point, "N2") == "at most 4"
    assert "through Jul 10, 2026" in last_letter(point)
    for day in days[:2]:
        measure(office, day, "2.3", "CO2", "%")
    assert [each.verdict for each in point.results.order_by("date")] == ["fail", "pass"]


def test_a_deviation_on_one_side_leaves_the_other(office):
    point = delivering(office)
    grant(ask(point, "HHV", low=950))
    assert limit(point, "HHV") == "950 to 1,110"


def test_no_decision_is_made_with_a_factor_unweighed(office):
    request = ask(delivering(office))
    for factor in FINDINGS:
        with refused("Give a finding on this"):
            deviations.deny_deviation(request, FINDINGS | {factor: " "}, **WHY)
    with refused("only if it will not harm"):
        deviations.grant_deviation(request, FINDINGS, harmless=False, **WHY)
    with refused("only through 2026-07-31"):
        grant(request, last_day=on("2026-08-01"))

    deviations.deny_deviation(request, FINDINGS, **WHY)

    assert limit(request.point, "CO2") == "at most 2"
    with refused("was denied"):
        grant(request)


def test_a_request_must_be_written_and_ask_for_something(office):
    with refused("no deviation to be as high as 2.\n.* in writing.*\n.* before the first"):
        ask(delivering(office), last="2026-05-01", writing=" ", high=2)


def test_deviations_do_not_overlap_and_can_be_ended(office):
    point = delivering(office)
    first, second = grant(ask(point)), ask(point, first="2026-06-16", high=3)
    with refused("overlap"):
        grant(second)

    deviations.end_limit(first.granted, **WHY)
    grant(second)

    assert [limit(point, "CO2", day) for day in (TODAY, "2026-06-16")] == [
        "at most 2.5",
        "at most 3",
    ]


def test_siloxanes_can_only_be_agreed_lower_and_sulfur_not_at_all(office):
    point = delivering(office)
    with refused("must be below 0.5"):
        deviations.agree_limit(point, "siloxanes", Decimal("0.5"), **WHY)
    with refused("allows no agreed limit"):
        deviations.agree_limit(point, "H2S", Decimal("0.1"), **WHY)

    for high in ("0.3", "0.1"):
        deviations.agree_limit(point, "siloxanes", Decimal(high), **WHY)

    assert limit(point, "siloxanes") == "under 0.1"


@pytest.mark.parametrize(
    ("since", "shown", "reason"),
    [("2016-12-09", True, "since 2016-12-08"), ("2016-12-08", False, "must be shown")],
)
def test_halocarbons_need_both_of_the_filings_conditions(office, since, shown, reason):
    point = delivering(office, start_date=since)
    with refused(reason):
        deviations.agree_limit(point, "halocarbons", Decimal(5), shown_harmless=shown, **WHY)


def test_five_years_to_the_day_allow_another_limit_on_halocarbons(office):
    point = delivering(office, start_date="2016-12-08")
    deviations.agree_limit(point, "halocarbons", Decimal(5), shown_harmless=True, **WHY)
    assert limit(point, "halocarbons") == "under 5"


def test_an_extra_constituent_joins_the_tests_that_are_owed(office):
    point = delivering(office, origin="agricultural")

    deviations.add_constituent(point, "Arsenic", unit="µg/m³", high=Decimal(19), **WHY)
    deviations.add_constituent(point, "ammonia", **WHY)

    owed = {e.code: str(e.limit) for e in specification_on(point, on(TODAY)).required(point.origin)}
    assert (owed["arsenic"], owed["ammonia"]) == ("at most 19", "under 10")
    with refused("tested for Hydrogen Sulfide already"):
        deviations.add_constituent(point, "H2S", **WHY)
