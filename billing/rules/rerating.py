"""An issued bill priced again by the engine, with some of its quantities changed."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from billing.rules.parts import Part
from common.numbers import QUANTITY_PLACES, ZERO, round_to
from common.periods import Period
from common.units import Unit
from tariffs.book import InputType
from tariffs.rating import Line, Service, Share, Tariff

_GAS = "usage"
_QUANTITIES = (InputType.DEMAND, InputType.QUANTITY)


class Determinant(NamedTuple):
    """What a schedule charges on besides the metered gas: a demand, or a quantity."""

    schedule: str
    name: str
    """An input, or `usage` for the gas that was moved to the schedule."""


Lines = list[tuple[str, Line]]
"""Each with its schedule."""


class Billed(NamedTuple):
    """What a bill stored."""

    period: Period
    usage: Decimal
    unit: Unit
    total: Decimal
    tariff: Tariff
    priced_on: date
    parts: Sequence[Part]

    @property
    def titles(self) -> dict[str, str]:
        return {part.schedule: part.title for part in self.parts}

    def versions(self) -> frozenset[str]:
        facts = (self.tariff, self.period, self.usage, self.unit, self.priced_on)
        return frozenset().union(*(part.rate(*facts).versions for part in self.parts))

    def determinants(self) -> dict[Determinant, Decimal]:
        """Over the whole period. A demand that changed within it is averaged by days."""
        declared = self.tariff.book.inputs
        days: dict[str, int] = defaultdict(int)
        for part in self.parts:
            days[part.schedule] += part.window.days
        found: dict[Determinant, Decimal] = defaultdict(Decimal)
        for part in self.parts:
            share = part.share or Share()
            if part.is_portion:
                found[Determinant(part.schedule, _GAS)] += part.usage or ZERO
            for name, value in part.inputs.items():
                if name in declared and declared[name].type in _QUANTITIES:
                    figure = Decimal(value) - share.relief.get(name, ZERO)
                    if name not in share.own:
                        figure = figure * part.window.days / days[part.schedule]
                    found[Determinant(part.schedule, name)] += figure
        return {key: round_to(figure, QUANTITY_PLACES) for key, figure in found.items()}

    def lines_for(
        self, days: int, usage: Decimal, changed: Mapping[Determinant, Decimal] | None = None
    ) -> Lines:
        """At this bill's own rates, published prices and choices."""
        lines = []
        for part, gas in zip(self.parts, self._share_out(usage, changed or {}), strict=True):
            figures = {
                key.name: figure
                for key, figure in (changed or {}).items()
                if key.schedule == part.schedule and key.name != _GAS
            }
            share = part.share and part.share._replace(
                own=part.share.own.difference(figures),
                relief={name: v for name, v in part.share.relief.items() if name not in figures},
            )
            service = Service(
                *(part.schedule, self.period, gas, self.unit, {**part.inputs, **figures}),
                *(self.priced_on, part.negotiated, part.window, share),
            )
            lines += [(part.schedule, line) for line in self.tariff.rate_stretched(service, days)]
        return lines

    def _share_out(
        self, usage: Decimal, changed: Mapping[Determinant, Decimal]
    ) -> Iterator[Decimal]:
        """Gas that was moved to another schedule keeps its share, unless its figure is given."""
        moved, before = {}, self.determinants()
        for index, part in enumerate(self.parts):
            if part.is_portion:
                key = Determinant(part.schedule, _GAS)
                new, old = (changed[key], before[key]) if key in changed else (usage, self.usage)
                moved[index] = round_to((part.usage or ZERO) * new / old, QUANTITY_PLACES)
        rest = max(usage - sum(moved.values()), ZERO)
        for index, part in enumerate(self.parts):
            yield moved.get(index, usage if part.usage is None else rest)
