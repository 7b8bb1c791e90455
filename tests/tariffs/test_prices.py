from decimal import Decimal

import pytest
from django.core.management import CommandError

from common.outcomes import Stored
from common.periods import Period
from common.refusals import Refusal
from tariffs.book import parse_book
from tariffs.models import Price, Utility
from tariffs.operations.prices import NewPrice, publish_price, withdraw_price
from tariffs.rules.prices import PriceList, PublishedPrice
from tests.arithmetic import ohio_bill
from tests.installation import race
from tests.office import by_clerk, on
from tests.tariffs.kit import HOME, book, charge, schedule

PARTS = {
    "expected_gas_cost": "0.5500",
    "refund_adjustment": "-0.0125",
    "actual_adjustment": "0.0310",
    "balance_adjustment": "-0.0004",
}
AT_OFFER = schedule(charge("gas", 'per = "usage", rate = { input = "offer" }'))
BY_DAYS = 'rate_changes = "days-of-service"'


def row(value="0.6012", day="2026-01-01", series="gas_cost", utility="ohio-gas"):
    return {"utility": utility, "series": series, "effective_date": day, "value": value}


def live():
    return [str(price.value) for price in Price.objects.filter(withdrawn="").order_by("pk")]


def new_price(value):
    return NewPrice(
        Utility.objects.get(code="ohio-gas"), "gas_cost", on("2026-01-01"), Decimal(value)
    )


def withdraw(value, reason="A slip"):
    withdraw_price(Price.objects.get(value=value), reason=reason, **by_clerk("2026-02-01"))


def first_bill(office, **columns):
    """For 120 Ccf, dated February 4."""
    account = office.open(**columns)
    office.read_and_bill(account, {"2026-02-04": 1120})
    return next(iter(office.bills(account)), None)


def test_loading_prices_twice_adds_nothing(office):
    assert office.load("prices", [row(), row("0.7", "2026-02-01")]).startswith("2 added")
    again = office.load("prices", [row("0.60120"), row("0.7", "2026-02-01")])
    assert again.startswith("0 added, 2 loaded before")
    assert live() == ["0.6012", "0.7"]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (row("0.7"), "gas_cost from 2026-01-01 is already 0.6012, not 0.7"),
        (row("-0.6"), "gas_cost cannot be negative"),
        (row("NaN"), "NaN"),
        (row(day="2026-02-30"), "2026-02-30"),
        (row(series="balancing"), "Unknown series 'balancing': ohio-gas publishes gas_cost"),
        (row(utility="nowhere"), "Unknown utility 'nowhere'"),
        (row("8", series="sales_tax", utility="enbridge-ohio"), "sales_tax is a fraction"),
    ],
)
def test_a_bad_price_is_named_with_its_row_and_nothing_is_loaded(office, bad, cause):
    with pytest.raises(CommandError, match="Nothing was changed"):
        office.load("prices", [row(), bad])
    assert office.messages.startswith("Row 3: ")
    assert cause in office.messages
    assert live() == []


def test_two_values_for_one_day_at_once_leave_one(installation):
    low, high = new_price("0.6"), new_price("0.7")
    results = race(*(lambda each=each: publish_price(each, actor="a") for each in (low, high)))
    assert {type(result) for result in results} == {Stored, Refusal}
    assert len(live()) == 1


def test_the_price_on_the_bills_date_applies(office):
    office.load("prices", [row("0.5"), row("0.6", "2026-02-04"), row("0.7", "2026-02-05")])
    assert first_bill(office).total == ohio_bill(120, "0.6")


def test_a_missing_price_holds_the_bill_until_it_is_published(office):
    office.price(day="2026-02-05")
    assert first_bill(office) is None
    (held,) = office.export("exceptions")
    assert "No price for gas_cost" in held["reason"]
    office.price(day="2026-02-01")
    office.bill("2026-02-04")
    assert [bill["total"] for bill in office.export("bills")] == ["107.62"]


def test_a_withdrawn_price_stays_on_its_bills_and_gives_way_to_the_one_before(office):
    office.load("prices", [row("0.5"), row("6", "2026-02-01")])
    issued = first_bill(office)
    withdraw("6")
    issued.refresh_from_db()
    assert (issued.total, first_bill(office).total) == (ohio_bill(120, "6"), ohio_bill(120, "0.5"))


def test_a_withdrawal_needs_a_reason_and_happens_once(office):
    office.price("6")
    with pytest.raises(Refusal, match="Give a reason"):
        withdraw("6", " ")
    withdraw("6")
    with pytest.raises(Refusal, match="withdrawn already"):
        withdraw("6", "Again")
    assert Price.objects.get().withdrawn == "By clerk on 2026-02-01: A slip"


def test_loading_a_file_again_does_not_bring_back_a_withdrawn_price(office):
    office.load("prices", [row("6")])
    withdraw("6")
    office.load("prices", [row("6")])
    assert live() == []
    office.load("prices", [row("0.6")])
    office.load("prices", [row("6")])
    assert live() == ["0.6"]


def test_a_person_may_publish_a_withdrawn_price_again(office):
    office.load("prices", [row("6")])
    withdraw("6")
    assert publish_price(new_price("6"), actor="analyst") is Stored.ADDED


@pytest.mark.parametrize(("whole_from", "rate"), [("2025-12-01", "0.5681"), ("2026-01-01", "0.9")])
def test_the_gas_cost_is_the_sum_of_its_parts_when_they_are_newer(office, whole_from, rate):
    parts = [row(value, series=name) for name, value in PARTS.items()]
    office.load("prices", [row("0.9", whole_from), *parts])
    assert first_bill(office).total == ohio_bill(120, rate)


def test_a_new_part_is_not_billed_without_the_others_or_at_the_old_whole_price(office):
    office.load("prices", [row("0.9", "2025-12-01"), row("0.55", series="expected_gas_cost")])
    assert first_bill(office) is None
    assert "No price for refund_adjustment" in office.export("exceptions")[0]["reason"]


def test_a_line_shows_the_parts_of_its_price(quote):
    (line,) = (
        line for line in quote(HOME | {"inputs": PARTS})["lines"] if line["code"] == "gas-cost"
    )
    assert line["note"].startswith("Expected gas cost 0.55, Refund adjustment -0.0125, ")


def test_parts_cannot_add_up_to_a_negative_gas_cost(quote, desk):
    with pytest.raises(CommandError):
        quote(HOME | {"inputs": PARTS | {"refund_adjustment": "-1.25"}})
    assert "gas_cost, the sum of its parts, cannot be negative: -0.6694" in desk.messages


def test_by_days_of_service_a_new_price_splits_the_bill(office):
    office.install(book(AT_OFFER, top=BY_DAYS))
    office.price("1", "2026-01-01", "offer", "small-gas")
    office.price("2", "2026-01-15", "offer", "small-gas")
    bill = first_bill(office, utility="small-gas", schedule="small")
    assert list(bill.lines.values_list("quantity", "amount")) == [(40, 40), (80, 160)]


def test_a_published_price_is_rounded_as_its_input_says(office):
    office.install(book(AT_OFFER).replace('"Offer",', '"Offer", places = 2,'))
    office.price("0.505", "2026-01-01", "offer", "small-gas")
    assert first_bill(office, utility="small-gas", schedule="small").total == Decimal("61.20")


def found(source, prices, supplier=""):
    published = [PublishedPrice("offer", owner, on(day), Decimal(n)) for owner, day, n in prices]
    period = Period(on("2026-01-05"), on("2026-02-04"))
    return PriceList(parse_book(source), published).values(
        supplier=supplier, billed_on=on("2026-02-06"), period=period, window=period
    )


@pytest.mark.parametrize(
    ("top", "as_of", "value"),
    [("", "book", 3), (BY_DAYS, "book", 1), (BY_DAYS, "bill-date", 3), ("", "period-end", 2)],
)
def test_an_input_says_which_days_price_applies(top, as_of, value):
    source = book(AT_OFFER, top=top).replace('"Offer",', f'"Offer", as_of = "{as_of}",')
    prices = [("", "2026-02-04", 3), ("", "2026-01-05", 1), ("", "2026-02-03", 2)]
    assert found(source, prices) == {"offer": value}


@pytest.mark.parametrize(("supplier", "value"), [("north", 1), ("south", 2), ("", 2)])
def test_a_suppliers_price_is_for_its_own_accounts(supplier, value):
    prices = [("north", "2026-01-01", 1), ("", "2026-02-01", 2)]
    assert found(book(AT_OFFER), prices, supplier) == {"offer": value}
