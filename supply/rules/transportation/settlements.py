"""Pricing a month's balance, and sharing it among those who were balanced together."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from common.money import NO_MONEY, format_money, round_money
from common.numbers import EXACT, QUANTITY_PLACES, ZERO, grouped, plain
from common.periods import add_months, month_of
from common.refusals import Refusal, refuse_if_any
from common.shares import apportion
from common.units import Unit
from supply.rules.dates import last_day
from supply.rules.transportation.balancing import Balance, Member, Month, balance
from supply.rules.transportation.prices import Price, Published
from tariffs.book import Book, Category
from tariffs.book.transportation import Band, Transportation
from tariffs.rating import Line, Tariff
from tariffs.rating.plans import required_version


class Item(StrEnum):
    SHORTFALL = "shortfall"
    SURPLUS = "surplus"


@dataclass(frozen=True)
class Facts:
    """All that a settlement depends on beside its book. It is stored, to be recomputed."""

    month: Month
    shortfall_price: Price | None
    indexes: dict[date, Price]

    def dump(self) -> Any:
        return _adapter().dump_python(self, mode="json")

    @staticmethod
    def load(stored: Any) -> "Facts":
        return _adapter().validate_python(stored)


@cache
def _adapter() -> TypeAdapter[Facts]:
    return TypeAdapter(Facts)


class Taxed(NamedTuple):
    line: Line
    taxes: Sequence[Line] = ()

    @property
    def tax(self) -> Decimal:
        return sum((each.amount for each in self.taxes), NO_MONEY)


class Share(NamedTuple):
    member: Member
    lines: list[Taxed]
    closing: Decimal
    is_held: bool
    has_excess: bool

    def figures(self) -> dict[str, Any]:
        """As a settlement keeps them."""
        return {
            **{name: getattr(self.member, name) for name in ("delivered", "net", "consumed")},
            "opening": self.member.opening,
            "closing": self.closing,
            "is_held": self.is_held,
            "has_excess": self.has_excess,
            "total": sum((each.line.amount + each.tax for each in self.lines), NO_MONEY),
        }


def terms_on(book: Book, day: date) -> Transportation:
    return required_version(book, "terms for transportation", book.transportation, day)


def terms_for_month(book: Book, month: date) -> Transportation:
    return terms_on(book, last_day(month_of(month)))


def unit_of(book: Book, terms: Transportation) -> Unit:
    return book.nearest_schedule(terms.schedule, terms.effective).unit


def with_prices(book: Book, month: Month, published: Published) -> Facts:
    """Only the prices that this month needs are asked for."""
    terms = terms_for_month(book, month.start)
    found, shortfall, indexes = balance(terms.balancing, month), None, {}
    reasons: list[str] = []
    try:
        shortfall = published.shortfall(terms, month.start) if found.shortfalls else None
    except Refusal as refusal:
        reasons += refusal.reasons
    for made in sorted({_made_in(month, each.is_last_months) for each in found.surpluses}):
        try:
            indexes[made] = published.index(terms, unit_of(book, terms), made)
        except Refusal as refusal:
            reasons += refusal.reasons
    refuse_if_any(reasons)
    return Facts(month, shortfall, indexes)


def settle(tariff: Tariff, facts: Facts) -> list[Share]:
    month, members = facts.month, facts.month.members
    terms = terms_for_month(tariff.book, month.start)
    found = balance(terms.balancing, month)
    pricing = _Pricing(terms, unit_of(tariff.book, terms), facts, found)
    used, held = [each.consumed for each in members], [each.held for each in members]
    weights = used if any(used) else [each.net + abs(each.opening) for each in members]
    shared = [
        *(_split(line, held) for line in pricing.bought(is_last_months=True)),
        *(_split(line, weights) for line in pricing.bought(is_last_months=False)),
        *(_split(line, weights) for line in pricing.charged()),
    ]
    closings = apportion(found.closing, weights, QUANTITY_PLACES)
    day, fee = last_day(month_of(month.start)), terms.balancing.shortfall_fee
    return [
        Share(
            member,
            [taxed(tariff, fee, line, day) for line in lines if line.quantity or line.amount],
            closing,
            found.is_held and closing > 0,
            found.has_excess,
        )
        for member, closing, *lines in zip(members, closings, *shared, strict=True)
    ]


def taxed(tariff: Tariff, fee: str, line: Line, day: date) -> Taxed:
    """A charge bears the taxes of the book's fee. A purchase bears none."""
    if line.amount <= 0:
        return Taxed(line)
    return Taxed(line, tariff.rate_fee(fee, day, cost=line.amount).lines[1:])


class _Pricing(NamedTuple):
    """The group's lines: one for each rate, whatever the number of days."""

    terms: Transportation
    unit: Unit
    facts: Facts
    found: Balance

    def charged(self) -> Iterator[Line]:
        if (usual := self.facts.shortfall_price) is None:
            return
        by_rate: dict[Decimal, Decimal] = defaultdict(Decimal)
        for each in self.found.shortfalls:
            by_rate[max(usual.rate, each.penalty)] += each.quantity
        for rate, quantity in sorted(by_rate.items()):
            which = "The pipeline's penalty, being above the" if rate > usual.rate else "The"
            words = f"Imbalance for {self.facts.month.start:%B %Y}, shortfall"
            yield self._line(Item.SHORTFALL, words, quantity, rate, f"{which} {usual.working}")

    def bought(self, *, is_last_months: bool) -> Iterator[Line]:
        made, bands = _made_in(self.facts.month, is_last_months), self.terms.balancing.bands
        slices = [each for each in self.found.surpluses if each.is_last_months == is_last_months]
        for band, above in zip(bands, [*bands[1:], None], strict=True):
            if quantity := sum((each.quantity for each in slices if each.band == band), ZERO):
                index = self.facts.indexes[made]
                words = f"Imbalance for {made:%B %Y}, surplus {_reach(band, above)} bought"
                note = f"{plain(band.of_index)} × the {index.working}"
                note += ". It was not worked off in the next month" if is_last_months else ""
                yield self._line(Item.SURPLUS, words, quantity, -band.of_index * index.rate, note)

    def _line(self, item: Item, words: str, quantity: Decimal, rate: Decimal, note: str) -> Line:
        amount = round_money(EXACT.multiply(quantity, rate))
        unit, source = self.unit.label, self.terms.source
        return Line(item.value, words, quantity, unit, rate, amount, source, Category.GAS, note)


def _split(line: Line, weights: Sequence[Decimal]) -> list[Line]:
    if len(weights) == 1:
        return [line]
    whole = f"{grouped(line.quantity)} {line.unit} and {format_money(line.amount)}"
    note = f"{line.note}. A share of the group's {whole}"
    quantities = apportion(line.quantity, weights, QUANTITY_PLACES)
    return [
        line._replace(quantity=quantity, amount=amount, note=note)
        for quantity, amount in zip(quantities, apportion(line.amount, weights, 2), strict=True)
    ]


def _made_in(month: Month, is_last_months: bool) -> date:
    return add_months(month.start, -1) if is_last_months else month.start


def _reach(band: Band, above: Band | None) -> str:
    return (
        f"of {plain(band.over)} to {plain(above.over)}%" if above else f"over {plain(band.over)}%"
    )
