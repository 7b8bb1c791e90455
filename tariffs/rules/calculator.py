"""What a bill would come to at one day's prices, for somebody who has no account."""

from collections.abc import Mapping
from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from common.periods import Period
from tariffs.book import InputType, Schedule
from tariffs.rating import Inputs, Line, Service, Tariff
from tariffs.rating.plans import Planner


class Calculator(NamedTuple):
    """Refuses, as the engine does, if the schedule or a rider has no rate on the day."""

    tariff: Tariff
    code: str
    day: date
    published: Mapping[str, Decimal]

    @property
    def schedule(self) -> Schedule:
        return self.tariff.in_force(self.code, self.day).schedule

    def questions(self, answers: Mapping[str, object]) -> list[str]:
        """The inputs that nobody has published. An answer to one choice may bring up others."""
        book, current = self.tariff.book, self.tariff.in_force(self.code, self.day)
        season = next((name for name, each in book.seasons.items() if self.day.month in each), None)
        usual = {
            name: bool(spec.default) if spec.type is InputType.FLAG else spec.default
            for name, spec in book.inputs.items()
        }
        firsts = {name: spec.options[0] for name, spec in book.inputs.items() if spec.options}

        def needs(choices: Mapping[str, object]) -> tuple[str, ...]:
            planner = Planner(book, {**usual, **choices, "season": season})
            return planner.plan([current.schedule, *current.riders], current.schedule.unit).needs

        # Choices that hang on an unanswered one are asked at once, to save a second round.
        likely = (name for name in needs(firsts | dict(answers)) if name in firsts)
        asked = dict.fromkeys([*likely, *needs(answers)])
        return [name for name in asked if name not in self.published]

    def lines(self, usage: Decimal, days: int, answers: Inputs) -> list[Line]:
        today = Period(self.day, self.day + timedelta(days=1))
        inputs = {**answers, **self.published}
        service = Service(self.code, today, usage, self.schedule.unit, inputs, self.day)
        return self.tariff.rate_stretched(service, days)
