"""What an account is expected to use, as its history grows bill by bill."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from accounts.rules.estimation import Usage, UsageModel, fit
from accounts.rules.read_checks import Finding, check_usage, is_plausible_rollover
from billing.rules.facts import Facts
from billing.rules.readings import Register
from common.numbers import ZERO
from common.periods import Period
from common.refusals import Refusal
from common.units import Unit, convert, parse_unit
from tariffs.book import InputType

_PERIODS_THAT_MATTER = 26


class Expectations:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self.whole_history = list(facts.history)

    @property
    def history(self) -> list[Usage]:
        return self.whole_history[-_PERIODS_THAT_MATTER:]

    def add(self, usage: Usage) -> None:
        self.whole_history.append(usage)

    def forget_from(self, day: date) -> None:
        self.whole_history = [usage for usage in self.whole_history if usage.end <= day]

    def model(self) -> UsageModel | None:
        facts = self._facts
        return fit(
            self.history, facts.climate, prior=self._prior(), residential=facts.is_residential
        )

    def check(self, ccf: Decimal, period: Period) -> Finding | None:
        facts = self._facts
        return check_usage(
            ccf,
            period,
            self.history,
            facts.climate,
            residential=facts.is_residential,
            prior=self._entered_model(),
            stated_daily_ccf=self._stated_daily_ccf(period),
        )

    def allows_rollover(self, register: Register, turned: Decimal, period: Period) -> bool:
        facts = self._facts
        return is_plausible_rollover(
            register.ccf(turned),
            period,
            self.history,
            facts.climate,
            register_ccf=register.ccf(Decimal(10**register.dials)),
            residential=facts.is_residential,
            prior=self._entered_model(),
            stated_daily_ccf=self._stated_daily_ccf(period),
        )

    def _stated_daily_ccf(self, period: Period) -> Decimal:
        """The greatest demand in the account's terms, such as a contract demand."""
        declared = self._facts.rates.tariff.book.inputs
        greatest = ZERO
        for span in self._facts.spans:
            for name, value in span.inputs.items():
                spec = declared.get(name)
                is_demand = spec is not None and spec.type is InputType.DEMAND
                if is_demand and period.overlap(span.start_date, span.end_date):
                    with suppress(Refusal):  # Not a volume, so not a measure of the meter's flow.
                        ccf = convert(Decimal(value), parse_unit(declared[name].unit), Unit.CCF)
                        greatest = max(greatest, ccf)
        return greatest

    def _prior(self) -> UsageModel | None:
        facts = self._facts
        if (entered := self._entered_model()) or not facts.earlier_occupant:
            return entered
        theirs = fit(facts.earlier_occupant, facts.climate, prior=None, residential=False)
        if theirs is None:
            return None
        figures = (theirs.base_load, theirs.heat_factor, theirs.balance_temperature)
        return UsageModel(*figures, basis="the last occupant's use")

    def _entered_model(self) -> UsageModel | None:
        """The base use and heat factor that a demand schedule asks for at the start."""
        book = self._facts.rates.tariff.book
        for span in reversed(self._facts.spans):
            if not span.inputs or span.schedule not in book.schedules:
                continue
            schedule = book.nearest_schedule(span.schedule, span.start_date)
            if rule := schedule.demand:
                names = (rule.base_use_input, rule.heat_factor_input)
                if all(name in span.inputs for name in names):
                    base_load, heat_factor = (Decimal(span.inputs[name]) for name in names)
                    return UsageModel(base_load, heat_factor, rule.degree_day_base)
        return None
