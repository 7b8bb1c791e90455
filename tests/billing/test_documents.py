"""What a bill says. The page and the PDF are held to the same words."""

import re
from decimal import Decimal
from html import unescape

import pytest
from django.template.loader import render_to_string
from django.utils.html import strip_tags

from accounts.models import Customer
from accounts.operations.details import change_details
from accounts.operations.meters import NewMeter
from accounts.operations.reads import NewRead
from accounts.operations.schedules import Terms, change_terms
from accounts.rules.reads import ReadType
from billing.documents.bills import bill_view
from billing.documents.printing import bill_document
from billing.operations.budget import join_budget
from billing.operations.charges import adjust
from billing.operations.corrections import correct_read, correct_registration, exchange_meter
from billing.operations.payments import reverse_payment
from billing.operations.service import start_service_after, stop_service
from billing.rules.scan_lines import read_scan_line
from common.periods import add_months
from common.units import Unit
from tariffs.models import Utility
from tests import pdfs
from tests.office import MGS_SE, RATE_20, by_clerk, on, why

# 120 Ccf: 9.08 + 18.53 + 0.09 + 0.42 + 2.25 + 72.14 = 102.51, and 4.9869% of that is 5.11.
USUAL_TOTAL = "$107.62"
SCAN_LINE = r"\d{10} \d{10} \d{10} \d"


@pytest.fixture
def office(office):
    Utility.objects.update(
        phone="555-0100",
        emergency_phone="555-0199",
        payment_address="PO Box 5\nBryan, OH 43506",
        regulator_text="Complaints go to the commission. " * 12 + "\nThe counsel helps. " * 2,
        bill_message="Call before you dig.",
    )
    office.price()
    return office


def page_of(bill):
    return render_to_string("billing/bill.html", {"bill": bill_view(bill.pk)})


def assert_says(bill, *phrases, never=()):
    on_page = " ".join(unescape(strip_tags(page_of(bill).replace("<", " <"))).split())
    for text in (on_page, pdfs.text(bill_document(bill.pk).pdf)):
        assert [phrase for phrase in phrases if phrase not in text] == []
        assert [pattern for pattern in never if re.search(pattern, text)] == []


def billed(office, reads=None, **columns):
    account = office.open(**columns)
    office.read_and_bill(account, reads or {"2026-02-05": 1120})
    return office.bills(account)[-1]


def chart_of(bill):
    return {month.name: month.figure for month in bill_view(bill.pk).chart.months if month.figure}


def load_past(office, account, first, figures, unit="ccf"):
    rows = [
        {"start": add_months(on(first), n), "end": add_months(on(first), n + 1), "usage": figure}
        for n, figure in enumerate(figures)
    ]
    office.load("usage", [row | {"account": account.number, "unit": unit} for row in rows])


def test_a_bill_shows_all_that_the_rule_lists_on_one_tagged_page(office):
    account = office.open(account="007", mailing_address="9 Post Road", opening_balance="40.00")
    load_past(office, account, "2024-11-05", range(101, 115))
    office.pay(account, "2026-01-20", "25.00", "1001")
    office.read_and_bill(account, {"2026-02-05": 1120})
    (bill,) = office.bills(account)

    assert_says(
        bill,
        *("Pat Example 9 Post Road", "Service address 1 Sample Street", "Account number 007"),
        *("Pay to Ohio Gas Company PO Box 5", "call 555-0199, 24 hours", "The counsel helps."),
        *("General Service", "Jan 5, 2026 to Feb 5, 2026 (31 days)", "Call before you dig."),
        "M-007 1000 actual Jan 5, 2026 1120 actual Feb 5, 2026 1 120 Ccf",
        "Sheet 9 120 Ccf × $0.15443 $18.53",
        "Sheet 12 12 Mcf × $0.0071 $0.09",
        "Sheet 11 $102.51 × 4.9869% $5.11",
        f"Previous balance $40.00 Payments received -$25.00 New charges {USUAL_TOTAL}",
        "Amount due (USD) $122.62 Due by Feb 20, 2026",
        "Payment 1001 Jan 20, 2026 -$25.00",
        *("late charge of 5%", "keeps its earlier due date"),
        never=["stimated"],
    )
    pdf = bill_document(bill.pk).pdf
    (text,) = pdfs.pages(pdf)
    assert read_scan_line(re.search(SCAN_LINE, text)[0]) == (account.pk, bill.pk, Decimal("122.62"))
    assert list(chart_of(bill).values()) == [*map(str, range(103, 115)), "120"]
    (figure,) = (tag for tag in pdfs.tags(pdf) if tag["/S"] == "/Figure")
    assert "Feb 2025: 103;" in figure["/Alt"]
    assert pdfs.claims_accessibility(pdf)


def test_the_gas_cost_shows_its_four_parts(office):
    parts = {
        "refund_adjustment": "-0.01",
        "actual_adjustment": "0.02",
        "balance_adjustment": "0.03",
    }
    for series, value in {"expected_gas_cost": "0.5", **parts}.items():
        office.price(value, "2026-01-01", series)

    assert_says(
        billed(office),
        "Expected gas cost 0.5, Refund adjustment -0.01, Actual adjustment 0.02,",
        "120 Ccf × $0.54 $64.80",
    )


def test_the_items_add_up_to_the_summary_and_keep_staff_reasons_back(office):
    account = billed(office).account
    join_budget(account, amount=Decimal(80), **by_clerk("2026-02-06"))
    bounced = office.pay(account, "2026-02-10", "100.00", "77")
    reverse_payment(bounced, reason="Private", **by_clerk("2026-02-12"))
    adjust(account, Decimal(-5), description="Goodwill", reason="Private", **by_clerk("2026-02-13"))
    office.read_and_bill(account, {"2026-03-05": 1240})

    assert_says(
        office.bills(account)[-1],
        "Payment 77 Feb 10, 2026 -$100.00 Payment 77 reversed Feb 12, 2026 $100.00",
        "Goodwill Feb 13, 2026 -$5.00 Budget billing: levelled Mar 5, 2026 -$27.62",
        f"Previous balance {USUAL_TOTAL} Payments received -$100.00",
        f"Other charges and credits $67.38 New charges {USUAL_TOTAL} Balance $182.62",
        "Your budget amount is $80.00.",
        never=["Private", r"Bill \d+, for"],
    )


def test_an_estimated_bill_in_credit_says_both(office):
    account = office.open()
    office.pay(account, "2026-01-20", "200.00")
    office.read(account, {"2026-02-05": 1120}, type="estimated")
    office.bill("2026-02-05")

    assert_says(
        office.bills(account)[0],
        *("This bill is estimated.", "1120 estimated", "Outlined bars are estimates."),
        *("Credit balance (USD) $92.38 Nothing to pay", "Amount due (USD) $0.00"),
        never=["Due by", "late charge"],
    )


def test_an_exchange_shows_both_meters_and_their_sum(office):
    account = office.open(meter="OLD")
    removal = NewRead(office.meter(account), on("2026-01-20"), Decimal(1069), ReadType.CHECK)
    new = NewMeter(
        number="NEW",
        dials=3,
        unit=Unit.CF,
        start_read=Decimal(0),
        multiplier=Decimal(100),
        correction_factor=Decimal("1.02"),
    )
    exchange_meter(account, removal, new, why("2026-01-20"))
    office.read_and_bill(account, {"2026-02-05": 50})

    assert_says(
        office.bills(account)[0],
        "OLD Removed 1000 actual Jan 5, 2026 1069 actual Jan 20, 2026 1 69 Ccf",
        "NEW Installed 000 actual Jan 20, 2026 050 actual Feb 5, 2026 100 × 1.02 correction",
        "5,100 cf Total 120 Ccf",
    )


def test_a_rollover_and_a_fast_meter_are_explained(office):
    account = billed(office, {"2026-02-05": 82}, start_read=9950).account
    days = {"since": on("2026-01-05"), "until": on("2026-02-05")}
    correct_registration(office.meter(account), why("2026-02-09"), percent=Decimal(10), **days)

    assert_says(office.bills(account)[0], "passed its last dial", "10% fast for 31 days", "120 Ccf")


def test_unmetered_service_says_that_it_has_no_meter(office):
    no_meter = dict.fromkeys(("meter", "dials", "multiplier", "unit", "start_read"), "")
    account = office.open(**no_meter, unmetered_usage=18, cycle="5", read_day=5)
    office.bill("2026-02-10")

    assert_says(office.bills(account)[0], "fixed estimate of 18 Ccf", never=["Previous read"])


def test_a_rebill_and_the_bill_that_it_cancels_name_each_other(office):
    old = billed(office)
    correct_read(office.stored_read(old.account, "2026-02-05"), Decimal(1100), why("2026-02-09"))
    (new,) = office.bills(old.account)

    assert_says(new, "Corrected gas bill", f"replaces bill {old.pk}.", f"2026 -{USUAL_TOTAL}")
    assert_says(old, "Do not pay", f"Bill {new.pk} replaces it.", never=[SCAN_LINE, "Due by"])


def test_of_two_bills_with_one_date_only_the_last_is_to_be_paid(office):
    account = office.open()
    office.read(account, {"2026-02-05": 1120, "2026-03-05": 1240})
    office.bill("2026-03-05")
    first, last = office.bills(account)

    assert_says(first, f"Pay only bill {last.pk}.")
    assert_says(last, "$215.24 Due by", never=["Pay only"])


def test_a_reprint_shows_what_the_original_showed(office):
    march = billed(office, {"2026-02-05": 1120, "2026-03-05": 1220})
    account, original = march.account, bill_document(march.pk)
    office.pay(account, "2026-03-10", "50.00")
    change_details(account, {"name": "New Name"}, actor="clerk")
    office.read_and_bill(account, {"2026-04-05": 1300})
    assert bill_document(march.pk) == original

    april = office.bills(account)[-1]
    correct_read(office.stored_read(account, "2026-02-05"), Decimal(1110), why("2026-04-09"))
    office.read_and_bill(account, {"2026-05-05": 1350})

    assert list(chart_of(april).values()) == ["120", "100", "80"]
    assert list(chart_of(office.bills(account)[-1]).values()) == ["110", "110", "80", "50"]


def test_a_final_bill_is_marked_and_the_next_occupant_sees_none_of_its_use(office):
    last = billed(office).account
    load_past(office, last, "2025-11-05", [90, 95])
    office.read(last, {"2026-03-05": 1220})
    stop_service(last, on("2026-03-05"), **by_clerk("2026-03-05"))
    office.bill("2026-03-05")
    newcomer = Customer(name="Lee Sample")
    account = start_service_after(last, newcomer, on("2026-03-05"), **by_clerk("2026-03-05"))
    office.read_and_bill(account, {"2026-04-05": 1300})

    assert_says(office.bills(last)[-1], "Final gas bill", "Service ended on Mar 5, 2026.")
    assert chart_of(office.bills(account)[0]) == {"Apr 2026": "80"}


def test_reads_that_wander_round_the_first_make_one_bar_a_month(office):
    reads = {"2026-01-30": 1100, "2026-03-02": 1210, "2026-03-31": 1300}

    bill = billed(office, reads, start_date="2026-01-01")

    assert chart_of(bill) == {"Jan 2026": "100", "Feb 2026": "110", "Mar 2026": "90"}


def test_past_usage_in_another_unit_is_converted_and_says_so(office):
    account = office.open()
    load_past(office, account, "2025-12-05", [103], unit="therm")
    office.read_and_bill(account, {"2026-02-05": 1000})
    (bill,) = office.bills(account)

    assert chart_of(bill) == {"Jan 2026": "100", "Feb 2026": "0"}
    assert_says(bill, "typical heat content")


def test_a_demand_bill_says_which_rule_set_the_demand(office):
    figures = {"initial_3mbu": 12, "initial_hudd": "1.5", "design_degree_days": 68}

    assert_says(
        billed(office, {"2026-02-05": 3400}, **MGS_SE, **figures),
        "114 Ccf × $1.426 $162.56",
        "How your demand was set: Estimated for the new service",
        "3MBU 12 + HUDD 1.5 × 68 degree days",
    )


def test_a_long_industrial_bill_keeps_every_line_and_its_stub_on_the_first_page(office):
    terms = {"zone": "north-west", "supply": "sales", "heat_value": "38.92"}
    account = office.open(**RATE_20 | terms | {"contract_demand": 90000})
    for day, demand in (("2026-01-15", "95000"), ("2026-01-25", "120000")):
        changed = Terms(schedule="rate-20", inputs=terms | {"contract_demand": demand})
        change_terms(account, changed, start_date=on(day), actor="clerk")
    office.read_and_bill(account, {"2026-02-05": 2401000})
    (bill,) = office.bills(account)
    amounts = [f"${line.amount:,}" for line in bill.lines.all()]

    assert len(amounts) == 27
    assert_says(bill, *amounts, "(CAD)", "Jan 15, 2026 to Jan 25, 2026 Monthly customer charge")
    first, second = pdfs.pages(bill_document(bill.pk).pdf)
    assert re.search(SCAN_LINE, first)
    assert "Page 2 of 2" in second
    assert f"Total new charges ${bill.total:,}" in second


def test_any_name_prints_and_stays_text(office):
    name = 'Ñúñez <script>x</script> #panic("x") *b* 王'
    bill = billed(
        office, name=name.ljust(200, "é"), account="X" * 64, meter="M" * 64, address="Rue " * 75
    )

    assert_says(bill, name[:-2], USUAL_TOTAL)
    assert "<script>" not in page_of(bill)
