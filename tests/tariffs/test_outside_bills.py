"""Two real bills under tariffs that are not shipped, each priced by a book alone."""

from decimal import Decimal

from tests.tariffs.kit import CASES

MULTI_DWELLING = [
    ("customer", "1", "53.49"),
    ("metering", "1", "5.86"),
    ("delivery.1", "203.589", "67.39"),
    ("demand", "38", "18.10"),
    ("dimp", "38", "9.15"),
    ("cam", "203.589", "9.37"),
    ("tsc-shifted", "203.589", "7.49"),
    ("tsc-on-site", "203.589", "1.89"),
    ("decoupling", "203.589", "4.12"),
    ("expansion", "38", "7.72"),
]
G_1 = [
    ("tier.1", "7.35", "18.54"),
    ("tier.2", "2.9625", "9.00"),
    ("public-purpose", "10.3125", "1.48"),
    ("city-tax", "27.54", "1.51"),
    ("tier.1", "11.6875", "30.84"),
    ("public-purpose", "11.6875", "1.67"),
    ("city-tax", "30.84", "1.70"),
]


def quoted(quote, name, start, end, ccf, **inputs):
    request = {"book": str(CASES / f"{name}.toml"), "schedule": name, "start": start, "end": end}
    answer = quote(request | {"usage": str(ccf), "unit": "ccf", "inputs": inputs})
    lines = [(line["code"], line["quantity"], line["amount"]) for line in answer["lines"]]
    return lines, answer["total"]


def billed(office, account, day, read):
    office.read_and_bill(account, {day: read})
    (bill,) = office.bills(account)
    return list(bill.lines.values_list("code", "quantity", "amount"))


def as_numbers(lines):
    return [(code, Decimal(quantity), Decimal(amount)) for code, quantity, amount in lines]


def test_the_multi_dwelling_bill_is_quoted_line_by_line(quote):
    ccf = (26475 - 26323) * Decimal("1.3394")
    answer = quoted(quote, "multi-dwelling", "2023-03-01", "2023-03-29", ccf, mdq=38)
    assert answer == (MULTI_DWELLING, "184.58")


def test_the_g_1_bill_is_quoted_line_by_line(quote):
    answer = quoted(quote, "g-1", "2025-10-17", "2025-11-18", 21, therm_factor="1.059974")
    assert answer == (G_1, "64.74")


def test_the_multi_dwelling_bill_is_issued_from_its_reads(office):
    office.run("load", "book", CASES / "multi-dwelling.toml")
    meter = {"dials": 5, "correction_factor": "1.3394", "start_read": 26323}
    account = office.open(
        utility="multi-dwelling",
        schedule="multi-dwelling",
        start_date="2023-03-01",
        mdq=38,
        **meter,
    )
    assert billed(office, account, "2023-03-29", 26475) == as_numbers(MULTI_DWELLING)


def test_the_g_1_bill_is_issued_from_its_reads_and_a_published_therm_factor(office):
    office.run("load", "book", CASES / "g-1.toml")
    office.price("1.059974", "2025-10-01", "therm_factor", "g-1")
    account = office.open(utility="g-1", schedule="g-1", start_date="2025-10-17")
    assert billed(office, account, "2025-11-18", 1021) == as_numbers(G_1)
