"""Fourteen months of one contract, with every amount worked out from the filing."""

from datetime import date, timedelta
from decimal import Decimal

import time_machine

from common.periods import add_months
from supply.operations.contracts import agreements, days, transitions
from supply.rules.contracts.agreements import Phasing
from tests.office import on
from tests.supply.contracts import kit
from tests.supply.contracts.kit import because, clerk, load_days, with_tax

START = date(2025, 6, 1)
MONTHS = [add_months(START, number) for number in range(15)]
MAIN, KILN = 400_000, 90_000
DECEMBER, JANUARY, MARCH = 6, 7, 9


def expected(month):
    demand = 20_000 if month < MARCH else 24_000
    in_transition = 1 <= month <= 12
    overrun = {DECEMBER: 1_500 + 250, MARCH: 1_000}.get(month, 0)
    firm = MAIN + (0 if in_transition else KILN) - overrun
    rider = "-0.0015" if month >= MARCH else 0
    total = with_tax(
        (1, "1162.11"),
        (demand - 5_000 * in_transition, "0.35" if month < 12 else "0.39"),
        (firm, "0.007812"),
        (1, "264.07"),
        (100, "18.160"),
        ((80 + 100 + 100) * (month == JANUARY), "0.250"),
        ((30 + 40) * (month == JANUARY), "0.847"),
        (month == JANUARY, "3120.55"),
        (month == JANUARY, "910.10"),
        (1, "75"),
        (firm, rider),
    )
    if in_transition:
        total += with_tax((KILN, "0.032162"), (KILN, rider))
    return total + with_tax((overrun, "0.07"))


@time_machine.travel(kit.at("2026-08-02"))
def test_a_mill_commissions_a_kiln_stores_gas_overruns_and_steps_up_its_price(office):
    row = office.account_row(account="MILL", **kit.OWN_TRANSPORT, start_date=START, start_read=0)
    office.load("accounts", [row, row | {"meter": "KILN"}])
    mill = office.open(**row)
    office.install(kit.BOOK + kit.RATE_25)
    office.price("75", START, "rider_a_rate", kit.UTILITY)
    office.price("-0.15", START, "rider_d_rate", kit.UTILITY)
    agreed = {"storage": 100, "upstream": True}
    contract = kit.sign(mill, "2028-06-01", riders=["rider_a"], **agreed)
    steps = {"demand.1": [Decimal("0.35"), Decimal("0.39")]}
    agreements.agree_prices(contract, steps, first_year=1, **because("2025-06-01"))
    kiln = Phasing(MONTHS[1], MONTHS[13], office.meter(mill).pk, Decimal(5_000))
    transitions.begin_transition(contract, "commissioning", kiln, **because("2025-06-01"))
    more = kit.rights(24_000, riders=["rider_a", "rider_d"], **agreed)
    agreements.amend_contract(contract, more, start_date=MONTHS[MARCH], **because("2025-06-01"))
    volumes = {"2025-12-09": 20_000, "2025-12-10": 21_500, "2025-12-31": 20_250}
    load_days(office, "contract-volumes", mill, volumes | {"2026-03-01": 25_000})
    days.authorize_overrun(
        contract,
        Decimal(40),
        start_date=on("2026-01-11"),
        last_day=on("2026-01-12"),
        **because("2026-01-10"),
    )
    withdrawn = {"2026-01-10": 80, "2026-01-11": 130, "2026-01-12": 165}
    load_days(office, "storage-withdrawals", mill, withdrawn)
    costs = {"dawn_c1": Decimal("3120.55"), "dawn_third_party": Decimal("910.10")}
    days.pass_through(contract, costs, day=on("2026-01-31"), reference="T-1", **clerk("2026-02-01"))
    meters = {"M-MILL": MAIN, "KILN": KILN}
    office.load(
        "reads",
        [
            {"meter": meter, "date": day, "read": monthly * number}
            for meter, monthly in meters.items()
            for number, day in enumerate(MONTHS[1:], start=1)
        ],
    )

    for month in (1, 7, 8, 14):
        office.bill(MONTHS[month] + timedelta(days=1))

    bills = office.bills(mill)
    assert [bill.total for bill in bills] == [expected(month) for month in range(14)]
    for bill in bills:
        gas = bill.lines.filter(code__in=["delivery.1", "delivery", "overrun"])
        assert sum(line.quantity for line in gas) == MAIN + KILN
    (alert,) = kit.open_alerts()
    assert "On 2026-01-12, 25 GJ was withdrawn from storage without authorization" in alert

    load_days(office, "contract-volumes", mill, {"2025-12-10": 23_000}, reason="Telemetry fault")

    (cancelled,) = mill.bills.filter(status="cancelled")
    assert cancelled == bills[DECEMBER]
    assert cancelled.replacement.lines.get(code="overrun").amount == Decimal("227.50")
    assert cancelled.replacement.lines.get(code="delivery.1").quantity == MAIN - 3_250
    assert load_days(office, "contract-volumes", mill, volumes).startswith("0 added, 3 loaded")
