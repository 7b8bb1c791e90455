"""A book as it stands on one day, laid out by the same planner that prices bills."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from common.numbers import ZERO
from common.periods import Period
from common.units import Unit
from tariffs.book import Book, Charge, CustomerClass, InputType, Schedule, version_on
from tariffs.book.schema import Fee, Rider
from tariffs.book.terms import PaymentTerms
from tariffs.rating.plans import Planner
from tariffs.rating.steps import Step
from tariffs.rules.prices import PriceList

Conditions = Mapping[str, tuple[str | bool, ...]]
"""By choice or flag, the answers for which a charge applies."""


class Variant(NamedTuple):
    """A charge, for one combination of the choices that set its figures."""

    step: Step
    conditions: Conditions


class ListedSchedule(NamedTuple):
    code: str
    schedule: Schedule
    variants: list[Variant]
    """Its own charges, then its riders' and taxes."""
    lapsed_riders: list[str]
    """The titles of those with no rate in force, for want of which it cannot be billed."""


class ListedFee(NamedTuple):
    fee: Fee
    riders: list[Rider]


class Listing(NamedTuple):
    book: Book
    schedules: list[ListedSchedule]
    fees: list[ListedFee]
    payment_terms: PaymentTerms | None
    prices: dict[str, Decimal]
    """Those published for everybody. No account's and no supplier's own is here."""


def browse(book: Book, prices: PriceList, day: date) -> Listing:
    fees = filter(None, (version_on(versions, day) for versions in book.fees.values()))
    return Listing(
        book,
        [_listed(book, code, each, day) for code, each in schedules_on(book, day).items()],
        [ListedFee(fee, _riders_on(book, fee.riders, day)) for fee in fees],
        version_on(book.payment_terms, day),
        published_on(book, prices, day),
    )


def schedules_on(book: Book, day: date) -> dict[str, Schedule]:
    found = {code: version_on(versions, day) for code, versions in book.schedules.items()}
    return {code: schedule for code, schedule in found.items() if schedule}


def _riders_on(book: Book, codes: tuple[str, ...], day: date) -> list[Rider]:
    return [rider for code in codes if (rider := version_on(book.riders[code], day))]


def published_on(book: Book, prices: PriceList, day: date) -> dict[str, Decimal]:
    """A price that was published as its parts is added up."""
    today = Period(day, day + timedelta(days=1))
    found = prices.values(supplier="", billed_on=day, period=today, window=today)
    return added_parts(book, found) | found


def added_parts(book: Book, values: Mapping[str, Any]) -> dict[str, Decimal]:
    """The prices whose every part has a value."""
    return {
        name: spec.rounded(sum((values[part] for part in spec.parts), ZERO))
        for name, spec in book.inputs.items()
        if spec.parts and all(part in values for part in spec.parts)
    }


def options_of(book: Book, name: str) -> tuple[str | bool, ...]:
    """The answers to a choice or a flag. Any other input has none."""
    if name == "class":
        return tuple(CustomerClass)
    if name == "season":
        return tuple(book.seasons)
    spec = book.inputs[name]
    return (True, False) if spec.type is InputType.FLAG else spec.options


def _listed(book: Book, code: str, schedule: Schedule, day: date) -> ListedSchedule:
    variants = [
        variant
        for version in (schedule, *_riders_on(book, schedule.riders, day))
        for charge in version.charges
        for variant in _variants(book, version, charge, schedule.unit, {})
    ]
    riders = (book.riders[rider] for rider in schedule.riders)
    lapsed = [versions[-1].title for versions in riders if not version_on(versions, day)]
    return ListedSchedule(code, schedule, variants, lapsed)


def _variants(
    book: Book, version: Rider, charge: Charge, unit: Unit, chosen: Mapping[str, str | bool]
) -> Iterator[Variant]:
    when = {n: each if isinstance(each, tuple) else (each,) for n, each in charge.when.items()}
    alone = version.model_copy(update={"charges": (charge.model_copy(update={"when": {}}),)})
    plan = Planner(book, chosen).plan([alone], unit)
    for name in (*plan.needs, *(["season"] if plan.is_seasonal else [])):
        if name not in chosen and (options := when.get(name) or options_of(book, name)):
            for option in options:
                yield from _variants(book, version, charge, unit, {**chosen, name: option})
            return
    yield Variant(plan.steps[0], when | {name: (option,) for name, option in chosen.items()})
