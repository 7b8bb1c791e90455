"""One schedule's part in a bill, with all that is needed to price it again."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from common.periods import Period
from common.units import Unit
from tariffs.book import Book
from tariffs.rating import Inputs, Rating, Service, Tariff, dump_inputs, parse_inputs


class Part(NamedTuple):
    schedule: str
    title: str
    window: Period
    regulated: bool
    supplier: str
    inputs: Inputs
    published: tuple[str, ...]
    """The inputs that came from published prices, which a rebill keeps."""
    negotiated: Mapping[str, Decimal]
    demand_rule: str = ""
    demand_explanation: str = ""

    def rate(
        self, tariff: Tariff, period: Period, usage: Decimal, unit: Unit, priced_on: date
    ) -> Rating:
        return tariff.rate(
            Service(
                self.schedule,
                period,
                usage,
                unit,
                self.inputs,
                priced_on,
                self.negotiated,
                self.window,
            )
        )

    def dump(self) -> dict[str, Any]:
        stored = self._asdict() | {
            "window": [day.isoformat() for day in self.window],
            "inputs": dump_inputs(self.inputs),
            "negotiated": dump_inputs(self.negotiated),
        }
        return {name: value for name, value in stored.items() if value or name == "regulated"}

    @classmethod
    def load(cls, stored: dict[str, Any], book: Book) -> "Part":
        return cls(
            schedule=stored["schedule"],
            title=stored["title"],
            window=Period(*map(date.fromisoformat, stored["window"])),
            regulated=stored["regulated"],
            supplier=stored.get("supplier", ""),
            inputs=parse_inputs(book, stored.get("inputs", {})),
            published=tuple(stored.get("published", ())),
            negotiated={code: Decimal(rate) for code, rate in stored.get("negotiated", {}).items()},
            demand_rule=stored.get("demand_rule", ""),
            demand_explanation=stored.get("demand_explanation", ""),
        )
