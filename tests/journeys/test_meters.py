"""Meters that are exchanged, that share an account, or that turn when nobody is the customer."""

from decimal import Decimal
from fractions import Fraction

import pytest

from accounts.models import Customer
from accounts.operations.meters import NewMeter, set_meter
from accounts.operations.reads import NewRead
from accounts.rules.reads import ReadType
from billing.operations.corrections import exchange_meter
from billing.operations.rebills import rebill
from billing.operations.service import start_service_after, stop_service
from common.refusals import Refusal
from common.units import Unit
from tests.arithmetic import ohio_bill
from tests.journeys.metering import actual, billed, estimate, open_steady, rate_20_bill
from tests.office import RATE_20, by_clerk, on, why


def new_meter(start_read=0, dials=4, unit="ccf", **factors):
    factors = {name: Decimal(value) for name, value in factors.items()}
    return NewMeter(
        number="NEW", dials=dials, unit=Unit(unit), start_read=Decimal(start_read), **factors
    )


def exchange(office, account, day, last_read, *, today=None, **new):
    removal = NewRead(office.meter(account), on(day), Decimal(last_read), ReadType.CHECK)
    exchange_meter(account, removal, new_meter(**new), why(today or day))


@pytest.mark.parametrize(
    ("new", "read", "ccf"),
    [
        ({"start_read": 5}, 75, 70),
        ({"unit": "mcf", "dials": 3, "start_read": 998}, 5, 70),
        ({"unit": "cf", "dials": 7}, 7050, Fraction("70.5")),
        ({"multiplier": 10, "dials": 5}, 7, 70),
        ({"correction_factor": "1.3394"}, 50, Fraction("66.97")),
        ({"unit": "m3", "dials": 6}, 200, Fraction("70.629333")),  # 35.3146667 cf to the m³
    ],
)
def test_one_bill_adds_up_both_meters_of_an_exchange(office, new, read, ccf):
    account = open_steady(office, start_read=9980)
    exchange(office, account, "2026-01-20", 40, **new)

    office.read_and_bill(account, {"2026-02-04": read})

    (bill,) = office.bills(account)
    assert (Fraction(bill.usage), bill.total) == (60 + ccf, ohio_bill(60 + ccf))
    assert [each.register.number for each in bill.readings] == [f"M-{account.number}", "NEW"]


def test_an_exchange_between_volume_and_energy_goes_by_the_heat_value(office):
    office.price("40", "2026-01-01", "heat_value", "enbridge-union-north")
    account = office.open(**RATE_20)
    exchange(office, account, "2026-01-20", 101_000, unit="gj", dials=6)

    office.read_and_bill(account, {"2026-02-04": 4400})

    expected = [("2026-02-04", 100_000 + 110_000, rate_20_bill(210_000, 30), False)]
    assert billed(office, account) == expected
    office.price("38", "2026-02-01", "heat_value", "enbridge-union-north")
    rebill(office.bills(account)[0], **by_clerk("2026-02-10", reason="New address"))
    assert billed(office, account) == expected


def test_a_new_meter_that_is_not_read_is_estimated_in_its_own_unit(office):
    account = open_steady(office, cycle="A")
    exchange(office, account, "2026-01-21", 1050, unit="mcf")

    office.bill("2026-02-08")
    office.read_and_bill(account, {"2026-03-05": 18})

    assert billed(office, account) == [estimate("2026-02-05", 50 + 60), actual("2026-03-05", 120)]


def test_an_exchange_that_finds_the_estimate_too_high_rebills_it(office):
    account = open_steady(office, cycle="A")
    office.bill("2026-02-08")
    exchange(office, account, "2026-02-14", 1080)

    office.read_and_bill(account, {"2026-03-05": 70})

    assert billed(office, account) == [estimate("2026-02-05", 62), actual("2026-03-05", 18 + 70)]


def test_an_exchange_on_the_read_day_leaves_each_period_one_meter(office):
    account = open_steady(office, cycle="A")
    exchange(office, account, "2026-02-05", 1130, start_read=500)

    office.read_and_bill(account, {"2026-03-05": 610})

    assert billed(office, account) == [actual("2026-02-05", 130), actual("2026-03-05", 110)]
    assert [len(bill.readings) for bill in office.bills(account)] == [1, 1]


def test_under_ohio_gas_a_second_meter_is_a_second_account(office):
    with pytest.raises(Refusal, match="each meter is an account of its own"):
        set_meter(office.open(), new_meter(), day=on("2026-01-20"), actor="clerk")


@pytest.mark.parametrize(("cycle", "problems"), [("", []), ("A", ["missing-read"])])
def test_rate_20_waits_for_every_meter_and_bills_them_as_one(office, cycle, problems):
    first = office.account_row(**RATE_20, cycle=cycle)
    office.load("accounts", [first, first | {"meter": "SECOND", "multiplier": 10}])
    office.load("reads", [{"meter": first["meter"], "date": "2026-02-05", "read": 201_000}])
    office.bill("2026-02-09")
    assert [row["problem"] for row in office.export("exceptions")] == problems
    assert office.export("bills") == []

    office.load("reads", [{"meter": "SECOND", "date": "2026-02-05", "read": 16_000}])
    office.bill("2026-02-10")

    (bill,) = office.export("bills")
    assert (bill["usage"], bill["total"]) == ("350000", str(rate_20_bill(350_000, 31)))
    assert office.export("exceptions") == []


def test_use_on_an_inactive_meter_is_flagged_and_billed_to_whoever_moved_in(office):
    left = open_steady(office)
    reads = {office.meter(left).number: Decimal(1100)}
    stop_service(left, on("2026-02-04"), reads=reads, **by_clerk("2026-02-04"))
    office.read_and_bill(left, {"2026-03-05": 1100})
    office.daily("2026-03-05")
    assert office.problems(left) == []

    office.read_and_bill(left, {"2026-04-05": 1190})
    office.daily("2026-04-05")
    (flag,) = office.export("exceptions")
    assert flag["problem"] == "use-while-inactive"
    assert flag["reason"].endswith("90 more.")

    came = start_service_after(
        left,
        Customer(name="Sam Sample"),
        on("2026-03-12"),
        **by_clerk("2026-04-06", never_applied=True),
    )
    office.bill("2026-04-06")
    office.daily("2026-04-06")
    assert billed(office, left) == [actual("2026-02-04", 100)]
    assert billed(office, came) == [actual("2026-04-05", 90)]
    assert office.export("exceptions") == []


def test_gas_used_between_two_occupants_is_flagged_and_billed_to_neither(office):
    left = open_steady(office)
    meter = office.meter(left).number
    stop_service(left, on("2026-02-04"), reads={meter: Decimal(1100)}, **by_clerk("2026-02-04"))
    came = start_service_after(
        left,
        Customer(name="Sam Sample"),
        on("2026-03-01"),
        **by_clerk("2026-03-01", reads={meter: Decimal(1125)}),
    )

    office.read_and_bill(came, {"2026-04-01": 1200})
    office.daily("2026-04-01")

    assert [bill.usage for each in (left, came) for bill in office.bills(each)] == [100, 75]
    assert office.problems(left) == ["use-while-inactive"]
