"""Checks on what reserved changes, an expansion rate and supply elections name in a book."""

from collections.abc import Iterator

from tariffs.book import raw
from tariffs.book.mistakes import Mistake, Place
from tariffs.book.references import NUMERIC, References


def check_elections(book: raw.Table, references: References) -> Iterator[Mistake]:
    for code in raw.table(book, "reserved"):
        place: Place = ("reserved", code)
        reserved = raw.table(book["reserved"], code)
        yield from references.code(place, "schedules", code)
        following = reserved.get("next_schedule")
        yield from references.code((*place, "next_schedule"), "schedules", following)
        for name in raw.table(reserved, "inputs"):
            yield from references.input((*place, "inputs"), name, ("choice", "flag", *NUMERIC))
        for name in raw.words(reserved, "exemptions"):
            yield from references.input((*place, "exemptions"), name, NUMERIC)
        for name, value in raw.table(reserved, "next_occupant").items():
            yield from references.condition((*place, "next_occupant"), name, value)
    for place, rate in raw.tables(book, "expansion_rate", ()):
        yield from references.code((*place, "schedule"), "schedules", rate.get("schedule"))
        location = rate.get("location_input")
        yield from references.input((*place, "location_input"), location, ("choice",))
        if len(references.services(rate.get("schedule"), rate.get("successor"))) > 1:
            yield Mistake((*place, "successor"), "must be for the same service as the schedule")
    for place, terms in raw.tables(book, "supply_elections", ()):
        yield from _check_options(place, terms, references)


def _check_options(place: Place, terms: raw.Table, references: References) -> Iterator[Mistake]:
    schedules = raw.words(terms, "schedules")
    for code in schedules:
        yield from references.code((*place, "schedules"), "schedules", code)
    if len(services := references.services(*schedules)) > 1:
        yield Mistake((*place, "schedules"), "must all be for one service")
    if services & references.services(terms.get("as_available")):
        advice = 'is billed beside delivery, so give it a service of its own, such as "supply"'
        yield Mistake((*place, "as_available"), advice)
    for key in ("company", "third_party"):
        if isinstance(name := terms.get("input"), str) and key in terms:
            yield from references.condition((*place, key), name, terms[key])
