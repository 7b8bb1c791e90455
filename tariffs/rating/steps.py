"""A charge made ready for one combination of choices, and the lines that it yields."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from common.money import NO_MONEY, format_money, round_money
from common.numbers import ONE, QUANTITY_PLACES, ZERO, grouped, plain, round_to
from tariffs.book import Category
from tariffs.book.charges import Factor
from tariffs.rating.measures import Measures
from tariffs.rating.results import Line, Share

_RATE_PLACES = 12
_TAX = Category.TAX


class Worksheet(NamedTuple):
    """One part of a period as it is being priced."""

    measures: Measures
    values: Mapping[str, Any]
    notes: Mapping[str, str]
    """How an input came by its value, where that is not plain."""
    negotiated: Mapping[str, Decimal]
    lines: list[Line]
    share: Share | None = None

    def total(self, codes: frozenset[str] | None) -> Decimal:
        """Of the named charges, or else of all that are not taxes."""
        if codes is None:
            amounts = [line.amount for line in self.lines if line.category is not _TAX]
        else:
            amounts = [line.amount for line in self.lines if line.code.partition(".")[0] in codes]
        return sum(amounts, NO_MONEY)


@dataclass(frozen=True, slots=True)
class Price:
    """A fixed figure, or the lowest of some inputs; `scale` turns cents and percents to units."""

    fixed: Decimal | None
    names: tuple[str, ...] = ()
    scale: Decimal = ONE

    def on(self, sheet: Worksheet) -> tuple[Decimal, str]:
        if self.fixed is not None:
            return self.fixed, ""
        prices = [sheet.values[name] for name in self.names]
        if len(prices) == 1:
            return prices[0] * self.scale, sheet.notes.get(self.names[0], "")
        return min(prices) * self.scale, f"The lower of {' and '.join(map(plain, prices))}"


class Tier(NamedTuple):
    code: str
    description: str
    up_to: Decimal | None
    price: Price


@dataclass(frozen=True, slots=True)
class RateStep:
    """A rate, flat or in blocks, on usage, on time or on an input."""

    code: str
    source: str
    category: Category
    tiers: tuple[Tier, ...]
    measure: str
    times: str | None
    """The input that multiplies the measure: a demand is so much for each month."""
    unit: str
    unit_ratio: tuple[int, int]
    blocks_per: str
    blocks_times: str | None
    factor: Factor | None
    negotiable: bool

    def apply(self, sheet: Worksheet) -> None:
        quantity = sheet.measures.per[self.measure] * self.unit_ratio[0]
        if self.times:
            quantity = self._times(sheet, self.times, quantity)
        priced = ZERO
        for tier in self.tiers:
            if priced >= quantity:
                break
            reached = quantity
            if tier.up_to is not None:
                reached = min(quantity, tier.up_to * self._block_size(sheet))
            if reached > priced:
                self._add_line(sheet, tier, reached - priced)
                priced = reached

    def _block_size(self, sheet: Worksheet) -> Decimal:
        size = sheet.measures.per[self.blocks_per] * self.unit_ratio[1]
        return size * sheet.values[self.blocks_times] if self.blocks_times else size

    def _times(self, sheet: Worksheet, name: str, measure: Decimal) -> Decimal:
        value: Decimal = sheet.values[name]
        if (share := sheet.share) is None:
            return measure * value
        if name in share.own:
            measure = sheet.measures.per["window"]
        return measure * (value - share.relief.get(name, ZERO))

    def _add_line(self, sheet: Worksheet, tier: Tier, quantity: Decimal) -> None:
        if self.negotiable and tier.code in sheet.negotiated:
            rate, note = sheet.negotiated[tier.code], "Negotiated rate"
        else:
            rate, note = tier.price.on(sheet)
        denominator = sheet.measures.denominator * self.unit_ratio[1]
        if self.factor is None:
            amount = round_money(_divided(quantity * rate, denominator))
        else:
            value, base = sheet.values[self.factor.input], self.factor.base
            amount = round_money(quantity * rate * value / (denominator * base))
            note = _joined(note, f"{plain(rate)} × {plain(value)} ÷ {plain(base)}")
            rate = round_to(rate * value / base, _RATE_PLACES)
        if not amount:
            return
        if self.times:
            note = _joined(note, sheet.notes.get(self.times, ""))
            if sheet.share and (relief := sheet.share.relief.get(self.times)):
                note = _joined(note, f"{grouped(relief)} {self.unit} of the demand is not charged")
        if sheet.measures.proration_note and self._is_monthly:
            note = _joined(note, sheet.measures.proration_note)
        shown = round_to(_divided(quantity, denominator), QUANTITY_PLACES)
        sheet.lines.append(
            Line(
                tier.code,
                tier.description,
                shown,
                self.unit,
                rate,
                amount,
                self.source,
                self.category,
                note,
            )
        )

    @property
    def _is_monthly(self) -> bool:
        return self.measure == "month" or (len(self.tiers) > 1 and self.blocks_per == "month")


@dataclass(frozen=True, slots=True)
class _OnOtherLines:
    code: str
    description: str
    source: str
    category: Category
    on: frozenset[str] | None

    def _add_line(
        self, sheet: Worksheet, quantity: Decimal, unit: str, rate: Decimal, note: str = ""
    ) -> None:
        if amount := round_money(quantity * rate):
            sheet.lines.append(
                Line(
                    self.code,
                    self.description,
                    quantity,
                    unit,
                    rate,
                    amount,
                    self.source,
                    self.category,
                    note,
                )
            )


@dataclass(frozen=True, slots=True)
class TaxStep(_OnOtherLines):
    fraction: Price

    def apply(self, sheet: Worksheet) -> None:
        self._add_line(sheet, sheet.total(self.on), "$", self.fraction.on(sheet)[0])


@dataclass(frozen=True, slots=True)
class MinimumStep(_OnOtherLines):
    """Tops the bill up to a monthly sum, or to the sum of some of its own lines."""

    minimum: Price | frozenset[str]

    def apply(self, sheet: Worksheet) -> None:
        if isinstance(self.minimum, Price):
            monthly = self.minimum.on(sheet)[0] * sheet.measures.per["month"]
            minimum = round_money(monthly / sheet.measures.denominator)
        else:
            minimum = sheet.total(self.minimum)
        if (shortfall := minimum - sheet.total(self.on)) > 0:
            self._add_line(sheet, ONE, "", shortfall, f"Up to {format_money(minimum)}")


Step = RateStep | MinimumStep | TaxStep


def block_label(over: Decimal, up_to: Decimal | None, unit: str) -> str:
    if up_to is None:
        return f"over {grouped(over)} {unit}"
    return f"{'next' if over else 'first'} {grouped(up_to - over)} {unit}"


def _divided(numerator: Decimal, denominator: Decimal) -> Decimal:
    """Most denominators are one, and a division to 200 digits is slow even then."""
    return numerator if denominator == ONE else numerator / denominator


def _joined(first: str, second: str) -> str:
    return f"{first}. {second}" if first and second else first or second
