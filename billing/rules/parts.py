"""One schedule's part in a bill, with all that is needed to price it again."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from common.numbers import plain
from common.periods import Period
from common.units import Unit
from tariffs.book import Book
from tariffs.rating import Inputs, Rating, Service, Share, Tariff, dump_inputs, parse_inputs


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
    usage: Decimal | None = None
    """The schedule's share of the bill's gas, where several share it."""
    share: Share | None = None

    @property
    def is_portion(self) -> bool:
        """Whether its gas was taken out of what the account's own schedule bills."""
        return self.share is not None and "usage" in self.share.own

    def rate(
        self, tariff: Tariff, period: Period, usage: Decimal, unit: Unit, priced_on: date
    ) -> Rating:
        return tariff.rate(
            Service(
                self.schedule,
                period,
                usage if self.usage is None else self.usage,
                unit,
                self.inputs,
                priced_on,
                self.negotiated,
                self.window,
                self.share,
            )
        )

    def dump(self) -> dict[str, Any]:
        stored = self._asdict() | {
            "window": [day.isoformat() for day in self.window],
            "inputs": dump_inputs(self.inputs),
            "negotiated": dump_inputs(self.negotiated),
            "usage": None if self.usage is None else plain(self.usage),
            "share": self.share and _dump_share(self.share),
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
            usage=Decimal(stored["usage"]) if "usage" in stored else None,
            share=_load_share(stored["share"]) if "share" in stored else None,
        )


def _dump_share(share: Share) -> dict[str, Any]:
    relief = dump_inputs(share.relief)
    return {"own": sorted(share.own), "relief": relief, "omitted": sorted(share.omitted)}


def _load_share(stored: dict[str, Any]) -> Share:
    relief = {name: Decimal(value) for name, value in stored["relief"].items()}
    return Share(frozenset(stored["own"]), relief, frozenset(stored["omitted"]))
