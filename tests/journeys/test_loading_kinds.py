"""What is particular to each kind of table."""

from datetime import date
from decimal import Decimal

import pytest
import time_machine
from django.core.management import CommandError

from accounts.models import Account, Cycle, Meter, PastUsage, Temperature
from accounts.operations.reads import void_read
from tariffs.book import shipped_paths
from tariffs.models import Utility
from tests.office import RATE_20


def load(office, kind, text, *options):
    return office.run("load", kind, office.file(text), *options)


def refusal(office, kind, text, *options):
    with pytest.raises(CommandError) as refused:
        load(office, kind, text, *options)
    return office.messages + str(refused.value)


def weather():
    return set(Temperature.objects.values_list("station", "mean"))


def test_a_further_row_adds_a_meter_and_the_balance_counts_once(office):
    first = office.account_row(account="7", opening_balance="100", **RATE_20)

    office.load("accounts", [first, first | {"meter": "second"}])

    account = Account.objects.get()
    assert (account.installations.count(), office.balance(account)) == (2, 100)


def test_a_skipped_row_with_another_balance_leaves_no_meter_behind(office):
    first = office.account_row(account="7", opening_balance="100", **RATE_20)

    office.load("accounts", [first, first | {"meter": "2", "opening_balance": "5"}], "--skip-bad")

    assert "Row 3: Account 7 already has an opening balance of $100.00" in office.messages
    assert [meter.number for meter in Meter.objects.all()] == ["M-7"]


def test_a_row_cannot_give_a_cycle_another_read_day(office):
    office.open(cycle="A", read_day=5)

    with pytest.raises(CommandError):
        office.open(cycle="A", read_day=12)

    assert "Cycle A has read_day 5, not 12" in office.messages
    assert Cycle.objects.get().read_day == 5


def test_a_load_says_that_it_does_not_change_an_account(office):
    office.open(account="7")

    assert office.open(account="7", phone="555-0100").customer.phone == ""
    assert "whose details a load never changes" in office.messages


def test_accounts_with_one_customer_number_share_a_customer(office):
    rows = [office.account_row(customer_number="C1", name=n) for n in ("Ann", "Ann", "Bo")]

    office.load("accounts", rows, "--skip-bad")

    assert "Row 4: Customer C1 is Ann, not Bo" in office.messages
    first, second = Account.objects.all()
    assert first.customer == second.customer


@pytest.mark.parametrize("written", ["0.0725", "7.25%", "7,25 %"])
def test_a_fraction_may_be_written_as_a_percentage(office, written):
    terms = {"utility": "enbridge-ohio", "schedule": "Monthly Retail Rate", "class": "commercial"}

    span = office.open(sales_tax=written, **terms).spans.get()

    assert (span.schedule, span.inputs) == ("mrr", {"sales_tax": "0.0725"})


def test_an_account_that_lost_its_zeros_is_not_opened_again(office):
    office.open(account="007")

    with pytest.raises(CommandError):
        office.open(account="7")

    assert "Account 7 looks like 007" in office.messages


def test_a_check_that_lost_its_zeros_is_not_paid_again(office):
    account = office.open()
    office.pay(account, "2026-02-04", "50", "001001")

    with pytest.raises(CommandError):
        office.pay(account, "2026-02-04", "50", "1001")

    assert "Payment 1001 looks like 001001" in office.messages
    assert office.balance(account) == -50


@time_machine.travel("2026-03-01")
def test_unlikely_dates_are_loaded_with_a_note(office):
    account = office.open()

    office.pay(account, "2062-02-04", "50")
    assert "Row 2 is the first that is dated in the future" in office.messages
    office.pay(account, "2016-02-04", "50")
    assert "before its account starts" in office.messages
    office.pay(account, "2026-02-04", "50")
    assert office.messages == ""


def test_reads_with_no_meter_column_take_it_from_the_option(office):
    account = office.open(account="7")
    reads = "date,read,remarks\n2026-02-04,1100,Dog\n"

    assert "give --meter" in refusal(office, "reads", reads)
    load(office, "reads", reads, "--meter", "M-7")

    assert office.stored_read(account, "2026-02-04").value == 1100
    assert "Columns not used: remarks." in office.messages
    other = "meter,date,read\nM-8,2026-03-04,1200"
    assert "meter is M-8, but M-7 was given" in refusal(office, "reads", other, "--meter", "M-7")


def test_a_file_with_an_estimate_and_then_the_actual_read_loads_twice(office):
    account = office.open(account="7")
    reads = "meter,date,read,type\nM-7,2026-02-04,1150,E\nM-7,2026-02-04,1100,A\n"

    assert load(office, "reads", reads).startswith("2 added")
    assert load(office, "reads", reads).startswith("0 added, 2 loaded before")
    assert office.stored_read(account, "2026-02-04").value == 1100


def test_a_voided_read_does_not_come_back_with_its_file(office):
    account = office.open()
    office.read(account, {"2026-02-04": 1100})
    void_read(office.stored_read(account, "2026-02-04"))

    office.read(account, {"2026-02-04": 1100})

    assert not office.meter(account).reads.filter(value=1100, void=False)


def test_usage_whose_end_dates_count_is_known_again_in_a_shorter_file(office):
    office.open(account="7")
    header, october = "account,start,end,therms\n", "7,2025-10-01,2025-10-31,29\n"

    load(office, "usage", header + october + "7,2025-11-01,2025-11-30,36\n")

    assert PastUsage.objects.get(quantity=29).end_date == date(2025, 11, 1)
    assert load(office, "usage", header + october).startswith("0 added, 1 loaded before")


def test_the_unit_of_usage_is_never_guessed_or_overruled(office):
    office.open(account="7")
    row = "\n7,2025-10-01,2025-10-31,29"

    assert "give --unit" in refusal(office, "usage", "account,start,end,usage" + row)
    in_m3 = "account,start,end,Usage (m³)" + row
    assert "both m3 and therm" in refusal(office, "usage", in_m3, "--unit", "therms")
    load(office, "usage", in_m3)

    assert PastUsage.objects.get().unit == "m3"


@pytest.mark.parametrize(
    ("text", "options", "fahrenheit"),
    [
        ("date,Temperature (°F)\n2026-01-02,14", ("--station", "K"), "14"),
        ("date,station,Temp (°C)\n2026-01-02,K,-10", (), "14"),
        ("date,station,temperature,unit\n2026-01-02,K,-10,°C", (), "14"),
        ("date,K\n2026-01-02,-10", ("--unit", "c"), "14"),
        ("date,station,HDD\n2026-01-02,K,51", (), "14"),
        ("date,station,HDD\n2026-01-02,K,28", ("--unit", "hdd-c"), "14"),
    ],
)
def test_weather_is_kept_in_fahrenheit(office, text, options, fahrenheit):
    load(office, "weather", text, *options)

    assert weather() == {("K", Decimal(fahrenheit))}


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("date,High,Low\n2026-01-02,30,20", (), "'High' does not look like a station"),
        ("date,KTOL HDD\n2026-01-02,30", (), "'KTOL HDD' does not look like a station"),
        ("date,reading\n2026-01-02,30", ("--station", "K"), "needs a temperature or degree_days"),
        ("date,temperature\n2026-01-02,30", (), "names no station"),
        ("date,station,hdd\n2026-01-02,K,30", ("--unit", "c"), "must be hdd-f or hdd-c"),
        ("date,station,hdd\n2026-01-02,K,-1", (), "Degree days cannot be negative"),
        ("date,K,L\n2026-01-02,30,31\n2026-01-03,,", (), "Row 3: Every station is blank"),
        ("date,K,L\n2026-01-02,30,31\n2026-01-03,NaN,31", (), "Row 3: K must be a number"),
    ],
)
def test_weather_that_could_be_misread_is_refused(office, text, options, cause):
    assert cause in refusal(office, "weather", text, *options)


def test_weather_finds_its_station_in_any_case_and_may_have_gaps(office):
    office.open(station="KTOL")

    load(office, "weather", "date,ktol,High Point\n2026-01-02,30,\n2026-01-03,,31\n")

    assert weather() == {("KTOL", 30), ("High Point", 31)}


def test_a_book_is_installed_once_and_not_by_a_dry_run(office):
    book = shipped_paths()["ohio-gas"].read_text("utf-8").replace('"ohio-gas"', '"sample-gas"')

    assert load(office, "book", book, "--dry-run") == "Would install sample-gas, edition 1.\n"
    assert not Utility.objects.filter(code="sample-gas")
    assert load(office, "book", book) == "Installed sample-gas, edition 1.\n"
    assert "installed already" in load(office, "book", book.replace("\n", "\r\n").encode("utf-16"))
