"""The part of a book that governs carrying a customer's own gas."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from common.refusals import Refusal
from common.units import Unit, parse_unit
from tariffs.book import raw
from tariffs.book.mistakes import Mistake
from tariffs.book.references import References
from tariffs.book.versions import Code, Count, Day, NonNegative, Part, Positive, Version


class Band(Part):
    over: NonNegative
    """A percentage of consumption. The band runs up to the next one."""
    of_index: NonNegative


class Balancing(Part):
    tolerance_percent: NonNegative
    bands: Annotated[tuple[Band, ...], Field(min_length=1)]
    by_slices: StrictBool = True
    """If not, all the excess is bought at the price of the highest band that it reaches."""
    whole_shortfall: StrictBool = True
    """If not, only the part beyond the tolerance is charged."""
    shortfall_charge: Code
    """The schedule's charge whose first block, with the cost of gas, prices a shortfall."""
    gas_cost_input: Code
    index_inputs: Annotated[tuple[Code, ...], Field(min_length=1)]
    """One for each unit in which the index may be published."""
    heat_input: Code
    ufg_input: Code
    monthly_input: Code
    shortfall_fee: Code
    pipeline_fee: Code
    """The fees, at actual cost, that give those charges their taxes."""
    report_days: Count
    """How long after a month its figures may be missing before staff are alerted."""

    @model_validator(mode="after")
    def _bands_rise_from_the_tolerance(self) -> Self:
        edges = [band.over for band in self.bands]
        if edges[0] != self.tolerance_percent or any(a >= b for a, b in pairwise(edges)):
            raise ValueError("bands must start at tolerance_percent, and rise")
        return self


class Transportation(Version):
    schedule: Code
    returns_to: Code
    yearly_use_over: NonNegative
    """In the schedule's unit, as all volumes here are."""
    term_months: Positive
    renewal_months: Positive
    notice_days: Count
    raises_from: Day
    """Only service that began on or after this day may bear unavoidable supply costs."""
    balancing: Balancing


def priced_per(unit: str) -> Unit:
    """The unit of gas in that of a price, such as `$/Dth`."""
    currency, _, per = unit.partition("/")
    if currency != "$":
        raise Refusal(f"An index is in dollars for a unit of gas, such as $/Dth, not {unit!r}.")
    return parse_unit(per)


def check_transportation(book: raw.Table, references: References) -> Iterator[Mistake]:
    for place, terms in raw.tables(book, "transportation", ()):
        for key in ("schedule", "returns_to"):
            yield from references.code((*place, key), "schedules", terms.get(key))
        place, terms = (*place, "balancing"), raw.table(terms, "balancing")
        for key in ("shortfall_fee", "pipeline_fee"):
            yield from references.code((*place, key), "fees", terms.get(key))
        types = {"gas_cost_input": "price", "ufg_input": "fraction", "monthly_input": "flag"}
        for key, kind in types.items():
            yield from references.input((*place, key), terms.get(key), (kind,))
        yield from references.heat_content((*place, "heat_input"), terms.get("heat_input"))
        for name in raw.words(terms, "index_inputs"):
            yield from references.input((*place, "index_inputs"), name, ("price",))
            if declared := raw.table(raw.table(book, "inputs"), name):
                try:
                    priced_per(str(declared.get("unit", "")))
                except Refusal as refusal:
                    yield Mistake(("inputs", name, "unit"), str(refusal))
