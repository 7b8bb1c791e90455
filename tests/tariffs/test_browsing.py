"""A book on one day, in words, and the calculator that prices from it."""

from datetime import date
from decimal import Decimal

from tariffs.book import find_book, parse_book
from tariffs.documents import fee_rates, published_rates, schedule_rates
from tariffs.rating import Tariff
from tariffs.rules.browsing import browse
from tariffs.rules.calculator import Calculator
from tariffs.rules.prices import PriceList, PublishedPrice
from tests.tariffs.kit import book, charge, schedule

DAY = date(2026, 3, 10)


def listing(name, *prices, day=DAY):
    found = parse_book(name) if "\n" in name else find_book(name)
    published = [PublishedPrice(series, who, DAY, Decimal(value)) for series, who, value in prices]
    return browse(found, PriceList(found, published), day)


def rates(*arguments, **options):
    return schedule_rates(listing(*arguments, **options))[0].rates


def test_general_service_is_listed_as_its_sheets_have_it():
    assert [rate[:4] for rate in rates("ohio-gas")] == [
        ("Customer charge", "$9.08", "a month", "Sheet 9"),
        ("Distribution, first 10,000 Ccf", "$0.15443", "per Ccf", "Sheet 9"),
        ("Distribution, over 10,000 Ccf", "$0.09518", "per Ccf", "Sheet 9"),
        ("PIPP rider", "$0.0071", "per Mcf", "Sheet 12"),
        ("Uncollectible expense rider", "$0.0348", "per Mcf", "Sheet 13"),
        ("GIS rider", "$0.00", "a month", "Sheet 15"),
        ("Infrastructure development rider", "$0.00", "a month", "Sheet 16"),
        ("Right-of-way rider", "$2.25", "a month", "Sheet 17"),
        ("Gas cost recovery", "Not published", "", "Sheet 14"),
        ("Gross receipts tax", "4.9869%", "of charges", "Sheet 11"),
    ]
    fees = {rate.name: rate.figure for rate in fee_rates(listing("ohio-gas"))}
    assert fees["Bad check charge"] == "$20.00"
    assert (fees["Tie-in charge"], fees["Late charge"]) == ("At cost", "5%")


def test_another_day_has_that_days_rates():
    figures = {rate.name: rate.figure for rate in rates("ohio-gas", day=date(2022, 1, 15))}

    assert figures["GIS rider"] == "-$0.43"
    assert figures["Right-of-Way Rider"] == "No rate in force"
    assert listing("southern-connecticut", day=date(2022, 1, 15)).schedules == []


def test_a_price_published_as_its_parts_is_added_up():
    parts = {"expected_gas_cost": "0.6", "refund_adjustment": "-0.01"}
    parts |= {"actual_adjustment": "0.02", "balance_adjustment": "0"}
    found = listing("ohio-gas", *((name, "", value) for name, value in parts.items()))

    assert next(published_rates(found))[:4] == (
        *("Gas cost recovery rate", "$0.61", "per Ccf", "Sheet 14"),
    )


def test_each_choice_has_its_own_figure_and_cents_become_dollars():
    found = [r for r in rates("enbridge-union-north") if r.name.endswith("transportation demand")]

    assert [(rate.figure, rate.per) for rate in found] == [
        ("$0.325267", "a month per m³ of demand"),
        ("$0.390785", "a month per m³ of demand"),
    ]
    assert found[0].note == "Supply arrangement: sales or bundled. Rate zone: north-west."


def test_one_suppliers_price_is_not_shown_as_everybodys():
    supply, _tax = rates("enbridge-ohio", ("supplier_price", "A", "4"), ("median_price", "", "5"))

    assert supply.figure == "Not published"
    assert supply.note.endswith("At most $5.00.")


def test_the_calculator_asks_only_what_the_answers_so_far_call_for():
    tariff = Tariff(find_book("southern-connecticut"))
    unpublished = Calculator(tariff, "mgs-se", DAY, {})
    published = unpublished._replace(published={"gas_cost": Decimal(1)})

    assert unpublished.questions({}) == ["main", "supply", "demand_meter", "mdq"]
    assert "gas_cost" in unpublished.questions({"supply": "company"})
    assert "gas_cost" not in published.questions({"supply": "company"})


def test_the_calculator_keeps_to_todays_rates_though_they_are_about_to_change():
    now = schedule(charge("daily", 'per = "day", rate = 1'), effective="2026-03-10")
    soon = schedule(charge("daily", 'per = "day", rate = 2'), effective="2026-03-11")
    tariff = Tariff(parse_book(book(now, soon, top='rate_changes = "days-of-service"')))

    (line,) = Calculator(tariff, "small", DAY, {}).lines(Decimal(0), 30, {})

    assert (line.description, line.amount) == ("Daily", 30)
