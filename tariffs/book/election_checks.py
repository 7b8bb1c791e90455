"""Checks on what reserved changes, an expansion rate and supply elections name in a book."""

from collections.abc import Iterator

from tariffs.book import raw
from tariffs.book.mistakes import Mistake, Place, suggestion
from tariffs.book.references import NUMERIC, References


def check_elections(book: raw.Table, references: References) -> Iterator[Mistake]:
    for code in raw.table(book, "reserved"):
        place: Place = ("reserved", code)
        reserved = raw.table(book["reserved"], code)
        yield from _check_schedule(book, place, code)
        yield from _check_schedule(book, (*place, "next_schedule"), reserved.get("next_schedule"))
        for name in raw.table(reserved, "inputs"):
            yield from references.input((*place, "inputs"), name, ("choice", "flag", *NUMERIC))
        for name in raw.words(reserved, "exemptions"):
            yield from references.input((*place, "exemptions"), name, NUMERIC)
        for name, value in raw.table(reserved, "next_occupant").items():
            yield from references.condition((*place, "next_occupant"), name, value)
    for place, rate in raw.tables(book, "expansion_rate", ()):
        yield from _check_schedule(book, (*place, "schedule"), rate.get("schedule"))
        location = rate.get("location_input")
        yield from references.input((*place, "location_input"), location, ("choice",))
        if len(_services(book, rate.get("schedule"), rate.get("successor"))) > 1:
            yield Mistake((*place, "successor"), "must be for the same service as the schedule")
    for place, terms in raw.tables(book, "supply_elections", ()):
        yield from _check_options(book, place, terms, references)


def _check_options(
    book: raw.Table, place: Place, terms: raw.Table, references: References
) -> Iterator[Mistake]:
    schedules = raw.words(terms, "schedules")
    for code in schedules:
        yield from _check_schedule(book, (*place, "schedules"), code)
    if len(services := _services(book, *schedules)) > 1:
        yield Mistake((*place, "schedules"), "must all be for one service")
    if services & _services(book, terms.get("as_available")):
        advice = 'is billed beside delivery, so give it a service of its own, such as "supply"'
        yield Mistake((*place, "as_available"), advice)
    for key in ("company", "third_party"):
        if isinstance(name := terms.get("input"), str) and key in terms:
            yield from references.condition((*place, key), name, terms[key])


def _check_schedule(book: raw.Table, place: Place, code: object) -> Iterator[Mistake]:
    schedules = raw.table(book, "schedules")
    if isinstance(code, str) and code not in schedules:
        yield Mistake(place, f"no schedule {code!r}{suggestion(code, schedules)}")


def _services(book: raw.Table, *codes: object) -> set[str]:
    return {
        str(version.get("service", "delivery"))
        for place, version in raw.versions(book, "schedules")
        if place[1] in codes
    }
