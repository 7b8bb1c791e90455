"""Checks that span a book: dates, seasons, and what one part says of another."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from common.refusals import Refusal
from common.units import parse_unit, ratio
from tariffs.book import raw
from tariffs.book.charge_checks import check_charge
from tariffs.book.contracts import check_contracts
from tariffs.book.election_checks import check_elections
from tariffs.book.mistakes import Mistake, Place, suggestion
from tariffs.book.references import References
from tariffs.book.supplier_assignment import check_supplier_assignment
from tariffs.book.transportation import check_transportation
from tariffs.book.uncollectibles import check_uncollectible_expense

_Charges = list[tuple[Place, raw.Table]]

_CODED_SECTIONS = ("schedules", "riders", "fees")
_DEMAND_INPUTS = {
    "input": "demand",
    "base_use_input": "quantity",
    "heat_factor_input": "quantity",
    "design_day_input": "factor",
}


def find_inconsistencies(book: raw.Table) -> Iterator[Mistake]:
    references = References(book)
    yield from references.declarations()
    yield from _check_seasons(raw.table(book, "seasons"))
    for section in book:
        yield from _check_dates(list(raw.tables(book, section, ())))
    for section in _CODED_SECTIONS:
        for code in raw.table(book, section):
            yield from _check_dates(list(raw.tables(book[section], code, (section,))))
        for place, version in raw.versions(book, section):
            for charge_place, charge in raw.tables(version, "charges", place):
                yield from check_charge(charge_place, charge, references)
            yield from _check_riders(book, place, version)
    for place, schedule in raw.versions(book, "schedules"):
        yield from _check_schedule(place, schedule, references)
        charges = _charges_on_a_bill(book, place, schedule)
        yield from _check_lines(place, schedule, charges)
        yield from _check_named_lines(book, charges)
    yield from _check_riders_apply(book)
    yield from check_contracts(book, references)
    yield from check_elections(book, references)
    yield from check_transportation(book, references)
    yield from check_supplier_assignment(book, references)
    yield from check_uncollectible_expense(book, references)


def _check_seasons(seasons: raw.Table) -> Iterator[Mistake]:
    listed = [month for each in seasons.values() if isinstance(each, list) for month in each]
    for month in range(1, 13) if seasons else ():
        if (count := listed.count(month)) != 1:
            yield Mistake(("seasons",), f"month {month} is in {count} seasons, not in one")


def _check_dates(versions: list[tuple[Place, raw.Table]]) -> Iterator[Mistake]:
    dated = [each for each in versions if type(each[1].get("effective")) is date]
    seen = set()
    for place, version in dated:
        if (key := (version["effective"], str(version.get("revision", 1)))) in seen:
            yield Mistake(place, "overlaps another version that has the same effective date")
        seen.add(key)
        if type(version.get("until")) is date and version["until"] < version["effective"]:
            yield Mistake((*place, "until"), f"{version['until']} is before the effective date")
    for (place, version), (_, following) in pairwise(
        sorted(dated, key=lambda each: each[1]["effective"])
    ):
        until = version.get("until")
        if type(until) is date and version["effective"] < following["effective"] <= until:
            yield Mistake(
                (*place, "until"),
                f"{until} overlaps the version effective {following['effective']}",
            )


def _check_riders(book: raw.Table, place: Place, version: raw.Table) -> Iterator[Mistake]:
    riders = raw.table(book, "riders")
    for code, count in Counter(raw.words(version, "riders")).items():
        if code not in riders:
            yield Mistake((*place, "riders"), f"no rider {code!r}{suggestion(code, riders)}")
        elif count > 1:
            yield Mistake((*place, "riders"), f"{code!r} is listed twice")
        elif place[0] == "fees":
            charges = (charge for _, charge in _rider_charges(book, code))
            if not all(map(_is_plain_tax, charges)):
                yield Mistake((*place, "riders"), f"{code!r} is not a plain percentage tax")


def _is_plain_tax(charge: raw.Table) -> bool:
    """A fee is priced with no inputs, so its tax can depend on none."""
    return isinstance(charge.get("percent"), int | Decimal) and "when" not in charge


def _check_riders_apply(book: raw.Table) -> Iterator[Mistake]:
    versions = (*raw.versions(book, "schedules"), *raw.versions(book, "fees"))
    listed = {code for _, version in versions for code in raw.words(version, "riders")}
    for code in raw.table(book, "riders"):
        if code not in listed:
            yield Mistake(("riders", code), "would never be billed: no schedule or fee lists it")


def _check_schedule(place: Place, schedule: raw.Table, references: References) -> Iterator[Mistake]:
    yield from references.heat_content((*place, "heat_content"), schedule.get("heat_content"))
    for name in raw.table(schedule, "floors"):
        yield from references.input((*place, "floors", name), name, ("demand", "quantity"))
    demand = raw.table(schedule, "demand")
    if demand and str(schedule.get("unit")).lower() != "ccf":
        yield Mistake((*place, "demand"), "demand is worked out only for a schedule in Ccf")
    for key, kind in _DEMAND_INPUTS.items():
        yield from references.input((*place, "demand", key), demand.get(key), (kind,))


def _charges_on_a_bill(book: raw.Table, place: Place, schedule: raw.Table) -> _Charges:
    """A schedule's and its riders', in the order in which they are worked out."""
    charges = list(raw.tables(schedule, "charges", place))
    for code in dict.fromkeys(raw.words(schedule, "riders")):
        charges += _rider_charges(book, code)
    return sorted(charges, key=lambda each: _stage(each[1]))


def _stage(charge: raw.Table) -> int:
    """Rates, then minimums, then taxes."""
    if "minimum" in charge or "minimum_of" in charge:
        return 1
    return 2 if "percent" in charge or "fraction" in charge else 0


def _check_lines(place: Place, schedule: raw.Table, charges: _Charges) -> Iterator[Mistake]:
    owners: dict[str, Place] = {}
    for charge_place, charge in charges:
        owner = owners.setdefault(str(charge.get("code", charge_place)), charge_place)
        another_version = owner[:2] == charge_place[:2] and owner[2] != charge_place[2]
        if owner != charge_place and not another_version:
            yield Mistake((*charge_place, "code"), f"is used twice on a bill under {place[1]}")
        if "unit" in charge and (fault := _unit_fault(schedule.get("unit"), charge["unit"])):
            yield Mistake((*charge_place, "unit"), f"does not suit schedule {place[1]}. {fault}")


def _check_named_lines(book: raw.Table, charges: _Charges) -> Iterator[Mistake]:
    codes = [str(charge.get("code")) for _, charge in charges]
    everywhere = [
        str(charge.get("code"))
        for section in _CODED_SECTIONS
        for where, version in raw.versions(book, section)
        for _, charge in raw.tables(version, "charges", where)
    ]
    for position, (place, charge) in enumerate(charges):
        # A rider may name lines of the other schedules, and the fees, that it serves.
        known = codes if place[0] == "schedules" else [*everywhere, *raw.table(book, "fees")]
        for key in ("on", "minimum_of"):
            for code in raw.words(charge, key):
                if code not in known:
                    yield Mistake((*place, key), f"no charge {code!r}{suggestion(code, known)}")
                elif code in codes and codes.index(code) >= position:
                    yield Mistake((*place, key), f"{code!r} is not worked out before this charge")


def _rider_charges(book: raw.Table, code: str) -> Iterator[tuple[Place, raw.Table]]:
    for place, rider in raw.tables(raw.table(book, "riders"), code, ("riders",)):
        yield from raw.tables(rider, "charges", place)


def _unit_fault(schedule_unit: object, charge_unit: object) -> str:
    try:
        units = parse_unit(schedule_unit), parse_unit(charge_unit)
    except Refusal:
        return ""
    try:
        ratio(*units)
    except Refusal as refusal:
        return str(refusal)
    return ""
