"""Service contracts. The overrun schedule, the riders' rates and upstream costs are examples."""

from dataclasses import replace
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any

from accounts.models import Account, Meter
from accounts.operations.meters import NewMeter, set_meter
from accounts.operations.reads import NewRead, record_reads
from billing.operations.payments import NewPayment, take_payment
from billing.operations.runs import bill_account
from billing.queries.balances import balance_of
from common.periods import add_months
from common.units import Unit
from gasworks.demo.company import ACTOR, Company, insist
from gasworks.demo.kinds import RATE_20
from gasworks.demo.timeline import Story
from supply.models import Contract, ContractDay, ContractTransition
from supply.operations.contracts import agreements, days, interruptions, transitions
from supply.rules.contracts.agreements import Phasing, Rights
from tariffs.book import read_source, shipped_paths
from tariffs.operations.books import install_book
from tariffs.operations.prices import NewPrice, publish_prices

_MONTHS = 2
_MILL = replace(
    RATE_20, inputs={"zone": "north-east", "supply": "transportation", "telemetry": True}
)
_RIGHTS = Rights(Decimal(30_000), Decimal(5_000), Decimal(200), True, ["rider_a", "rider_d"])
_KILN_A_DAY = 4_000
_EXAMPLE_SCHEDULE = """
# Added by the demo. These are not filed rates.

[[schedules.rate-25]]
title = "Rate 25, Interruptible Service (example rates)"
source = "An example, not a filing"
effective = 2025-04-01
unit = "m3"
service = "overrun"
heat_content = "heat_value"
several_meters = true
riders = ["hst"]
charges = [{ code = "overrun", description = "Overrun", per = "usage", rate = 0.065 }]
"""


def mill(company: Company) -> Story:
    story = "Has a contract: storage, overrun, a new kiln, and example rates for riders"
    building = company.case(story, _MILL, months=_MONTHS, name="Example Paper Mill")
    building.is_read = building.pays = False
    account, start = building.account, building.account.start_date
    _enter_examples(company, start)
    yield start
    contract, kiln = _sign(account, _at(account, start))
    assert building.meter
    registers = {building.meter: building.register, kiln: 0}
    for months_ago in range(_MONTHS - 1, -1, -1):
        if (end := company.read_day(months_ago)) <= start:
            continue
        if not months_ago:
            yield (day := start + timedelta(days=8))
            _interrupt(contract, day)
        yield end
        total = _record_month(contract, start, end)
        registers[kiln] += (kilns := _KILN_A_DAY * (end - start).days)
        registers[building.meter] += total - kilns
        reads = [NewRead(meter, end, Decimal(value)) for meter, value in registers.items()]
        insist(record_reads(reads, actor=ACTOR))
        bill_account(account, today=end, actor=ACTOR)
        payment = NewPayment(account, end, balance_of(account).total, f"EFT {end}", "bank")
        take_payment(payment, actor=ACTOR)
        start = end


def _at(account: Account, day: date) -> dict[str, Any]:
    return {"actor": ACTOR, "now": account.utility.calendar.opening(day)}


def _enter_examples(company: Company, start: date) -> None:
    shipped = read_source(shipped_paths()[_MILL.utility])
    install_book(shipped + _EXAMPLE_SCHEDULE, actor=ACTOR)
    utility = company.utilities.named(_MILL.utility)
    utility.refresh_from_db()
    rates = {"rider_a_rate": "75", "rider_d_rate": "-0.15"}
    insist(
        publish_prices(
            [NewPrice(utility, s, start, Decimal(r)) for s, r in rates.items()], actor=ACTOR
        )
    )


def _sign(account: Account, stamp: dict[str, Any]) -> tuple[Contract, Meter]:
    start = account.start_date
    new = agreements.NewContract(account, start, add_months(start, 36), _RIGHTS)
    contract, _ = agreements.sign_contract(new, **stamp)
    steps = {"demand.1": [Decimal("0.36"), Decimal("0.375"), Decimal("0.39")]}
    agreements.agree_prices(contract, steps, first_year=1, reason="A three-year term", **stamp)
    meter = NewMeter(number=f"K{account.number}", dials=8, unit=Unit.M3, start_read=Decimal(0))
    set_meter(account, meter, day=start, actor=ACTOR)
    kiln = Meter.objects.get(number=meter.number)
    phasing = Phasing(start, add_months(start, 9), kiln.pk, Decimal(6_000))
    kind = ContractTransition.Kind.COMMISSIONING
    transitions.begin_transition(contract, kind, phasing, reason="A new lime kiln", **stamp)
    return contract, kiln


def _interrupt(contract: Contract, day: date) -> None:
    starts = contract.account.utility.calendar.at(day, time(14))
    notice = interruptions.NewInterruption(
        starts, starts + timedelta(days=2), "Work on a compressor"
    )
    interruptions.interrupt(contract, notice, **_at(contract.account, day))


def _record_month(contract: Contract, start: date, end: date) -> int:
    """Returns the month's volume. The busy days are its twentieth and twenty-first."""
    account, stamp = contract.account, _at(contract.account, end)
    busy = start + timedelta(days=19)
    days.authorize_overrun(
        contract,
        Decimal(50),
        start_date=busy,
        last_day=busy + timedelta(days=1),
        reason="A large order",
        **stamp,
    )
    entries, total = [], 0
    for number in range((end - start).days):
        day, is_busy = start + timedelta(days=number), number in (19, 20)
        volume = (31_500 if is_busy else 21_000) + day.toordinal() * 1_373 % 5_000
        total += volume
        entries += [
            days.NewDay(account, ContractDay.Kind.VOLUME, day, Decimal(volume), Unit.M3),
            days.NewDay(
                account, ContractDay.Kind.WITHDRAWAL, day, Decimal(240 if is_busy else 120), Unit.GJ
            ),
        ]
    insist(days.record_days(entries, **stamp)[0])
    costs = {"dawn_c1": Decimal("3120.00"), "dawn_fuel": Decimal("284.55")}
    days.pass_through(contract, costs, day=start, reference=f"Example {start:%Y-%m}", **stamp)
    return total


STORIES = (mill,)
