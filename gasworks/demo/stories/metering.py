"""Reads and meters that are out of the ordinary."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from accounts.operations.meters import NewMeter
from accounts.operations.reads import record_read, record_reads
from accounts.queries import meters_in_place
from accounts.rules.reads import ReadType
from billing.operations import corrections, service
from common.units import Unit
from gasworks.demo.company import ACTOR, MONTHS, Company, insist
from gasworks.demo.kinds import HOME, MGS_SE, SHOP
from gasworks.demo.timeline import Story


def _misreads(company: Company) -> Story:
    lower = company.case("A read lower than the last is held", HOME)
    high = company.case("A read ten times too high is held", HOME)
    still = company.case("A meter that did not move is flagged", HOME)
    yield (day := company.read_day(0))
    for building, change in ((lower, -23), (high, 2600), (still, 0)):
        value = Decimal(building.register + change)
        record_read(company.read(building, day)._replace(value=value), actor=ACTOR)


def rollover(company: Company) -> Story:
    meter = NewMeter(number="G9999", dials=4, unit=Unit.CCF, start_read=Decimal(9500))
    company.case("The register passed its last dial", HOME, meter=meter)
    yield company.today


def estimates(company: Company) -> Story:
    away = company.case("An estimate ran ahead of the meter, and was rebilled", HOME)
    locked = company.case("Estimates in a row", HOME)
    yield company.after_billing(3)
    away.is_read = locked.is_read = False
    yield company.after_billing(2)
    away.is_read, away.size = True, away.size / 20
    yield company.after_billing(1)
    away.size *= 20


def unmetered(company: Company) -> Story:
    details = {"name": "Exampleton Gas Lamps", "meter": None, "unmetered_usage": Decimal(42)}
    company.case("Unmetered, on a fixed estimate", SHOP, **details)
    yield company.today


def exchange(company: Company) -> Story:
    shop = company.case("A meter exchanged in mid-period, for one in cubic feet", SHOP)
    yield (day := company.after_billing(1, days=9))
    removal = company.read(shop, day)._replace(type=ReadType.CHECK)
    new = NewMeter(
        number="X2001", dials=6, unit=Unit.CF, multiplier=Decimal(100), start_read=Decimal(0)
    )
    why = corrections.Why(reason="Routine exchange", actor=ACTOR, today=day)
    corrections.exchange_meter(shop.account, removal, new, why)
    shop.meter, shop.register = meters_in_place(shop.account)[0].meter, 0


def _use_after_moving_out(company: Company) -> Story:
    home = company.case("Use on an inactive meter", HOME)
    yield (day := company.read_day(2))
    final = company.read(home, day)
    reads = {final.meter.number: final.value}
    service.stop_service(home.account, day, reads=reads, actor=ACTOR, today=day)


def demand_meter(company: Company) -> Story:
    kind = replace(MGS_SE, inputs=MGS_SE.inputs | {"demand_meter": True})
    shop = company.case("Demand set by a meter's daily reads", kind)
    shop.is_read = False
    for months_ago in range(MONTHS - 1, -1, -1):
        yield (day := company.read_day(months_ago))
        days = [shop.read_on + timedelta(days=n + 1) for n in range((day - shop.read_on).days)]
        reads = [company.read(shop, each)._replace(type=ReadType.DAILY) for each in days]
        insist(record_reads(reads, actor=ACTOR))


def _new_demand_customer(company: Company) -> Story:
    inputs = {name: value for name, value in MGS_SE.inputs.items() if name != "mdq"}
    kind = replace(MGS_SE, inputs=inputs | {"initial_3mbu": 6, "initial_hudd": "1.5"})
    yield company.read_day(4)
    company.case("A new customer's demand, from Hurdle Rate figures", kind, months=4)


STORIES = (
    _misreads,
    rollover,
    estimates,
    unmetered,
    exchange,
    _use_after_moving_out,
    demand_meter,
    _new_demand_customer,
)
