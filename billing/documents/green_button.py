"""An account's usage as Green Button “Download My Data”: NAESB ESPI in an Atom feed."""

import re
import uuid
from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time, tzinfo
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from accounts.models import Account
from billing.queries.usage import Metered
from billing.rules.daylight import local_time
from common.numbers import round_to
from common.periods import Period
from common.units import Unit, convert

_ATOM, _ESPI = "http://www.w3.org/2005/Atom", "http://naesb.org/espi"
_RESOURCES = "/espi/1_1/resource"
_NOT_ALLOWED_IN_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")

# ESPI's own codes.
_GAS_SERVICE, _NATURAL_GAS, _EACH_PERIOD_BY_ITSELF, _DELIVERED, _ENERGY = 1, 7, 4, 1, 12
_ESTIMATED, _VALIDATED = 8, 17
_CURRENCIES = {"USD": 840, "CAD": 124, "EUR": 978, "AUD": 36, "GBP": 826}
_MONEY_PLACES = 5

_Fields = Mapping[str, object]


class _Measure(NamedTuple):
    """A reading's value is so many thousandths of `unit`, which is 10 ** `power` of `uom`."""

    unit: Unit
    uom: int
    power: int = -3

    def value_of(self, metered: Metered) -> int:
        return _whole(convert(metered.quantity, metered.unit, self.unit), 3)


_MEASURES = {
    **dict.fromkeys((Unit.CF, Unit.CCF, Unit.MCF), _Measure(Unit.CF, 119)),
    **dict.fromkeys((Unit.BTU, Unit.THERM, Unit.DTH), _Measure(Unit.THERM, 169)),
    **dict.fromkeys((Unit.MJ, Unit.GJ), _Measure(Unit.MJ, 31, power=3)),
    Unit.M3: _Measure(Unit.M3, 42),
}


def green_button(account: Account, history: Sequence[Metered], now: datetime) -> bytes:
    feed = _Feed(account, now)
    readings = f"{feed.point}/MeterReading"
    clocks = local_time(feed.zone, now.year)
    clocks_path = f"LocalTimeParameters/{feed.identifier('clocks')}"
    feed.add(
        feed.point,
        account.premises.address,
        {"UsagePoint": {"ServiceCategory": {"kind": _GAS_SERVICE}}},
        related=[readings, f"{feed.point}/UsageSummary", clocks_path],
    )
    parameters = {
        "dstEndRule": f"{clocks.end_rule:08X}",
        "dstOffset": clocks.saving,
        "dstStartRule": f"{clocks.start_rule:08X}",
        "tzOffset": clocks.offset,
    }
    feed.add(clocks_path, str(feed.zone), {"LocalTimeParameters": parameters})
    for measure in dict.fromkeys(_MEASURES[each.unit] for each in history):
        reading = f"{readings}/{measure.uom}"
        kind = f"ReadingType/{feed.identifier(str(measure.uom))}"
        blocks = f"{reading}/IntervalBlock"
        feed.add(reading, "Natural gas", {"MeterReading": {}}, related=[blocks, kind])
        feed.add(kind, "Natural gas", {"ReadingType": feed.reading_type(measure)})
        for each in history:
            if _MEASURES[each.unit] == measure:
                path = f"{blocks}/{each.period.start:%Y%m%d}"
                feed.add(path, str(each.period), {"IntervalBlock": feed.block(each)})
    for each in history:
        if each.bill:
            path = f"{feed.point}/UsageSummary/{each.period.start:%Y%m%d}"
            feed.add(path, str(each.period), {"UsageSummary": feed.summary(each)})
    indent(feed.root)
    document: bytes = tostring(feed.root, encoding="utf-8", xml_declaration=True)
    return document


class _Feed:
    """Identifiers follow from the account and the period, so a corrected bill keeps its own."""

    def __init__(self, account: Account, now: datetime) -> None:
        utility = account.utility
        self.zone: tzinfo = utility.calendar.zone
        self._namespace = uuid.uuid5(uuid.NAMESPACE_URL, f"{_ESPI}/{utility.code}/{account.number}")
        self._currency = _CURRENCIES.get(utility.currency)
        self._now = now
        self._stamp = f"{now.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
        self.point = f"RetailCustomer/{self._namespace}/UsagePoint/1"
        self.root = Element("feed", xmlns=_ATOM)
        heading = {"id": self._namespace.urn, "title": "Green Button gas usage"}
        _fill(self.root, {**heading, "updated": self._stamp, "author": {"name": utility.name}})
        SubElement(self.root, "link", rel="self", href=f"{_RESOURCES}/Batch/{self.point}")

    def identifier(self, name: str) -> uuid.UUID:
        return uuid.uuid5(self._namespace, name)

    def add(self, path: str, title: str, resource: _Fields, related: Sequence[str] = ()) -> None:
        entry = SubElement(self.root, "entry")
        _fill(entry, {"id": self.identifier(path).urn})
        links = [("self", path), ("up", path.rpartition("/")[0])]
        for relation, target in links + [("related", each) for each in related]:
            SubElement(entry, "link", rel=relation, href=f"{_RESOURCES}/{target}")
        _fill(entry, {"title": title, "published": self._stamp, "updated": self._stamp})
        content = SubElement(entry, "content", type="application/xml")
        _fill(content, resource)
        content[0].set("xmlns", _ESPI)

    def reading_type(self, measure: _Measure) -> _Fields:
        return {
            "accumulationBehaviour": _EACH_PERIOD_BY_ITSELF,
            "commodity": _NATURAL_GAS,
            "currency": self._currency,
            "flowDirection": _DELIVERED,
            # Readers built on earlier versions of ESPI refuse its code for a volume.
            "kind": None if measure.unit.is_volume else _ENERGY,
            "powerOfTenMultiplier": measure.power,
            "uom": measure.uom,
        }

    def block(self, metered: Metered) -> _Fields:
        interval = self._interval(metered.period)
        reading = {
            "cost": _cost(metered),
            "ReadingQuality": {"quality": _quality(metered)},
            "timePeriod": interval,
            "value": _MEASURES[metered.unit].value_of(metered),
        }
        return {"interval": interval, "IntervalReading": reading}

    def summary(self, metered: Metered) -> _Fields:
        measure = _MEASURES[metered.unit]
        return {
            "billingPeriod": self._interval(metered.period),
            "billLastPeriod": _cost(metered),
            "currency": self._currency,
            "overallConsumptionLastPeriod": {
                "powerOfTenMultiplier": measure.power,
                "uom": measure.uom,
                "value": measure.value_of(metered),
            },
            "qualityOfReading": _quality(metered),
            "statusTimeStamp": int(self._now.timestamp()),
            "commodity": _NATURAL_GAS,
        }

    def _interval(self, period: Period) -> _Fields:
        start, end = map(self._midnight, period)
        return {"duration": end - start, "start": start}

    def _midnight(self, day: date) -> int:
        return int(datetime.combine(day, time(), self.zone).timestamp())


def _fill(parent: Element, fields: _Fields) -> None:
    """In the order given, which the schema fixes. None leaves an element out."""
    for name, value in fields.items():
        if isinstance(value, Mapping):
            _fill(SubElement(parent, name), value)
        elif value is not None:
            SubElement(parent, name).text = _NOT_ALLOWED_IN_XML.sub(" ", str(value))


def _cost(metered: Metered) -> int | None:
    return None if metered.charges is None else _whole(metered.charges, _MONEY_PLACES)


def _quality(metered: Metered) -> int:
    return _ESTIMATED if metered.estimated else _VALIDATED


def _whole(figure: Decimal, places: int) -> int:
    return int(round_to(figure, places).scaleb(places))
