"""The published figures that a settlement needs. One that is missing is named, never guessed."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from common.numbers import EXACT, ONE, ZERO, grouped, plain, round_to
from common.periods import Period, month_of
from common.refusals import Refusal
from common.units import Unit, convert
from supply.rules.dates import last_day
from supply.rules.heat import is_fuel_gas
from supply.rules.transportation.agreements import filed_rates
from tariffs.book import Book
from tariffs.book.transportation import Transportation, priced_per
from tariffs.rating.measures import converted_by_heat
from tariffs.rules.prices import PriceList, PublishedPrice

_RATE_PLACES = 12


@dataclass(frozen=True)
class Price:
    """For one of the schedule's units, with how it was reached."""

    rate: Decimal
    working: str


class Published:
    def __init__(self, book: Book, prices: Iterable[PublishedPrice]) -> None:
        self._book = book
        self._prices = [each for each in prices if not each.supplier]
        self._list = PriceList(book, self._prices)

    def on(self, name: str, day: date) -> Decimal:
        period = Period(day, day + timedelta(days=1))
        values = self._list.values(supplier="", billed_on=day, period=period, window=period)
        spec = self._book.inputs[name]
        if name in values:
            return values[name]
        if spec.parts and all(part in values for part in spec.parts):
            return spec.accept(sum((values[part] for part in spec.parts), ZERO), name)
        raise Refusal(f"No price for {name} ({spec.label}) on {day}.")

    def shortfall(self, terms: Transportation, month: date) -> Price:
        day, code = last_day(month_of(month)), terms.balancing.shortfall_charge
        rates = filed_rates(self._book, terms.schedule, day)
        if (block := rates.get(f"{code}.1") or rates.get(code)) is None:
            raise Refusal(f"Schedule {terms.schedule} has no fixed rate for {code} on {day}.")
        gas = self.on(terms.balancing.gas_cost_input, day)
        working = f"first block rate ${plain(block.rate)} + gas cost ${plain(gas)}"
        return Price(block.rate + gas, working)

    def index(self, terms: Transportation, unit: Unit, month: date) -> Price:
        """It is one month's value, so an earlier month's never stands in."""
        names, period = terms.balancing.index_inputs, month_of(month)
        found = [
            each
            for each in self._prices
            if each.series in names and period.start <= each.effective_date < period.end
        ]
        if not found:
            raise Refusal(f"No index for {month:%B %Y}: publish {' or '.join(names)}, dated in it.")
        if len(found) > 1:
            raise Refusal(
                f"{month:%B %Y} has {len(found)} values of the index. Withdraw all but one."
            )
        value, per = found[0].value, priced_per(self._book.inputs[found[0].series].unit)
        working = f"index of ${plain(value)} per {per.label}"
        if per.is_volume == unit.is_volume:
            rate = convert(value, unit, per)
        else:
            heat, heat_unit = self._heat(terms.balancing.heat_input, last_day(period))
            rate = EXACT.divide(*converted_by_heat(value, unit, per, heat, heat_unit))
            working += f" at {grouped(heat)} {heat_unit}"
        return Price(round_to(rate, _RATE_PLACES), working)

    def in_unit(
        self, terms: Transportation, quantity: Decimal, source: Unit, target: Unit, day: date
    ) -> Decimal:
        """Between energy and volume, at the heat content that is published for the day."""
        if source.is_volume == target.is_volume:
            return convert(quantity, source, target)
        heat, heat_unit = self._heat(terms.balancing.heat_input, day)
        return EXACT.divide(*converted_by_heat(quantity, source, target, heat, heat_unit))

    def _heat(self, name: str, day: date) -> tuple[Decimal, str]:
        heat, unit = self.on(name, day), self._book.inputs[name].unit
        if not is_fuel_gas(EXACT.divide(*converted_by_heat(ONE, Unit.CF, Unit.BTU, heat, unit))):
            raise Refusal(f"{name} is {plain(heat)} on {day}, which no gas has in {unit}.")
        return heat, unit
