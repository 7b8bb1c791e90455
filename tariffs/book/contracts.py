"""The part of a book that governs service contracts for a daily demand."""

from collections.abc import Iterator

from pydantic import StrictBool

from tariffs.book import raw
from tariffs.book.mistakes import Mistake, Place
from tariffs.book.references import References
from tariffs.book.versions import Code, Count, NonNegative, Part, Positive, Text, Version


class Offer(Part):
    """Something that is open only to accounts with certain choices."""

    when: dict[str, StrictBool | str | tuple[str, ...]] = {}


class Storage(Offer):
    entitlement_input: Code
    withdrawn_input: Code
    """Takes what is withdrawn within the entitlement."""
    overrun_input: Code


class PassThrough(Offer):
    title: Text
    inputs: tuple[Code, ...]
    """Each takes amounts of money that the operator enters."""


class OptionalRider(Offer):
    flag: Code
    price: Code


class Transition(Part):
    schedule: Code
    most_months: Positive
    charged_once: tuple[Code, ...] = ()
    """Charges that the contract's own schedule makes already."""


class Contracts(Version):
    schedule: Code
    demand_input: Code
    least_daily: NonNegative
    """Firm and interruptible demand together, at one location."""
    multi_year: Positive
    """Prices agreed for this many years or more may be above the filed rates."""
    notice_hours: Count
    overrun_schedule: Code
    """The book may lack it until there is overrun to bill."""
    storage: Storage | None = None
    pass_through: PassThrough | None = None
    transition: Transition | None = None
    riders: tuple[OptionalRider, ...] = ()


_INPUT_TYPES = {
    "demand_input": "demand",
    "entitlement_input": "demand",
    "withdrawn_input": "quantity",
    "overrun_input": "quantity",
    "flag": "flag",
    "price": "price",
}


def check_contracts(book: raw.Table, references: References) -> Iterator[Mistake]:
    for place, terms in raw.tables(book, "contracts", ()):
        keys = ("storage", "pass_through", "transition")
        parts = [((*place, key), raw.table(terms, key)) for key in keys]
        for where, part in [(place, terms), *parts, *raw.tables(terms, "riders", place)]:
            yield from _check_names(where, part, references)
        if "schedule" in terms and terms["schedule"] == terms.get("overrun_schedule"):
            yield Mistake((*place, "overrun_schedule"), "must be another schedule")


def _check_names(place: Place, part: raw.Table, references: References) -> Iterator[Mistake]:
    yield from references.code((*place, "schedule"), "schedules", part.get("schedule"))
    for key, kind in _INPUT_TYPES.items():
        yield from references.input((*place, key), part.get(key), (kind,))
    for name in raw.words(part, "inputs"):
        yield from references.input((*place, "inputs"), name, ("quantity",))
    for name, wanted in raw.table(part, "when").items():
        yield from references.condition((*place, "when", name), name, wanted)
